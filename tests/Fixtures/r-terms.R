# Writes terms.csv, a made-up table with holes, skewed amounts, rare levels and times, and r-terms.tsv: for each formula,
# what R fits on the first 500 rows and predicts for the other 30. From the repository's root: Rscript tests/Fixtures/r-terms.R
library(splines)
invisible(Sys.setlocale("LC_COLLATE", "C"))
set.seed(1)
n <- 530
holes <- function(x, share) replace(x, runif(n) < share, NA)
all <- data.frame(age = round(runif(n, 18, 80)), amount = round(rlnorm(n, 7, 1.5), 2), x = holes(round(rlnorm(n), 3), 0.1),
  mostly0 = round(rexp(n) * (runif(n) < 0.4), 2), k = sample(1:4, n, TRUE), g = sample(c("a", "b", "c"), n, TRUE),
  h = holes(sample(c("a", "b", "d"), n, TRUE), 0.15), shop = sprintf("s%02d", sample(1:25, n, TRUE, (1:25)^-1.2)),
  ok = runif(n) < 0.5, w = sample(1:3, n, TRUE),
  t = format(as.POSIXct("2022-11-01", "UTC") + round(runif(n, 0, 400 * 86400)), "%Y-%m-%dT%H:%M:%S"))
all$y <- rbinom(n, 1, plogis(sin(all$age / 12) + 0.3 * (log(all$amount) - 7) + (all$g == "b") - 0.5))
all[501:502, c("age", "amount")] <- c(5, 99, 0.5, 1e6)
all$shop[503:530] <- sample(all$shop[1:500], 28)
write.csv(all, "tests/Fixtures/terms.csv", row.names = FALSE, na = "", quote = FALSE)
d <- all[1:500, ]

# Ours, written out plainly. Each learns from `from`, its argument's values in the training rows.
weights <- rep(1, 500)
impute <- function(x, from) replace(x, is.na(x), median(rep(from, weights), na.rm = TRUE))
lump <- function(f, n, from) {
  kept <- names(which(table(rep(from, weights)) >= n))
  factor(ifelse(f %in% kept, f, "(other)"), c(kept, "(other)"))
}
evidence <- function(level) {
  bad <- tapply(weights * d$y, level, sum); good <- tapply(weights * (1 - d$y), level, sum); extra <- 0.5 * (bad == 0 | good == 0)
  list(good = (good + extra) / sum(good), bad = (bad + extra) / sum(bad), rate = bad / (bad + good), size = bad + good)
}
name <- function(f) ifelse(is.na(f), "none", as.character(f))
woe <- function(f, from) with(evidence(name(from)), as.vector(log(good / bad)[name(f)]))
best <- function(from) { # Tries every merge, abandoning one as soon as its first bins break a rule.
  fine <- unique(quantile(rep(from, weights), 1:19 / 20, na.rm = TRUE)); B <- sum(weights * d$y); G <- sum(weights) - B
  ends <- c(fine, Inf); upto <- function(v) c(0, sapply(ends, function(e) sum((weights * v)[which(from <= e)])))
  bad <- upto(d$y); good <- upto(1 - d$y); top <- list(iv = -1)
  try <- function(at, cuts, last, sign, iv) {
    if (at == length(bad)) { if (iv > top$iv) top <<- list(iv = iv, cuts = cuts); return() }
    for (to in (at + 1):length(bad)) {
      b <- bad[to] - bad[at]; g <- good[to] - good[at]; e <- 0.5 * (b == 0 | g == 0)
      if (b + g >= 0.05 * (B + G) && sign * b / (b + g) >= last)
        try(to, c(cuts, ends[to - 1]), sign * b / (b + g), sign, iv + ((g + e) / G - (b + e) / B) * log((g + e) / G / ((b + e) / B)))
    }
  }
  try(1, -Inf, -Inf, 1, 0); try(1, -Inf, -Inf, -1, 0); top$cuts
}
binned <- function(x, from) { cuts <- best(from); woe(cut(x, cuts, labels = FALSE), cut(from, cuts, labels = FALSE)) }
time <- function(t) as.POSIXlt(t, "UTC", "%Y-%m-%dT%H:%M:%S")
days <- function(t) as.numeric(time(t)) / 86400
year <- function(t) time(t)$year + 1900; month <- function(t) time(t)$mon + 1; hour <- function(t) time(t)$hour
weekday <- function(t) (time(t)$wday + 6) %% 7 + 1

