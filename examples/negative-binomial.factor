# A count y with mean mu = exposure × exp(x) and variance mu + dispersion × mu².
factor negative-binomial
param y >= 0 is count
param dispersion >= 1e-8 = 1 is learned
param exposure > 0 = 1 is data
let size = 1 / dispersion
let odds = dispersion * exposure * exp(x)
let ways = exp(-lbeta(y + 1, size)) / (y + size)
density = ways * (1 + 1 / odds)^(-y) * (1 + odds)^(-size)
