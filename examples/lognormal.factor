# A time y whose log is x plus normal noise.
# With event = 0 the time is only known to be above y. With a finite upper it is between y, which may be 0, and upper.
factor lognormal
param y >= 0 < inf is real
param scale > 0 = 1 is learned
param event in 0, 1 = 1 is censoring
param upper > 0 = inf is censoring
require y <= upper
require (if upper < inf then upper else y) > 0
let spread = sqrt(scale^2 + v)
let seenOnAverage = phi((log(y) - m) / spread) / (spread * y)
normalizer = if upper == inf then (if event == 1 then seenOnAverage else Phi((m - log(y)) / spread))
    else if upper == y then seenOnAverage
    else if y == 0 then Phi((log(upper) - m) / spread)
    else Phi((log(upper) - m) / spread) - Phi((log(y) - m) / spread)
let seen = phi((log(y) - x) / scale) / (scale * y)
density = if upper == inf then (if event == 1 then seen else Phi((x - log(y)) / scale))
    else if upper == y then seen
    else if y == 0 then Phi((log(upper) - x) / scale)
    else Phi((log(upper) - x) / scale) - Phi((log(y) - x) / scale)
