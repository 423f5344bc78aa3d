# Writes a simulated table, and what mgcv makes of some smooths of it. Run it in this folder.
suppressMessages(library(mgcv))
set.seed(5)

simulate <- function(x) {
  n <- length(x)
  rows <- data.frame(x = round(x, 2), z = round(rnorm(n), 2), g = factor(rep_len(c("a", "b"), n)))
  rows$id <- factor(paste0("s", sample(8, n, replace = TRUE)), paste0("s", 1:8))
  shared <- sin(as.integer(rows$id) * 2) / 2
  rows$y <- round(ifelse(rows$g == "a", sin(rows$x), cos(rows$x / 2)) + shared + rnorm(n, sd = 0.3), 2)
  rows$v <- round(sin(rows$x) * rows$z + rnorm(n, sd = 0.3), 2)
  rows$count <- rpois(n, exp(2 + sin(rows$x) - rows$z^2 / 4))
  rows
}
train <- simulate(runif(150, 0, 10))
new <- simulate(seq(-0.5, 10.5, length.out = 8))
write.csv(train, "smooth_train.csv", row.names = FALSE, quote = FALSE)
write.csv(new, "smooth_new.csv", row.names = FALSE, quote = FALSE)

record <- function(formula, factor, theirs) {
  fit <- gam(theirs, data = train, family = factor, method = "REML")
  predicted <- predict(fit, new, se.fit = TRUE)
  jsonlite::toJSON(list(
    formula = formula, factor = factor, edf = I(head(summary(fit)$edf, 2)),
    mean = as.vector(predicted$fit), sd = as.vector(predicted$se.fit)
  ), auto_unbox = TRUE, digits = 5)
}
writeLines(c(
  record("y ~ g + s(x, by = g) + (1 | id)", "gaussian", y ~ g + s(x, by = g, bs = "cr", k = 20) + s(id, bs = "re")),
  record("v ~ s(x, by = z, k = 12)", "gaussian", v ~ s(x, by = z, bs = "cr", k = 12)),
  record("count ~ s(x) + s(z, k = 6)", "poisson", count ~ s(x, bs = "cr", k = 20) + s(z, bs = "cr", k = 6))
), "smooths.jsonl")
