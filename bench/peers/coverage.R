# The studies of `wick reproduce coverage`, with the default intervals of R's own tools: Rscript bench/peers/coverage.R
suppressMessages({
  library(lme4)
  library(survival)
})
set.seed(1)

study <- function(rows, groups, intercept, slope, observe, fit) {
  mean(replicate(400, {
    g <- (seq_len(rows) - 1) %% max(groups, 1)
    x <- if (groups > 0) g %% 2 else rnorm(rows)
    effects <- if (groups > 0) rnorm(groups)[g + 1] else 0
    table <- data.frame(x, g, y = observe(intercept + slope * x + effects))
    limits <- suppressMessages(suppressWarnings(fit(table)))
    isTRUE(limits[1] <= slope && slope <= limits[2])
  }))
}
wald <- function(fit, value = coef(fit)) value[["x"]] + qnorm(c(0.025, 0.975)) * sqrt(vcov(fit)["x", "x"])
mixed <- function(fit) wald(fit, fixef(fit))
noisy <- function(eta) rnorm(length(eta), eta)

print(c(
  lm = study(6, 0, 1, 2, noisy, function(d) confint(lm(y ~ x, d))["x", ]),
  lmer = study(30, 6, 0, 1, noisy, function(d) mixed(lmer(y ~ x + (1 | g), d))),
  glmer = study(
    120, 8, -0.5, 1, function(eta) rbinom(length(eta), 1, plogis(eta)),
    function(d) mixed(glmer(y ~ x + (1 | g), d, binomial))
  ),
  glm = study(40, 0, -1.5, 0.7, function(eta) rpois(length(eta), exp(eta)), function(d) wald(glm(y ~ x, poisson, d))),
  survreg = study(
    40, 0, -0.75, 1, function(eta) pmax(0, noisy(eta)),
    function(d) wald(survreg(Surv(y, y > 0, type = "left") ~ x, d, dist = "gaussian"))
  ),
  clm = study(
    100, 0, 0, 3, function(eta) pmin(3, pmax(0, floor(noisy(eta) / 2) + 2)),
    function(d) wald(ordinal::clm(factor(y) ~ x, data = d, link = "probit"))
  )
))
