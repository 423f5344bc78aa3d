# A time y from a Weibull distribution, which outlasts t with probability exp(−(t / exp(x))^shape).
# With event = 0 the time is only known to be above y. With a finite upper it is between y, which may be 0, and upper.
factor weibull
param y >= 0 < inf is real
param shape > 0 = 1 is learned
param event in 0, 1 = 1 is censoring
param upper > 0 = inf is censoring
require y <= upper
require (if upper < inf then upper else y) > 0
let hazard = (y * exp(-x))^shape
let seen = shape / y * hazard * exp(-hazard)
density = if upper == inf then (if event == 1 then seen else exp(-hazard))
    else if upper == y then seen
    else if y == 0 then 1 - exp(-(upper * exp(-x))^shape)
    else exp(-hazard) * (1 - exp(-abs(upper^shape - y^shape) * exp(-shape * x)))
