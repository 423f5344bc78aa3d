# An observation y with double-exponential noise of scale b.
factor laplace
param y
param b > 0 = 1
density = exp(-abs(x - y) / b) / (2 * b)
