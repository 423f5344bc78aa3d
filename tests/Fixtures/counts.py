"""Writes counts.jsonl: tilts of the count factors, by the trapezoid rule in mpmath at 40 digits."""
import json

import mpmath as mp

mp.mp.dps = 40


def log_density(name: str, p: dict, x: mp.mpf) -> mp.mpf:
    y, lg = mp.mpf(p["y"]), mp.loggamma
    if name == "binomial":
        n = mp.mpf(p["trials"])
        return lg(n + 1) - lg(y + 1) - lg(n - y + 1) + y * x - n * mp.log1p(mp.exp(x))
    rate = p.get("exposure", 1) * mp.exp(x)
    if name == "poisson":
        return y * mp.log(rate) - rate - lg(y + 1)
    r = 1 / mp.mpf(p["dispersion"])
    return lg(y + r) - lg(r) - lg(y + 1) + y * mp.log(rate / (rate + r)) + r * mp.log(r / (rate + r))


def tilt(name: str, p: dict, mean: float, variance: float) -> dict:
    def log_tilted(x):
        return log_density(name, p, x) - (x - mean) ** 2 / (2 * variance) - mp.log(2 * mp.pi * variance) / 2

    mode = mp.findroot(lambda x: mp.diff(log_tilted, x), (-60, 60), solver="bisect", verify=False, maxsteps=60)
    width, top = (-mp.diff(log_tilted, mode, 2)) ** -0.5, log_tilted(mode)
    grid = [mp.mpf(k) / 8 for k in range(-480, 481)]
    weights = [mp.exp(log_tilted(mode + width * u) - top) for u in grid]
    moments = [mp.fsum(w * u**k for u, w in zip(grid, weights)) / mp.fsum(weights) for k in range(9)]
    c = [0] * 9
    for n in range(1, 9):
        c[n] = moments[n] - mp.fsum(mp.binomial(n - 1, k - 1) * c[k] * moments[n - k] for k in range(1, n))
    cumulants = [float(c[n] * width**n + (mode if n == 1 else 0)) for n in range(1, 9)]
    log_z = float(top + mp.log(mp.fsum(weights) * width / 8))
    return dict(factor=name, parameters=p, mean=mean, variance=variance, logZ=log_z, cumulants=cumulants)


for case in [
    ("poisson", dict(y=1001), 6, 1),
    ("poisson", dict(y=1e8), 0, 225),
    ("poisson", dict(y=1e10), 23, 0.01),
    ("poisson", dict(y=1e10), 23.02585, 1e-10),
    ("poisson", dict(y=3e9, exposure=250), 40, 264),
    ("binomial", dict(y=0, trials=12), 1, 4),
    ("binomial", dict(y=3, trials=14), -1.5, 0.4),
    ("binomial", dict(y=1000, trials=1000), 2, 1),
    ("binomial", dict(y=3000, trials=10000), 0, 9),
    ("negative-binomial", dict(y=0, dispersion=2), 0.5, 2),
    ("negative-binomial", dict(y=17, dispersion=0.3, exposure=2), 1, 1),
    ("negative-binomial", dict(y=6, dispersion=1e-8), 1, 1),
    ("negative-binomial", dict(y=1e10, dispersion=0.1), 20, 4),
]:
    print(json.dumps(tilt(*case)))
