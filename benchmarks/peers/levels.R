# glmnet's lasso path on a sparse design, at our values of lambda. Levels/Peer.cs describes the exchange.
args <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(glmnet))
path <- function(name) file.path(args[2], name)

input <- file(path("design"), "rb")
size <- readBin(input, "integer", 3)
y <- readBin(input, "double", size[1])
starts <- readBin(input, "integer", size[1] + 1)
indices <- readBin(input, "integer", size[3])
x <- sparseMatrix(j = indices, p = starts, x = readBin(input, "double", size[3]), dims = size[1:2], index1 = FALSE)
close(input)
lambdas <- readBin(path("lambdas"), "double", file.size(path("lambdas")) / 8)

# The whole path, with no early stop.
glmnet.control(fdev = 0, devmax = 1)
parent <- file("stdin", "r")
cat("ready\n")
for (run in seq_len(as.integer(args[4]))) {
  seconds <- system.time(fit <- glmnet(x, y, "binomial", lambda = lambdas, thresh = as.numeric(args[3])))[["elapsed"]]
  writeBin(as.vector(as.matrix(coef(fit))), path("estimates"))
  cat(seconds, "\n", sep = "")
  readLines(parent, 1)
}