out <- file("tests/Fixtures/r-terms.tsv", "w")
case <- function(ours, theirs = ours, weighted = FALSE) {
  weights <<- if (weighted) d$w else rep(1, 500)
  m <- glm(as.formula(paste("y ~", theirs), globalenv()), binomial, d, weights)
  # A tighter fit would also tighten R's test for aliased columns.
  if (!anyNA(coef(m))) m <- glm(formula(m), binomial, d, weights, control = glm.control(1e-14, 100))
  numbers <- function(v) paste(sprintf("%.12g", v), collapse = " ")
  writeLines(paste(ours, weighted, numbers(coef(m)), numbers(deviance(m)), numbers(predict(m, all[501:530, ])), sep = "\t"), out)
}
for (f in c('I(age > 30 & x <= 1) + I(h == "a" | x > 2) + I(!ok & g != \'c\')', '(age >= 40) * g + (!is.na(h))',
  'ifelse(x > 1, log(x), 0) + ifelse(age > 50, x, -1) + pmin(age, 50, 60 * x) + pmax(amount, 1000) + log1p(mostly0)',
  'I(h %in% c("a", "d")) + I(h %in% c("d", NA)) + I(k %in% c(1, 4)) + I(g == h) + I(shop < "s03")', 'log(amount, 3) + floor(age / 10) + ceiling(x) + as.numeric(ok)',
  'ifelse(is.na(h), "none", h) + ifelse(age > 50, "old", "young")', 'scale(x) + scale(age, center = FALSE):scale(amount, center = 100) + h',
  'poly(age, 4) + h', 'poly(log(amount), degree = 2) * g + poly(age, 2, raw = TRUE)', 'g:poly(age, 2) + poly(k, 3):poly(log(amount), 2)',
  'ns(age, 4) + h', 'ns(x, df = 3) * g + ns(amount, 5)', 'ns(age, knots = c(30, 50), Boundary.knots = c(25, 70)) + ns(k)',
  '0 + ns(age, 4, intercept = TRUE, Boundary.knots = c(25, 70))', 'g:ns(age, 2):ok', 'ns(mostly0, 3)',
  'cut(age, c(-Inf, 25, 50, Inf)) + cut(x, breaks = c(0.5, 1, 2, 50))', 'cut(age, seq(20, 80, 20), right = FALSE, include.lowest = TRUE)',
  'cut(age, c(18, 40, 60, 80), c("z", "y", "z"), TRUE) + cut(k, c(0, 2, 4), labels = FALSE)', 'addNA(h) * ok + addNA(cut(x, c(0.5, 1, 2)))',
  'relevel(factor(k), "2") + relevel(factor(g), ref = 3) * age', 'factor(g, levels = c("c", "a")) + factor(age > 40)',
  'days(t) + factor(weekday(t)) + year(t) + month(t) + ns(hour(t), 2)')) case(f)
case('poly(age, 2) + ns(x, 3) + scale(amount)', weighted = TRUE)
case('cut(age, 4)', 'cut(age, c(17.938, 33.5, 49, 64.5, 80.062))')
case('relevel(g, "b") + addNA(relevel(h, "d"))', 'relevel(factor(g), "b") + addNA(relevel(factor(h), "d"))')
case('I(t >= "2023-06-01") + factor(hour(t) > 11)', 'I(days(t) >= 19509) + factor(hour(t) > 11)')
for (weighted in c(FALSE, TRUE)) {
  case('ns(impute(x), 3) + is.na(x) + log(impute(x))', 'ns(impute(x, d$x), 3) + is.na(x) + log(impute(x, d$x))', weighted)
  case('relevel(lump(shop, 30), "s02")', 'relevel(lump(shop, 30, d$shop), "s02")', weighted)
  case('woe(shop) + woe(h) + woe(factor(k)) + woe(ok)', 'woe(shop, d$shop) + woe(h, d$h) + woe(k, d$k) + woe(ok, d$ok)', weighted)
  case('woe(lump(shop, 8)) + woe(cut(x, c(0, 1, 2)))',
    'woe(lump(shop, 8, d$shop), lump(d$shop, 8, d$shop)) + woe(cut(x, 0:2), cut(d$x, 0:2))', weighted)
  case('woe(amount) + woe(x) + woe(age) + woe(mostly0)',
    'binned(amount, d$amount) + binned(x, d$x) + binned(age, d$age) + binned(mostly0, d$mostly0)', weighted)
}
close(out)
