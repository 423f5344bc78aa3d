# qmvt.R SIZE,DF...: Dunnett's two-sided 95% limits by mvtnorm with its defaults, and the seconds for all, as JSON.
library(mvtnorm)
designs <- lapply(strsplit(commandArgs(TRUE), ","), as.integer)
set.seed(1)
seconds <- system.time(limits <- sapply(designs, function(d) {
  qmvt(0.95, tail = "both.tails", df = d[2], corr = diag(d[1]) / 2 + 0.5)$quantile
}))[["elapsed"]]
cat(sprintf('{"seconds": %f, "limits": [%s]}\n', seconds, paste(sprintf("%.17g", limits), collapse = ", ")))
