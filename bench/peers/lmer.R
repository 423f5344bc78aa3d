# lmer.R DATA FORMULA: the seconds that lme4 takes for a linear mixed model with its defaults, and its sds, as JSON.
suppressMessages(library(lme4))
data <- read.csv(commandArgs(TRUE)[1], stringsAsFactors = TRUE)
seconds <- system.time(fit <- lmer(as.formula(commandArgs(TRUE)[2]), data))[["elapsed"]]
cat(sprintf('{"seconds": %f, "sds": [%s]}\n', seconds, paste(sigma(fit) * getME(fit, "theta"), collapse = ", ")))
