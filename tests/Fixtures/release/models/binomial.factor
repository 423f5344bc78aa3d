# A count y of successes in a number of trials, each with log odds x.
factor binomial
param y >= 0 is count
param trials >= 0 < inf = 1
require y <= trials
let ways = exp(-lbeta(y + 1, trials - y + 1)) / (trials + 1)
density = ways * (1 + exp(-x))^(-y) * (1 + exp(x))^(y - trials)
