"""Writes families.jsonl: tilts of the regression families and of the special functions, by quadrature in mpmath."""
import json
from typing import Callable

import mpmath as mp

mp.mp.dps = 30
Density = Callable[[mp.mpf], mp.mpf]


def tilt(factor: str, parameters: dict, mean: float, variance: float, t: Density) -> None:
    """Every density here is smooth, so the trapezoid rule is exact far beyond a double."""
    def tilted(x: mp.mpf) -> mp.mpf:
        return t(x) * mp.npdf(x, mean, mp.sqrt(variance))

    step = min(mp.sqrt(variance), 1) / 32
    grid = [mean + k * step for k in range(-int(14 * mp.sqrt(variance) / step), int(14 * mp.sqrt(variance) / step))]
    weights = [tilted(x) for x in grid]
    mass = mp.fsum(weights)
    centre = mp.fdot(weights, grid) / mass
    moments = [mp.fsum(w * (x - centre) ** k for x, w in zip(grid, weights)) / mass for k in range(9)]
    c = [0] * 9
    for n in range(1, 9):
        c[n] = moments[n] - mp.fsum(mp.binomial(n - 1, k - 1) * c[k] * moments[n - k] for k in range(1, n))
    c[1] += centre
    print(json.dumps(dict(factor=factor, parameters=parameters, mean=mean, variance=variance,
                          logZ=float(mp.log(mass * step)), cumulants=[float(value) for value in c[1:]])))


def own(formula: str, mean: float, variance: float, t: Density) -> None:
    tilt(f"factor F\n{formula}", {}, mean, variance, t)


def logistic(x: mp.mpf) -> mp.mpf:
    return 1 / (1 + mp.exp(-x))


def poisson(y: int, x: mp.mpf) -> mp.mpf:
    return mp.exp(y * x - mp.exp(x)) / mp.factorial(y)


def negative_binomial(y: int, size: int, x: mp.mpf) -> mp.mpf:
    return mp.binomial(y + size - 1, y) * (size / (size + mp.exp(x))) ** size * (1 + size * mp.exp(-x)) ** -y


def hazard(time: float, shape: float, x: mp.mpf) -> mp.mpf:
    return (time / mp.exp(x)) ** shape


def beta(y: mp.mpf, precision: int, x: mp.mpf) -> mp.mpf:
    a, b = precision * logistic(x), precision * logistic(-x)
    return y ** (a - 1) * (1 - y) ** (b - 1) / mp.beta(a, b)


def beta_binomial(y: int, n: int, precision: int, x: mp.mpf) -> mp.mpf:
    a, b = precision * logistic(x), precision * logistic(-x)
    return mp.binomial(n, y) * mp.rf(a, y) * mp.rf(b, n - y) / mp.rf(precision, n)


tilt("gamma", dict(y=3, shape=17), 0, 2, lambda x: (51 / mp.exp(x)) ** 17 * mp.exp(-51 / mp.exp(x)) / 3 / mp.gamma(17))
tilt("weibull", dict(y=2, shape=3), 1, 1, lambda x: 1.5 * hazard(2, 3, x) * mp.exp(-hazard(2, 3, x)))
tilt("weibull", dict(y=2, shape=0.5, event=0), -1, 4, lambda x: mp.exp(-hazard(2, 0.5, x)))
tilt("weibull", dict(y=0, shape=2, event=0, upper=1), 500, 1, lambda x: -mp.expm1(-hazard(1, 2, x)))
tilt("weibull", dict(y=1, shape=2, event=0, upper=3), 0, 1,
     lambda x: mp.exp(-hazard(1, 2, x)) - mp.exp(-hazard(3, 2, x)))
