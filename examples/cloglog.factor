# A label that is 1 with probability 1 − exp(−exp(x)), and otherwise −1 or 0: the complementary log-log link.
factor cloglog
param y in -1, 0, 1 is label
density = if y == 1 then 1 - exp(-exp(x)) else exp(-exp(x))
