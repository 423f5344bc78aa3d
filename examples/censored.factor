# A censored (Tobit) observation: y is x plus normal noise, but anything beyond a limit is recorded as that limit.
factor censored
param y is real
param lower = -inf is lowest
param upper = inf is highest
param scale > 0 = 1 is scale
require lower < upper
let spread = sqrt(scale^2 + v)
normalizer = if y <= lower then Phi((lower - m) / spread)
    else if y >= upper then Phi((m - upper) / spread)
    else phi((y - m) / spread) / spread
density = if y <= lower then Phi((lower - x) / scale)
    else if y >= upper then Phi((x - upper) / scale)
    else phi((y - x) / scale) / scale
