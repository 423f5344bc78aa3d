# The indicator of lower < x < upper. Either limit may be infinite.
factor interval
param lower = -inf
param upper = inf
require lower <= upper
normalizer = Phi((upper - m) / sqrt(v)) - Phi((lower - m) / sqrt(v))
density = 1
support = lower .. upper
