# The probability that x plus normal noise lies between two limits: an interval-censored observation, or an ordinal
# level between its two cut points. Either limit may be infinite.
factor noisy-interval
param lower = -inf
param upper = inf
param scale > 0 = 1 is scale
require lower < upper
let spread = sqrt(scale^2 + v)
normalizer = Phi((upper - m) / spread) - Phi((lower - m) / spread)
density = Phi((upper - x) / scale) - Phi((lower - x) / scale)
