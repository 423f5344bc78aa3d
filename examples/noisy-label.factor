# A probit likelihood whose label y = ±1 has been flipped with probability e.
factor noisy-label
param y in -1, 1 is label
param e >= 0 <= 1/2 = 0.05
normalizer = e + (1 - 2 * e) * Phi(y * m / sqrt(1 + v))
density = e + (1 - 2 * e) * Phi(y * x)
