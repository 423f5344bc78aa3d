# An observation y with Gaussian noise, for which EP is exact.
factor gaussian
param y
param scale > 0 = 1
let spread = sqrt(v + scale^2)
normalizer = phi((y - m) / spread) / spread
density = phi((y - x) / scale) / scale
