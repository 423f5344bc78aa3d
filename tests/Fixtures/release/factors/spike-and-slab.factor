# A sparse prior: x is normal with deviation slab with probability p, and otherwise normal with deviation spike.
# The default spike is a point mass at 0, which has a normalizer but no density.
factor spike-and-slab
param p > 0 <= 1 = 0.5
param slab > 0 = 1
param spike >= 0 = 0
let wide = sqrt(slab^2 + v)
let narrow = sqrt(spike^2 + v)
normalizer = p * phi(m / wide) / wide + (1 - p) * phi(m / narrow) / narrow
