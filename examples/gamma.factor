# A positive y from a gamma distribution with mean exp(x), and variance mean² / shape.
factor gamma
param y > 0 < inf is real
param shape > 0 = 1 is learned
let rate = shape * exp(-x)
density = rate^shape * y^(shape - 1) * exp(-rate * y - lgamma(shape))