tilt("lognormal", dict(y=5, scale=0.5), 1, 2, lambda x: mp.npdf(mp.log(5), x, 0.5) / 5)
tilt("lognormal", dict(y=5, scale=0.5, event=0), 1, 2, lambda x: mp.ncdf(x, mp.log(5), 0.5))
tilt("lognormal", dict(y=0, event=0, upper=2), 1, 2, lambda x: mp.ncdf(mp.log(2), x))
tilt("lognormal", dict(y=1, event=0, upper=2), 1, 2, lambda x: mp.ncdf(mp.log(2), x) - mp.ncdf(0, x))
tilt("beta", dict(y=0.125, precision=40), 1, 2, lambda x: beta(mp.mpf(0.125), 40, x))
tilt("beta", dict(y=0.5, precision=2), -800, 1, lambda x: beta(mp.mpf(0.5), 2, x))
tilt("beta-binomial", dict(y=3, trials=14, precision=6), 0, 3, lambda x: beta_binomial(3, 14, 6, x))
tilt("beta-binomial", dict(y=0, trials=5, precision=6), -800, 1, lambda x: beta_binomial(0, 5, 6, x))
tilt("cloglog", dict(y=1), -1, 3, lambda x: -mp.expm1(-mp.exp(x)))
tilt("cloglog", dict(y=1), -900, 1, lambda x: -mp.expm1(-mp.exp(x)))
tilt("cloglog", dict(y=0), 1, 1, lambda x: mp.exp(-mp.exp(x)))
tilt("logistic-interval", dict(lower=-1, upper=2), 3, 2, lambda x: logistic(2 - x) - logistic(-1 - x))
tilt("logistic-interval", dict(upper=2, scale=0.5), 3, 2, lambda x: logistic(2 * (2 - x)))
tilt("zero-inflated-poisson", dict(y=0, zero=0.25), 2, 4, lambda x: 0.25 + 0.75 * poisson(0, x))
tilt("zero-inflated-poisson", dict(y=7, zero=0.25), 1, 1, lambda x: 0.75 * poisson(7, x))
tilt("zero-inflated-negative-binomial", dict(y=0, zero=0.125, dispersion=0.25), 2, 4,
     lambda x: 0.125 + 0.875 * negative_binomial(0, 4, x))
tilt("zero-inflated-negative-binomial", dict(y=9, zero=0.125, dispersion=0.25), 2, 1,
     lambda x: 0.875 * negative_binomial(9, 4, x))
tilt("hurdle-poisson", dict(y=1, zero=0.25), -3, 9, lambda x: 0.75 * poisson(1, x) / -mp.expm1(-mp.exp(x)))
tilt("hurdle-poisson", dict(y=4, zero=0.25), 0, 1, lambda x: 0.75 * poisson(4, x) / -mp.expm1(-mp.exp(x)))

own("density = exp(-3 * log1p(exp(x))) * expm1(exp(x - 9))", -1, 0.25,
    lambda x: logistic(-x) ** 3 * mp.expm1(mp.exp(x - 9)))
own("density = exp(4 * cos(x - 1) + sin(2 * x)) / besseli0(4)", 0, 4,
    lambda x: mp.exp(4 * mp.cos(x - 1) + mp.sin(2 * x)) / mp.besseli(0, 4))
own("density = exp(9 * cos(x))", 1, 900, lambda x: mp.exp(9 * mp.cos(x)))
own("normalizer = 1 + exp(-v / 2) * sin(m) / 2", 1, 0.5, lambda x: 1 + mp.sin(x) / 2)
own("density = exp(-(x^2 + 900) / 2) * besseli0(30 * x)", 28, 2,
    lambda x: mp.exp(-(x * x + 900) / 2) * mp.besseli(0, 30 * x))
own("density = gammainc(5/2, exp(x))", 0, 2, lambda x: mp.gammainc(2.5, 0, mp.exp(x), regularized=True))
own("density = gammaincc(3, 1000 + x)", 0, 1, lambda x: mp.gammainc(3, 1000 + x, regularized=True))
own("density = 1 - gammainc(exp(x), 4)", 1, 0.25, lambda x: mp.gammainc(mp.exp(x), 4, regularized=True))
own("density = betainc(3, 1/2, 1 / (1 + exp(-x)))", 0, 2, lambda x: mp.betainc(3, 0.5, 0, logistic(x), True))
own("let p = 1 / (1 + exp(-x))\ndensity = betainc(8 * p, 8 * (1 - p), 1/4)", 0, 1,
    lambda x: mp.betainc(8 * logistic(x), 8 * logistic(-x), 0, 0.25, True))
own("density = exp(-exp(x) * (exp(lgamma(301)) / exp(lgamma(300))))", -5, 1, lambda x: mp.exp(-300 * mp.exp(x)))
own("density = (1 + (x + 100)^200)^(-1/100)", 0, 1, lambda x: (1 + (x + 100) ** 200) ** mp.mpf("-0.01"))
