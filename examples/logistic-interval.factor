# The probability that x plus logistic noise lies between two limits: an interval-censored observation, or a level of
# an ordinal logit between its two cut points. Either limit may be infinite.
factor logistic-interval
param lower = -inf
param upper = inf
param scale > 0 = 1 is scale
require lower < upper
let isAbove = 1 / (1 + exp((lower - x) / scale))
let isBelow = 1 / (1 + exp((x - upper) / scale))
let width = (upper - lower) / scale
# The last case is the difference of two logistics, as a product that does not cancel.
density = if lower == -inf then (if upper == inf then 1 else isBelow)
    else if upper == inf then isAbove
    else (1 - exp(-width)) * isAbove * isBelow
