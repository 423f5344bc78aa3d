# A share y from a beta distribution whose mean p has log odds x, with variance p (1 − p) / (1 + precision).
factor beta
param y > 0 < 1 is real
param precision > 0 = 10 is learned
let a = precision / (1 + exp(-x))
let b = precision / (1 + exp(x))
density = exp(lgamma(precision) - lgamma(a) - lgamma(b)) * y^(a - 1) * (1 - y)^(b - 1)
# By Stirling's formula, the density of the log odds of y is below sqrt(a b / (2 pi precision)).
declare density <= sqrt(precision / (8 * pi)) / (y * (1 - y))
