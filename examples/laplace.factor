# An observation y with double-exponential noise of scale b.
factor laplace
param y is real
param b > 0 = 1 is scale
density = exp(-abs(x - y) / b) / (2 * b)
