# An ordinal probit. Level y is seen when x plus normal noise is within half a spacing of offset + spacing × y.
# The lowest and the highest level, if given, are open-ended.
factor ordinal
param y
param lowest = -inf
param highest = inf
param offset = 0
param spacing > 0 = 1
param scale > 0 = 1
require lowest <= y
require y <= highest
let below = if y == lowest then -inf else offset + spacing * (y - 1/2)
let above = if y == highest then inf else offset + spacing * (y + 1/2)
let spread = sqrt(scale^2 + v)
normalizer = Phi((above - m) / spread) - Phi((below - m) / spread)
density = Phi((above - x) / scale) - Phi((below - x) / scale)
