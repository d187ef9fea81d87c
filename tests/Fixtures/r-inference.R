# Writes r-inference.tsv: R's covariances, contrasts, intervals and influence, a name and its numbers on each line.
# From the repository's root: Rscript tests/Fixtures/r-inference.R. It needs Debian's r-cran-{car,mass,sandwich}.
suppressMessages({library(MASS); library(sandwich)})
invisible(Sys.setlocale("LC_COLLATE", "C"))
loans <- read.csv("examples/loans.csv", stringsAsFactors = TRUE, na.strings = c("NA", ""))
whole <- na.omit(loans)
phones <- read.csv("examples/telephone.csv")
out <- file("tests/Fixtures/r-inference.tsv", "w")
put <- function(name, values) writeLines(paste(name, paste(sprintf("%.11g", values), collapse = " "), sep = "\t"), out)

# R's errors use the weights from before its last step, so each fit starts again at its own estimate.
settled <- function(m) {
  for (i in 1:20) m <- update(m, start = ifelse(is.na(coef(m)), 0, coef(m)))
  m
}
influence <- function(name, m) put(paste(name, "influence"), cbind(fitted(m), residuals(m, "response"),
  residuals(m, "pearson"), residuals(m), rstandard(m), hatvalues(m), cooks.distance(m))[1:8, ])
intervals <- function(name, m) {
  p <- suppressWarnings(predict(m, loans[1:8, ], se.fit = TRUE))
  put(paste(name, "intervals"), family(m)$linkinv(p$fit + outer(p$se.fit, qnorm(c(0.05, 0.95)))))
}
clustered <- function(m, ids) vcovCL(m, ids, type = "HC0")
wald <- function(b, v) sum(b * solve(v, b))

f <- default ~ age + log(amount) + housing + I(2 * age)
for (link in c("logit", "probit", "cloglog")) {
  m <- settled(glm(f, binomial(link), whole))
  put(paste(link, "vcov"), vcov(m))
  put(paste(link, "clustered"), clustered(m, whole$duration))
  intervals(link, m)
  influence(link, m)
}

m <- settled(glm(default ~ age + log(amount) + housing, binomial, whole))
l <- rbind(c(0, 0, 0, 1, -1), c(0, 10, -0.5, 0, 0))
b <- drop(l %*% coef(m)) - c(0, 0.25)
put("contrasts", c(b, sqrt(diag(l %*% vcov(m) %*% t(l))), wald(b, l %*% vcov(m) %*% t(l))))
put("clustered housing", wald(coef(m)[4:5], clustered(m, whole$purpose)[4:5, 4:5]))

m <- settled(glm(default ~ age + housing + offset(rate), binomial, whole, weights = rate))
put("weighted clustered", clustered(m, whole$purpose))
intervals("weighted", m)
influence("weighted", m)

m <- settled(glm(cbind(adopters, households - adopters) ~ college + moved, binomial, phones))
put("grouped clustered", clustered(m, phones$high_income))
influence("grouped", m)

# The same curve as that of age + 100000 and its square, which R could not fit with its digits.
intervals("far", settled(glm(default ~ age + I(age^2), binomial, whole)))

m <- polr(grade ~ age + housing, whole, Hess = TRUE, control = list(reltol = 1e-16, ndeps = rep(1e-5, 5), maxit = 1000))
put("ordinal vcov", vcov(m))
put("ordinal clustered", clustered(m, whole$duration))

# A multinomial model is a Poisson one with an intercept for each row.
long <- whole[rep(seq_len(nrow(whole)), each = 3), ]
long$row <- factor(rep(seq_len(nrow(whole)), each = 3))
long$count <- as.numeric(as.integer(long$grade) == 1:3)
x <- model.matrix(~ age + housing, long)
x <- cbind(x * (1:3 == 2), x * (1:3 == 3))
m <- glm(count ~ x + row - 1, poisson, long, control = glm.control(1e-14))
m <- update(m, start = coef(m))
put("multinomial vcov", vcov(m)[1:8, 1:8])
put("multinomial clustered", clustered(m, long$duration)[1:8, 1:8])

m <- settled(glm(default ~ housing + guarantor, binomial("identity"), whole, start = c(0.3, 0, 0, 0)))
put("linear vcov", vcov(m))
put("linear clustered", clustered(m, whole$duration))
close(out)
