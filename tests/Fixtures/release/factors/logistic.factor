# The logistic likelihood of a label y = ±1.
factor logistic
param y in -1, 1
density = 1 / (1 + exp(-y * x))
