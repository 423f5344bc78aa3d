# A count y of successes in a number of trials, whose probability is drawn from a beta distribution with this
# precision. The mean of that probability has log odds x.
factor beta-binomial
param y >= 0 is count
param trials >= 0 < inf = 1
param precision > 0 = 10 is learned
require y <= trials
let a = precision / (1 + exp(-x))
let b = precision / (1 + exp(x))
let ways = exp(-lbeta(y + 1, trials - y + 1)) / (trials + 1)
density = ways * exp(lgamma(precision) - lgamma(trials + precision))
    * exp(lgamma(y + a) - lgamma(a)) * exp(lgamma(trials - y + b) - lgamma(b))
declare density <= 1
