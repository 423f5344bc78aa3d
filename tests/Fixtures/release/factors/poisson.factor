# A count y from a Poisson distribution with rate exposure × exp(x).
factor poisson
param y >= 0
param exposure > 0 = 1
let rate = exposure * exp(x)
density = rate^y * exp(-rate - lgamma(y + 1))
