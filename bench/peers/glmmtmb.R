# glmmtmb.R DATA FORMULA ZEROS: the seconds that glmmTMB takes for a zero-inflated Poisson model, as JSON.
suppressMessages(library(glmmTMB))
given <- commandArgs(TRUE)
data <- read.csv(given[1], stringsAsFactors = TRUE)
seconds <- system.time(
  glmmTMB(as.formula(given[2]), data, poisson, ziformula = as.formula(given[3]))
)[["elapsed"]]
cat(sprintf('{"seconds": %f}\n', seconds))
