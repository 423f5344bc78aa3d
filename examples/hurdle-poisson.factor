# A count y that is 0 with probability zero, and otherwise a Poisson count with rate exposure × exp(x) that is not 0.
factor hurdle-poisson
param y >= 0 is count
param zero > 0 < 1 = 0.2 is learned
param exposure > 0 = 1 is data
let rate = exposure * exp(x)
density = if y == 0 then zero
    else (1 - zero) * rate^y * exp(-rate - lgamma(y + 1)) / (1 - exp(-rate))
# The positive counts are an exponential family in x.
declare log-concave
