# Writes two simulated tables, and for many formulas what R's model.matrix makes of them. Run it in this folder.
# A column is recorded as the sum of its cells, each times the sine of its row's number.
library(splines)
library(jsonlite)
set.seed(23)

simulate <- function(n, width) {
  rows <- data.frame(
    y = round(exp(rnorm(n)), 2), x = round(runif(n, 1 - width, 9 + width), 2), z = round(rnorm(n), 2),
    dose = sample(rep_len(c(0, 2.5, 10, 20), n)), f = sample(rep_len(c("a", "b", "c"), n)),
    g = sample(rep_len(c("u", "v"), n)), h = sample(rep_len(c("p", "q", "r"), n)),
    ill = sample(rep_len(c(TRUE, FALSE), n)), day = as.Date("2024-01-01") + sample(400, n), stringsAsFactors = TRUE
  )
  rows[["heart rate"]] <- sample(50:99, n)
  rows
}
train <- simulate(40, 0)
new <- simulate(12, 0.9)
write.csv(train, "train.csv", row.names = FALSE, quote = FALSE)
write.csv(new, "new.csv", row.names = FALSE, quote = FALSE)

written <- c(
  "y ~ log(x) + log1p(x) + log2(x) + log10(x) + log(x, 3) + log(base=2,x+1)",
  "y ~ exp(-z) + sqrt(x) + abs(z) + sin(2*pi*x/12) + cos(2 * pi * x / 12)",
  "y ~ I(x^2) + I(-x^2) + I((-x)^2) + I(2^-z) + I(x**3) + I(2^z^2) + I(x-z-1) + I(z/x/2) + I(x - -z) + I(+x)",
  "y ~ I(x*100000) + I(x*1e3) + I(x*0.0001) + I(x*.001) + I(x*1.50) + I(x*123456789012) + I(x*1e-15) + I(x*2L)",
  "y ~ I(x*110000) + I(x*1200000) + I(x*0.00012) + I(x*1e15) + I(x/3.14159265358979) + I(x*1e100)",
  "y ~ I(x %% 2) + I(z %% -0.7) + I(x %/% 2) + floor(z) + ceiling(z) + round(x) + pmin(x, 4) + pmax(x, z)",
  "y ~ I(x>4) + I(x<=4.5&z>0) + I(!ill|z>1) + I(!x>4) + I(f=='a') + I(g != \"u\") + I(dose == 2.5)",
  "y ~ I(f %in% c('a','c')) + I(dose %in% c(0, 10)) + I(dose %in% 1:10) + I(dose == '10')",
  "y ~ 0 + I(x > 4) + ill",
  "y ~ I((x > 4) * (x - 4)) + I(ill + 1) + as.numeric(ill) + I(ill) + I(z * (f == 'b'))",
  "y ~ ifelse(z > 0, sqrt(z), 0) + ifelse(x > 5, 'old', 'young') + ifelse(ill, x, -z)",
  "y ~ I(day >= '2024-06-01') + as.numeric(day)",
  "y ~ log(`heart rate`) + I(`x`^2)",
  "y ~ factor(dose) * x", "y ~ as.factor(dose) - 1", "y ~ factor(f):factor(ill)", "y ~ factor(dose / 10)",
  "y ~ factor(dose > 5)", "y ~ factor(f, levels = c('c', 'a', 'b'))", "y ~ factor(dose, c(20, 10, 2.5, 0))",
  "y ~ factor(g, labels = c('control', 'drug'))", "y ~ factor(f, levels = c('b', 'a', 'c'), labels = c('B', 'O', 'O'))",
  "y ~ relevel(f, ref = 'c') * g", "y ~ relevel(f, 'b')", "y ~ relevel(factor(dose), ref = '10')",
  "y ~ relevel(factor(dose), ref = 2)", "y ~ relevel(relevel(f, 'b'), 'c')",
  "y ~ scale(x) * scale(z)",
  "y ~ scale(x, scale = FALSE) + scale(z, center = F) + scale(dose, center = 3, scale = 2)", "y ~ scale(log(x))",
  "y ~ poly(x, 1)", "y ~ poly(x, 2) * g", "y ~ poly(x, degree = 7)", "y ~ poly(dose, 3)", "y ~ poly(x, 3, raw = TRUE)",
  "y ~ poly(x, 2):poly(z, 2)", "y ~ f / poly(x, deg = 2)", "y ~ poly(x + 1e6, 3)", "y ~ poly(log(x), 2, raw = T)",
  "y ~ ns(x)", "y ~ ns(x, 2)", "y ~ ns(x, df = 5)", "y ~ 0 + ns(x, df = 4, intercept = TRUE)",
  "y ~ ns(x, knots = c(6, 3))", "y ~ ns(x, 3, Boundary.knots = c(2, 8))", "y ~ splines::ns(z, 3) * g",
  "y ~ ns(x, knots = quantile(x, c(0.2, 0.7)))", "y ~ ns(-x, knots = c(-5, -2))",
  "y ~ bs(x)", "y ~ bs(x, df = 7)", "y ~ bs(x, degree = 1, knots = 5)", "y ~ bs(z, 5, degree = 2)",
  "y ~ 0 + bs(x, df = 6, intercept = TRUE)", "y ~ bs(x, knots = 3:5, Boundary.knots = c(0, 10))",
  "y ~ (x + f + g)^2", "y ~ (x + z + g + dose)^3 - x:z", "y ~ (x * z + g)^2", "y ~ (x + z)^5",
  "y ~ f / x", "y ~ f / g / x", "y ~ (f + g) / x", "y ~ f / (x + z)", "y ~ f + x %in% f", "y ~ (x + z) %in% (f + g)",
  "y ~ f * g / x", "y ~ x + -1", "y ~ f + x + -1", "y ~ -1 + f", "y ~ f - 1 + 1", "y ~ f - 0", "y ~ x - (z - 1)",
  "y ~ x + -x", "y ~ (1 + f) * x", "y ~ (0 + f) * x", "y ~ x:f + f", "y ~ g:f + f * g", "y ~ -z + x + x:z",
  "y ~ 0 + x:f + f:g",
  "y ~ 0 + f:g + g:h", "y ~ 0 + x + x:f", "y ~ 0 + x + x:f + z:g", "y ~ offset(x) + z:x",
  "y ~ x + offset(log(x) - 2 * z) + offset(z)", "y ~ offset(log(x / 1000))",
  "log(y) ~ x", "sqrt(y + 1) ~ x", "I(1000 / y) ~ x", "scale(y) ~ x", "I(y - x) ~ x", "y^2 ~ x", "y / x ~ z",
  "asin(sqrt(x / 10)) ~ z", "qlogis(x / 10) ~ z", "-log(y) ~ z"
)

