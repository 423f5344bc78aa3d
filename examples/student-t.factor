# An observation y with Student-t noise of nu degrees of freedom, which tolerates outliers.
factor student-t
param y is real
param nu > 0 <= 1e6 = 4
param scale > 0 = 1 is scale
let residual = (x - y) / scale
let peak = exp(lgamma((nu + 1) / 2) - lgamma(nu / 2)) / (scale * sqrt(nu * pi))
density = peak * (1 + residual^2 / nu)^(-(nu + 1) / 2)
