# Seeded random designs, with what R's step and drop1 give for each. From the repository's root:
#   Rscript tests/Fixtures/r-selection.R                    rewrites the fixtures r-selection.tsv and r-selection-*.csv
#   Rscript tests/Fixtures/r-selection.R FOLDER 40 1500     writes 40 tables of up to 1,500 rows to a folder
# SelectionTests reads that folder in place of the fixtures if VENGINE_SELECTION_CASES names it.
args <- commandArgs(trailingOnly = TRUE)
folder <- if (length(args) > 0) args[1] else "tests/Fixtures"
tables <- if (length(args) > 1) as.integer(args[2]) else 2
most <- if (length(args) > 2) as.integer(args[3]) else 300
options(warn = -1)
invisible(Sys.setlocale("LC_COLLATE", "C"))
out <- file(file.path(folder, "r-selection.tsv"), "w")
put <- function(...) writeLines(paste(..., sep = "\t"), out)
digits <- function(x) paste(sprintf("%.11g", x), collapse = " ")

make <- function(n) {
  shared <- rnorm(n)
  level <- function(prefix, shares) paste0(prefix, sample(length(shares), n, TRUE, shares))
  d <- data.frame(a = round(shared + rnorm(n), 2), b = round(shared + 0.3 * rnorm(n), 2), c = round(shared + 0.3 * rnorm(n), 2),
    e = round(rnorm(n), 2), amount = round(exp(5 + 1.7 * rnorm(n))), year = sample(2001:2020, n, TRUE), flag = rbinom(n, 1, 0.06),
    f = level("f", c(3, 2, 1)), g = level("g", c(1, 1)), h = level("h", c(4, 3, 2, 2, 1)), rare = level("r", (1:9)^-2),
    w = sample(1:4, n, TRUE), trials = sample(1:6, n, TRUE), o = round(rnorm(n, 0, 0.5), 2))
  d$coarse <- ifelse(d$h %in% c("h1", "h2"), "low", "high")
  d$total <- round(d$a + d$e, 2)
  x <- model.matrix(~ a * e + b + c + I(amount / 1000) + I((year - 2010) / 6) + flag + f * g + h + rare + a:f, d)[, -1]
  t <- -0.4 + drop(x %*% (rnorm(ncol(x), 0, 0.7) * rbinom(ncol(x), 1, 0.45)))
  d$y <- rbinom(n, 1, plogis(t))
  d$events <- rbinom(n, d$trials, plogis(t / 2))
  d$holey <- ifelse(runif(n) < 0.1, NA, round(rnorm(n), 2))
  d
}

cases <- list(
  c("a + b + c + e + amount + year + flag + f + g + h", ""),
  c("(a + e + f + g)^2 + b + holey", ""),
  c("a * f * g + amount + c", "--weights w"),
  c("a + b + e + total + coarse + h + f + I(2 * b)", "--offset o"),
  c("rare + a + b + amount + flag * g + h + e", ""),
  c("a * f + log(amount + 1) + year + I(year^2) + h + rare + c", "--trials trials"),
  c("f + a + g + e + h + b - 1", ""),
  c("f:a + g:a + e + f:g + b + h:e", ""))

# On separated data R stops short of the limit, and its aliasing is decided at a thousandth of its tolerance.
control <- glm.control(epsilon = 1e-10, maxit = 100)
for (seed in seq_len(tables)) {
  set.seed(seed)
  d <- make(round(most * runif(1, 0.4, 1)))
  name <- sprintf("r-selection-%d.csv", seed)
  write.csv(d, file.path(folder, name), row.names = FALSE, quote = FALSE)
  for (case in cases) {
    rows <- if (grepl("holey", case[1])) na.omit(d) else d
    rows$weight <- if (case[2] == "--weights w") rows$w else 1
    rows$shift <- if (case[2] == "--offset o") rows$o else 0
    grouped <- case[2] == "--trials trials"
    fit <- function(right) eval(bquote(glm(.(as.formula(paste(if (grouped) "cbind(events, trials - events)" else "y", "~", right))),
      binomial, rows, weights = weight, offset = shift, control = control)), globalenv())
    whole <- fit(case[1])
    command <- paste(name, paste(if (grouped) "events" else "y", "~", case[1]), case[2], sep = "\t")
    tests <- drop1(whole, test = "LRT")[-1, ]
    put("tests", command, paste(rownames(tests), collapse = ";"), digits(tests$Df), digits(tests$LRT))
    for (direction in c("forward", "backward", "both")) for (criterion in c("aic", "bic")) {
      k <- if (criterion == "aic") 2 else log(sum(rows$weight))
      first <- if (direction == "backward") whole else fit(if (grepl("- 1$", case[1])) "0" else "1")
      chosen <- step(first, list(upper = formula(whole)), direction = direction, k = k, trace = 0)
      put(paste(direction, criterion), command, paste(attr(terms(chosen), "term.labels"), collapse = ";"),
        paste(chosen$anova$Step[-1], collapse = ";"), digits(chosen$anova$AIC), digits(deviance(chosen)))
    }
  }
}
close(out)
