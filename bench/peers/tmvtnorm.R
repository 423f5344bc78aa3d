# tmvtnorm.R BOX COUNT: the effective draws a second of tmvtnorm's better algorithm, as JSON.
# BOX holds N lower limits, N upper limits and the N x N covariance.
suppressMessages(library(tmvtnorm))
numbers <- scan(commandArgs(TRUE)[1], quiet = TRUE)
count <- as.integer(commandArgs(TRUE)[2])
n <- sqrt(length(numbers) + 1) - 1
box <- list(lower = numbers[1:n], upper = numbers[n + 1:n], sigma = matrix(numbers[-(1:(2 * n))], n))

# The autocorrelations of the slowest variable are summed until the first that is within noise of zero.
autocorrelation_time <- function(x) {
  rho <- acf(x, lag.max = 500, plot = FALSE)$acf[-1]
  1 + 2 * sum(rho[cumprod(rho > 2 / sqrt(length(x))) == 1])
}
rate <- function(algorithm, draws) {
  seconds <- system.time(x <- do.call(rtmvnorm, c(list(n = draws, algorithm = algorithm), box)))[["elapsed"]]
  draws / seconds / if (algorithm == "gibbs") max(apply(x, 2, autocorrelation_time)) else 1
}

set.seed(1)
rates <- c(gibbs = rate("gibbs", count))
probability <- do.call(mvtnorm::pmvnorm, box)
if (probability > 0.005) {
  rates["rejection"] <- rate("rejection", ceiling(count * min(1, 10 * probability)))
}
cat(sprintf('{"algorithm": "%s", "rate": %f}\n', names(which.max(rates)), max(rates)))