# Sums of terms at random, for the order of the columns and the choice of contrasts.
terms_at_random <- function(depth) {
  if (depth == 0) return(sample(c("x", "z", "f", "g", "h", "log(x)", "poly(z, 2)"), 1))
  left <- terms_at_random(depth - 1)
  right <- terms_at_random(sample(depth, 1) - 1)
  sign <- sample(c("+", "+", "+", "*", ":", ":", "/", "%in%", "-", "^"), 1)
  if (sign == "^") sprintf("(%s + %s)^2", left, right) else
    sprintf(sample(c("%s %s %s", "(%s) %s %s", "(%s) %s (%s)"), 1), left, sign, right)
}
is_usable <- function(text) {
  has_terms <- function(e) length(attr(terms(as.formula(call("~", e))), "term.labels")) > 0
  all_have_terms <- function(e) {
    !is.call(e) || is.element(as.character(e[[1]]), c("log", "poly", "^")) && has_terms(e) ||
      has_terms(e) && all(sapply(as.list(e)[-1], all_have_terms))
  }
  all_have_terms(str2lang(text)) && ncol(model.matrix(as.formula(paste("~", text)), train)) <= 24
}
drawn <- head(Filter(is_usable, unique(replicate(260, terms_at_random(3)))), 90)
drawn <- paste("y ~", drawn, sample(c("", "- 1"), length(drawn), replace = TRUE))

digest <- function(cells) I(unname(colSums(as.matrix(cells) * sin(seq_len(NROW(cells))))))
describe <- function(frame) {
  offset <- model.offset(frame)
  list(
    columns = digest(model.matrix(terms(frame), frame)), y = digest(model.response(frame))[[1]],
    offset = if (is.null(offset)) 0 else digest(offset)[[1]]
  )
}
lines <- sapply(c(written, trimws(drawn)), function(text) {
  suppressWarnings({
    frame <- model.frame(as.formula(text), train)
    further <- model.frame(terms(frame), new, xlev = .getXlevels(terms(frame), frame))
  })
  names <- I(colnames(model.matrix(terms(frame), frame)))
  toJSON(
    list(formula = text, names = names, train = describe(frame), new = describe(further)),
    auto_unbox = TRUE, digits = I(11)
  )
})
writeLines(lines, "matrices.jsonl")
