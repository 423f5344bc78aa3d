# glmer.R DATA FORMULA: the seconds that lme4 takes for a logistic mixed model with its defaults, and its sds, as JSON.
suppressMessages(library(lme4))
data <- read.csv(commandArgs(TRUE)[1], stringsAsFactors = TRUE)
seconds <- system.time(fit <- glmer(as.formula(commandArgs(TRUE)[2]), data, binomial))[["elapsed"]]
cat(sprintf('{"seconds": %f, "sds": [%s]}\n', seconds, paste(getME(fit, "theta"), collapse = ", ")))
