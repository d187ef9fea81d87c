# Writes r-answers.tsv: what R gives for each case. From the repository's root: Rscript tests/Fixtures/r-answers.R
# It needs Debian's r-cran-{brglm2,car,glmnet,mass,nnet,sandwich}. The tests read the table and do not need R.
suppressMessages({library(brglm2); library(glmnet); library(MASS); library(nnet)})
invisible(Sys.setlocale("LC_COLLATE", "C"))
loans <- na.omit(read.csv("examples/loans.csv", stringsAsFactors = TRUE))
out <- file("tests/Fixtures/r-answers.tsv", "w")
tight <- glm.control(epsilon = 1e-14, maxit = 100)

case <- function(file, formula, flags, tolerance, ...) {
  writeLines(paste("case", file, formula, flags, tolerance, sep = "\t"), out)
  values <- list(...)
  for (key in names(values)) writeLines(paste(key, paste(sprintf("%.13g", values[[key]]), collapse = " "), sep = "\t"), out)
}
fit <- function(formula, data = loans, ...) {
  first <- glm(as.formula(formula), binomial, data, control = tight, ...)
  glm(as.formula(formula), binomial, data, control = tight, start = ifelse(is.na(coef(first)), 0, coef(first)), ...)
}
usual <- function(file, formula, flags, m) case(file, formula, flags, 1e-7,
  coefficients.estimate = coef(m), coefficients.stdError = sqrt(diag(vcov(m))), logLikelihood = logLik(m),
  deviance = deviance(m), nullDeviance = m$null.deviance, residualDf = df.residual(m), aic = AIC(m), bic = BIC(m))

for (f in c("age + duration + amount", "age + duration - 1", ". - id - grade", "age + purpose * housing", "age + purpose:housing - 1",
            "age + purpose:duration", "age + guarantor / duration", "(age + duration + housing)^2 - age:housing",
            "age + I(age^2) + log(amount) + sqrt(duration) + I(amount/duration)", "0 + age + factor(rate) + housing",
            "age * guarantor * housing", "age + housing + housing:guarantor", "housing:age + guarantor"))
  usual("loans.csv", paste("default ~", f), "", fit(paste("default ~", f)))
usual("loans.csv", "default ~ age + housing", "--offset rate", glm(default ~ age + housing + offset(rate), binomial, loans, control = tight))
usual("loans.csv", "default ~ age - 1", "--offset rate", glm(default ~ age - 1 + offset(rate), binomial, loans, control = tight))
usual("banks.csv", "weak ~ .", "", fit("weak ~ .", read.csv("examples/banks.csv")))
phones <- read.csv("examples/telephone.csv")
m <- fit("cbind(adopters, households - adopters) ~ college + moved + high_income", phones)
usual("telephone.csv", "adopters ~ college + moved + high_income", "--trials households", m)
case("telephone.csv", "adopters ~ college + moved + high_income", "--trials households", 1e-7, coefficients.p = summary(m)$coefficients[, 4],
  goodnessOfFit.pearson = sum(residuals(m, "pearson")^2), goodnessOfFit.deviance = deviance(m),
  goodnessOfFit.devianceP = pchisq(deviance(m), 4, lower.tail = FALSE), goodnessOfFit.df = 4)

f <- "default ~ age + duration + log(amount) + purpose + housing"
m <- fit(f); x <- model.matrix(m); p <- fitted(m); y <- loans$default
unit <- sweep(x, 2, sqrt(colSums(x^2)), "/")
tenth <- cut(p, quantile(p, 0:10 / 10), include.lowest = TRUE)
observed <- tapply(y, tenth, sum); expected <- tapply(p, tenth, sum); size <- table(tenth)
case("loans.csv", f, "", 1e-7, coefficients.vif = c(NA, diag(solve(cor(x[, -1])))),
  coefficients.oddsRatioLow = exp(confint.default(m)[, 1]), factors.gvif = car::vif(lm(as.formula(f), loans))[4:5, 1],
  factors.wald.chiSquare = car::Anova(m, test.statistic = "Wald")$Chisq[4:5],
  conditioning.kx = kappa(unit, exact = TRUE), conditioning.kw = kappa(unit * sqrt(p * (1 - p)), exact = TRUE),
  likelihoodRatio.p = pchisq(m$null.deviance - deviance(m), ncol(x) - 1, lower.tail = FALSE),
  goodnessOfFit.hosmerLemeshow.chiSquare = sum((observed - expected)^2 / (expected * (1 - expected / size))),
  goodnessOfFit.mcFaddenR2 = 1 - deviance(m) / m$null.deviance, goodnessOfFit.pearson = NA)
case("loans.csv", f, "--covariance robust", 1e-7, coefficients.stdError = sqrt(diag(sandwich::vcovHC(m, "HC0"))))
m <- glm(as.formula(f), binomial, loans, method = "brglmFit", type = "AS_mean", epsilon = 1e-12)
case("loans.csv", f, "--firth", 1e-7, coefficients.estimate = coef(m), coefficients.stdError = sqrt(diag(vcov(m))), deviance = deviance(m))

