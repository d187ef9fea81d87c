# The R peers. A task prints a line for each set-up: its name, its median seconds and its estimates.
args <- commandArgs(trailingOnly = TRUE)
suppressMessages({library(glmnet); library(brglm2)})
if (args[1] == "versions") {
  cat(sprintf("R %s, glmnet %s, brglm2 %s", getRversion(), packageVersion("glmnet"), packageVersion("brglm2")))
  quit()
}

input <- file(args[2], "rb")
size <- readBin(input, "double", 2)
y <- readBin(input, "double", size[1])
x <- matrix(readBin(input, "double", prod(size)), size[1])
close(input)

report <- function(name, fit, runs = 3) {
  times <- numeric(runs)
  for (run in seq_len(runs)) times[run] <- system.time(estimates <- fit())[["elapsed"]]
  cat(name, median(times), sprintf("%.17g", estimates), sep = "\t")
  cat("\n")
}

if (args[1] == "r-glmnet") {
  # All 100 values, with no early stop.
  glmnet.control(fdev = 0, devmax = 1)
  for (thresh in c(1e-7, 1e-8, 1e-9, 1e-10))
    report(sprintf("glmnet, thresh %g", thresh), function() as.vector(as.matrix(coef(glmnet(x, y, "binomial", thresh = thresh)))))
} else if (args[1] == "r-step") {
  rows <- data.frame(y, x)
  report("R's step", runs = 1, function() {
    chosen <- step(glm(y ~ ., binomial, rows), direction = "backward", trace = 0)
    c(deviance(chosen), as.numeric(substring(attr(terms(chosen), "term.labels"), 2)))
  })
} else {
  design <- cbind(1, x)
  colnames(design) <- paste0("x", seq_len(ncol(design)))
  for (epsilon in c(1e-3, 1e-6))
    report(sprintf("brglm2, epsilon %g", epsilon), function() coef(brglmFit(design, y, family = binomial(), control = list(type = "AS_mean", epsilon = epsilon, check_aliasing = FALSE))))
}
