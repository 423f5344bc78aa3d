# Writes rows.csv, with 800 simulated rows for each family, and fits.jsonl, with the fits of glmmTMB, survreg and clmm.
# Each parameter comes with the standard error of its link, a log or a logit.
library(glmmTMB)
library(survival)
set.seed(1)
n <- 800
d <- data.frame(x = round(rnorm(n), 2), z = rbinom(n, 1, 0.5), g = paste0("g", rep(1:40, each = 20)))
fixed <- 0.4 + 0.5 * d$x - 0.3 * d$z
eta <- fixed + rep(rnorm(40, sd = 0.5), each = 20)
p <- plogis(eta)
kept <- rbinom(n, 1, 0.7)
d$size <- signif(rgamma(n, 3, 3 / exp(eta)), 3)
d$share <- signif(rbeta(n, 15 * p, 15 * (1 - p)), 4)
d$tries <- sample(5:20, n, replace = TRUE)
d$wins <- rbinom(n, d$tries, rbeta(n, 6 * p, 6 * (1 - p)))
d$label <- rbinom(n, 1, 1 - exp(-exp(eta - 0.7)))
d$inflated <- kept * rpois(n, exp(eta + 0.7))
d$spread <- kept * rnbinom(n, mu = exp(eta + 1.5), size = 3)
d$hurdle <- kept * qpois(runif(n, dpois(0, exp(eta)), 1), exp(eta))
d$rating <- findInterval(eta + rlogis(n), c(-1, 0, 0.8, 2)) + 1

# A time is censored at a random end of follow-up, or else known to lie between two visits.
time <- signif(rweibull(n, 1.6, exp(fixed)), 3)
end <- signif(rexp(n, 0.3), 3)
d$time <- pmin(time, end)
d$event <- as.integer(time <= end)
visit <- pmin(floor(2 * time) / 2, 3)
d$low <- ifelse(d$z == 1, time, ifelse(visit == 0, NA, visit))
d$high <- ifelse(d$z == 1, time, ifelse(visit == 3, NA, visit + 0.5))
write.csv(d, "rows.csv", row.names = FALSE, quote = FALSE)

numbers <- function(values) paste0("[", paste(signif(values, 6), collapse = ", "), "]")
entry <- function(name, link, value, se) {
  sprintf('{"name": "%s", "link": "%s", "value": %g, "se": %g}', name, link, value, se)
}
record <- function(factor, formula, means, errors, parameters) {
  cat(sprintf(
    '{"factor": "%s", "formula": "%s", "means": %s, "errors": %s, "parameters": [%s]}\n',
    factor, formula, numbers(means), numbers(errors), paste(parameters, collapse = ", ")
  ), file = "fits.jsonl", append = TRUE)
}
mixed <- function(factor, response, family, shape = NULL, sign = 1, zero = ~0) {
  formula <- paste(response, "~ x + z + (1 | g)")
  fit <- glmmTMB(as.formula(formula), d, family, ziformula = zero)
  estimates <- summary(fit$sdr, "fixed")
  named <- function(name) estimates[rownames(estimates) %in% name, , drop = FALSE]
  dispersion <- named(c("betad", "betadisp"))
  record(factor, formula, named("beta")[, 1], named("beta")[, 2], c(
    if (!is.null(shape)) entry(shape, "log", sign * dispersion[1], dispersion[2]),
    if (nrow(named("betazi")) > 0) entry("zero", "logit", named("betazi")[1], named("betazi")[2])
  ))
}
survival <- function(factor, name, sign, response) {
  formula <- paste(response, "~ x + z")
  fit <- survreg(as.formula(formula), d, dist = factor)
  errors <- sqrt(diag(vcov(fit)))
  record(factor, formula, coef(fit), errors[1:3], entry(name, "log", sign * log(fit$scale), errors[4]))
}

unlink("fits.jsonl")
mixed("gamma", "size", Gamma("log"), "shape")
mixed("beta", "share", beta_family(), "precision")
mixed("beta-binomial", "cbind(wins, tries - wins)", betabinomial(), "precision")
mixed("cloglog", "label", binomial("cloglog"))
mixed("zero-inflated-poisson", "inflated", poisson(), zero = ~1)
mixed("zero-inflated-negative-binomial", "spread", nbinom2(), "dispersion", -1, ~1)
mixed("hurdle-poisson", "hurdle", truncated_poisson(), zero = ~1)
for (response in c("Surv(time, event)", "Surv(low, high, type = 'interval2')")) {
  survival("weibull", "shape", -1, response)
  survival("lognormal", "scale", 1, response)
}

# With the first cut at 0, the intercept is minus clmm's first threshold.
fit <- ordinal::clmm(factor(rating) ~ x + z + (1 | g), data = d)
wanted <- c(1, 5, 6)
record("ordinal-logit", "rating ~ x + z + (1 | g)", coef(fit)[wanted] * c(-1, 1, 1),
       sqrt(diag(vcov(fit)))[wanted], character())
