# An ordinal logit. Level y is seen when x plus logistic noise is within half a spacing of offset + spacing × y.
# The lowest and the highest level, if given, are open-ended. A table's model learns free cut points instead, unless
# one of these parameters is given.
factor ordinal-logit
param y is level
param lowest = -inf
param highest = inf
param offset = 0
param spacing > 0 = 1
param scale > 0 = 1 is scale
require lowest <= y
require y <= highest
let isAbove = 1 / (1 + exp((offset + spacing * (y - 1/2) - x) / scale))
let isBelow = 1 / (1 + exp((x - offset - spacing * (y + 1/2)) / scale))
density = if y == lowest then (if y == highest then 1 else isBelow)
    else if y == highest then isAbove
    else (1 - exp(-spacing / scale)) * isAbove * isBelow
