# A count y that is 0 with probability zero, and otherwise Poisson with rate exposure × exp(x).
factor zero-inflated-poisson
param y >= 0 is count
param zero >= 0 < 1 = 0.2 is learned
param exposure > 0 = 1 is data
let rate = exposure * exp(x)
density = if y == 0 then zero + (1 - zero) * exp(-rate)
    else (1 - zero) * rate^y * exp(-rate - lgamma(y + 1))
