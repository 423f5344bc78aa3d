# The probit likelihood Φ(y (x − threshold) / scale) of a label y = ±1. With scale 0 it is a step.
factor probit
param y
param threshold = 0
param scale >= 0 = 1
require abs(y) + abs(threshold) + scale < inf
require abs(y) > 0
let z = y * (m - threshold) / sqrt(scale^2 + y^2 * v)
normalizer = Phi(z)
density = if scale > 0 then Phi(y * (x - threshold) / scale) else 1
support = (if scale > 0 then -inf else if y > 0 then threshold else -inf)
    .. (if scale > 0 then inf else if y < 0 then threshold else inf)