net <- function(alpha, lambda, ...) as.vector(coef(glmnet(x[, -1], y, "binomial", alpha = alpha, lambda = lambda, thresh = 1e-22, maxit = 1e7, ...)))
for (alpha in c(0, 0.4, 1)) case("loans.csv", f, paste("--lambda 0.02 --alpha", alpha), 1e-6, coefficients.estimate = net(alpha, 0.02))
case("loans.csv", f, "--lambda 0.01 --weights duration --offset rate", 1e-6, coefficients.estimate = net(1, 0.01, weights = loans$duration, offset = loans$rate))
case("loans.csv", "default ~ age + duration + log(amount) - 1", "--lambda 0.01", 1e-6,
  coefficients.estimate = as.vector(coef(glmnet(x[, 2:4], y, "binomial", lambda = 0.01, intercept = FALSE, thresh = 1e-22, maxit = 1e7)))[-1])

pca <- prcomp(x[, -1], scale. = TRUE); m <- glm(y ~ pca$x[, 1:4], binomial, control = tight)
slopes <- pca$rotation[, 1:4] %*% coef(m)[-1] / pca$scale
case("loans.csv", f, "--components 4", 1e-7, coefficients.estimate = c(coef(m)[1] - sum(slopes * pca$center), slopes), aic = AIC(m))

m <- multinom(grade ~ age + duration + housing, loans, reltol = 1e-15, maxit = 1000, trace = FALSE, Hess = TRUE)
case("loans.csv", "grade ~ age + duration + housing", "--model multinomial", 1e-4,
  coefficients.estimate = t(coef(m)), coefficients.stdError = sqrt(diag(vcov(m))), aic = AIC(m))
m <- polr(factor(grade, c("good", "late", "bad")) ~ age + duration + housing + offset(rate), loans, Hess = TRUE, control = list(reltol = 1e-15, ndeps = rep(1e-5, 6)))
case("loans.csv", "grade ~ age + duration + housing", "--model ordinal --classes good,late,bad --offset rate", 1e-4,
  coefficients.estimate = c(coef(m), m$zeta), coefficients.stdError = sqrt(diag(vcov(m))), aic = AIC(m))
m <- polr(factor(duration) ~ log(amount) + housing, read.csv("examples/loans.csv"), Hess = TRUE, control = list(reltol = 1e-15, maxit = 1000, ndeps = rep(1e-5, 9)))
case("loans.csv", "duration ~ log(amount) + housing", "--model ordinal", 1e-4, coefficients.estimate = c(coef(m), m$zeta), coefficients.stdError = sqrt(diag(vcov(m))))
hearts <- read.csv("examples/coronary.csv")
m <- glm(disease ~ male + ecg, binomial("identity"), hearts, weights = count, start = c(0.4, 0, 0), control = glm.control(1e-15, 1000))
case("coronary.csv", "disease ~ male + ecg", "--model linear-probability --weights count", 1e-6, coefficients.estimate = coef(m),
  coefficients.stdError = sqrt(diag(vcov(m))), coefficients.leastSquares = coef(lm(disease ~ male + ecg, hearts, weights = count)))

