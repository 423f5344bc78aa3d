# A count y that is 0 with probability zero, and otherwise negative binomial, with mean mu = exposure × exp(x) and
# variance mu + dispersion × mu².
factor zero-inflated-negative-binomial
param y >= 0 is count
param zero >= 0 < 1 = 0.2 is learned
param dispersion >= 1e-8 = 1 is learned
param exposure > 0 = 1 is data
let size = 1 / dispersion
let odds = dispersion * exposure * exp(x)
let ways = exp(-lbeta(y + 1, size)) / (y + size)
density = if y == 0 then zero + (1 - zero) * (1 + odds)^(-size)
    else (1 - zero) * ways * (1 + 1 / odds)^(-y) * (1 + odds)^(-size)
