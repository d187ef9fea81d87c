# Writes r-effects.tsv: average marginal effects from glm, by central differences and the delta method.
# Run it from this folder: Rscript r-effects.R
library(splines)
d <- read.csv("terms.csv", na.strings = "", stringsAsFactors = TRUE)[1:500, ]
out <- file("r-effects.tsv", "w")
case <- function(terms, numbers, factors, link = "logit", weighted = FALSE) {
  rows <- d[complete.cases(d[all.vars(as.formula(paste("~", terms)))]), ]
  rows$n <- if (weighted) rows$w else 1
  fit <- glm(as.formula(paste("y ~", terms)), binomial(link), rows, weights = n, control = list(epsilon = 1e-14, maxit = 100))
  mean_at <- function(changed) {
    frame <- model.frame(delete.response(terms(fit)), changed, xlev = fit$xlevels)
    x <- model.matrix(delete.response(terms(fit)), frame)
    eta <- drop(x %*% coef(fit)) + if (is.null(model.offset(frame))) 0 else model.offset(frame)
    c(sum(rows$n * fit$family$linkinv(eta)), colSums(rows$n * fit$family$mu.eta(eta) * x)) / sum(rows$n)
  }
  with_value <- function(name, value) { rows[[name]] <- value; rows }
  say <- function(name, effect) writeLines(paste(terms, link, weighted, name, sprintf("%.12g", effect[1]),
    sprintf("%.12g", sqrt(drop(effect[-1] %*% vcov(fit) %*% effect[-1]))), sep = "\t"), out)
  for (name in numbers) {
    h <- 1e-6 * median(rows[[name]])
    say(name, (mean_at(with_value(name, rows[[name]] + h)) - mean_at(with_value(name, rows[[name]] - h))) / (2 * h))
  }
  for (name in factors) {
    values <- sort(unique(rows[[name]]))
    for (k in seq_along(values)[-1]) {
      say(sprintf("%s[%s]", name, values[k]), mean_at(with_value(name, values[k])) - mean_at(with_value(name, values[1])))
    }
  }
}
case("age + x + g + ok", c("age", "x"), c("g", "ok"))
case("age * g + I(age^2) + log(amount):x + h", c("age", "amount", "x"), c("g", "h"), weighted = TRUE)
case("ns(age, knots = c(30, 45, 60), Boundary.knots = c(25, 70)) + poly(log(amount), 3) + factor(k) * x", c("age", "amount", "x"), "k", "probit")
case("sqrt(amount) + I(x/age) + pmin(age, 50) + abs(age - 40.5) + offset(log(amount)/10)", c("amount", "x", "age"), NULL, "cloglog")
case("g + I(g == 'a'):scale(age) + ifelse(ok, exp(x/5), log1p(x)) + I(2^(age/50)) + log10(amount)", c("age", "x", "amount"), "g")
close(out)