# Other links, and profiles. Fisher scoring converges only linearly, so glm is restarted until it stands still.
settled <- function(x, y, link, ...) {
  m <- list(coefficients = NULL)
  for (again in 1:12) m <- glm.fit(x, y, family = binomial(link), control = tight, start = m$coefficients, ...)
  m
}
linked <- function(formula, link, data = loans) {
  m <- glm(as.formula(formula), binomial(link), data)
  for (again in 1:12) m <- glm(as.formula(formula), binomial(link), data, control = tight, start = ifelse(is.na(coef(m)), 0, coef(m)))
  m
}
profiled <- function(file, formula, flags, m) {
  x <- model.matrix(m); offset <- if (is.null(m$offset)) 0 else m$offset
  rise <- function(j, b) settled(x[, -j, drop = FALSE], m$y, m$family$link, weights = m$prior.weights, offset = offset + b * x[, j])$deviance - deviance(m)
  limit <- function(j, side) uniroot(function(b) rise(j, b) - qchisq(0.95, 1), coef(m)[j] + c(0, 3 * side * sqrt(vcov(m)[j, j])), tol = 1e-12)$root
  each <- seq_len(ncol(x))
  case(file, formula, paste(flags, "--profile"), 1e-5, coefficients.profile.chiSquare = sapply(each, rise, 0),
    coefficients.profile.low = sapply(each, limit, -1), coefficients.profile.high = sapply(each, limit, 1))
}
glmnet.control(epsnr = 1e-15, mxitnr = 200)
for (link in c("probit", "cloglog")) {
  flag <- paste("--link", link)
  m <- linked(f, link); x <- model.matrix(m)
  usual("loans.csv", f, flag, m)
  case("loans.csv", f, flag, 1e-7, factors.wald.chiSquare = car::Anova(m, test.statistic = "Wald")$Chisq[4:5],
    coefficients.oddsRatio = rep(NA, ncol(x)), conditioning.kw = kappa(unit * sqrt(m$weights), exact = TRUE))
  case("loans.csv", f, paste(flag, "--covariance robust"), 1e-7, coefficients.stdError = sqrt(diag(sandwich::sandwich(m))))
  usual("loans.csv", "default ~ age + I(2 * age) + housing - 1", flag, {
    a <- linked("default ~ age + housing - 1", link)
    glm(default ~ age + I(2 * age) + housing - 1, binomial(link), loans, start = append(coef(a), 0, 1))
  })
  m <- linked("cbind(adopters, households - adopters) ~ college + moved + offset(high_income)", link, phones)
  m$null.deviance <- deviance(linked("cbind(adopters, households - adopters) ~ offset(high_income)", link, phones))
  usual("telephone.csv", "adopters ~ college + moved", paste(flag, "--trials households --offset high_income"), m)
  usual("telephone.csv", "adopters ~ college - 1", paste(flag, "--trials households --offset moved"),
    linked("cbind(adopters, households - adopters) ~ college - 1 + offset(moved)", link, phones))
  case("loans.csv", f, paste(flag, "--lambda 0.02 --alpha 0.4"), 1e-4, coefficients.estimate =
    as.vector(coef(glmnet(x[, -1], y, binomial(link), alpha = 0.4, lambda = 0.02, thresh = 1e-22, maxit = 1e7))))
}
for (link in c("logit", "probit", "cloglog")) {
  profiled("loans.csv", "default ~ age + log(amount) + housing", paste("--link", link), linked("default ~ age + log(amount) + housing", link))
  profiled("telephone.csv", "adopters ~ college + moved", paste("--trials households --offset high_income --link", link),
    linked("cbind(adopters, households - adopters) ~ college + moved + offset(high_income)", link, phones))
}
profiled("coronary.csv", "disease ~ male + ecg", "--weights count", glm(disease ~ male + ecg, binomial, hearts, weights = count, control = tight))

# Sampling weights. sandwich has no method for some models, so their scores are differences of each row's log-likelihood.
sampling <- "--weights amount --weight-type sampling"
loans$w <- loans$amount / mean(loans$amount)
m <- glm(default ~ age + housing, quasibinomial, loans, weights = w, control = tight)
m <- update(m, start = coef(m))
case("loans.csv", "default ~ age + housing", sampling, 1e-7, coefficients.estimate = coef(m),
  coefficients.stdError = sqrt(diag(sandwich::sandwich(m))), deviance = deviance(m), residualDf = df.residual(m))
m <- glm(default ~ age, quasibinomial("identity"), loans, weights = w, start = c(0.3, 0), control = glm.control(1e-15, 1000))
case("loans.csv", "default ~ age", paste(sampling, "--model linear-probability"), 1e-5, coefficients.stdError = sqrt(diag(sandwich::sandwich(m))))
m <- suppressWarnings(glm(default ~ age + housing, binomial, loans, weights = w, method = "brglmFit", type = "AS_mean", epsilon = 1e-12))
x <- model.matrix(m)
case("loans.csv", "default ~ age + housing", paste(sampling, "--firth"), 1e-6, coefficients.estimate = coef(m),
  coefficients.stdError = sqrt(diag(vcov(m) %*% crossprod(x * loans$w * (loans$default - fitted(m))) %*% vcov(m))))
slopes <- function(g, at, h) sapply(seq_along(at), function(j) (g(replace(at, j, at[j] + h)) - g(replace(at, j, at[j] - h))) / (2 * h))
robust <- function(probabilities, theta) {
  scores <- function(at) slopes(function(b) loans$w * log(probabilities(b)[cbind(seq_len(nrow(loans)), loans$grade)]), at, 1e-5)
  bread <- solve(slopes(function(b) colSums(scores(b)), theta, 1e-4))
  sqrt(diag(bread %*% crossprod(scores(theta)) %*% bread))
}
m <- multinom(grade ~ age + housing, loans, weights = w, reltol = 1e-15, maxit = 1000, trace = FALSE)
case("loans.csv", "grade ~ age + housing", paste(sampling, "--model multinomial"), 1e-4,
  coefficients.stdError = robust(function(b) proportions(exp(cbind(0, x %*% matrix(b, 4))), 1), c(t(coef(m)))))
loans$grade <- factor(loans$grade, c("good", "late", "bad"))
m <- suppressWarnings(polr(grade ~ age + housing, loans, weights = w, control = list(reltol = 1e-15, ndeps = rep(1e-5, 5))))
cumulative <- function(b) cbind(0, plogis(outer(-c(x[, -1] %*% b[1:3]), b[4:5], "+")), 1)
case("loans.csv", "grade ~ age + housing", paste(sampling, "--model ordinal --classes good,late,bad"), 1e-4,
  coefficients.stdError = robust(function(b) t(diff(t(cumulative(b)))), c(coef(m), m$zeta)))
close(out)
