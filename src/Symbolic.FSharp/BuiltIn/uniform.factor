# An observation y with uniform noise: the indicator of |x − y| < a, over 2a.
factor uniform
param y is real
param a > 0 is scale
require abs(y) + a < inf
normalizer = (Phi((y - m + a) / sqrt(v)) - Phi((y - m - a) / sqrt(v))) / (2 * a)
density = 1 / (2 * a)
support = y - a .. y + a
