"""Writes spread.jsonl: y ~ x with log(scale) ~ x, exactly.

Given the scale's two coefficients the rest is Gaussian, so a grid over those gives everything.
"""
import json

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp
from scipy.stats import norm

PRIOR_SD = 3.0
NEW_X, NEW_Y = 0.8, 2.5


def case(rows: int, seed: int) -> dict:
    random = np.random.default_rng(seed)
    x = np.round(random.uniform(-1, 1, rows), 3)
    y = np.round(1 + x + np.exp(-0.5 + 0.8 * x) * random.normal(size=rows), 3)
    axis = np.linspace(-1, 1, 201) * 14 / np.sqrt(rows)
    a, b = (own.ravel() for own in np.meshgrid(axis - 0.5, 2 * axis + 0.8, indexing="ij"))
    design, z = np.c_[np.ones(rows), x], a[:, None] + b[:, None] * x
    w = np.exp(-2 * z)
    covariance = np.linalg.inv(np.einsum("gn,ni,nj->gij", w, design, design) + np.eye(2) / PRIOR_SD**2)
    mean = np.einsum("gij,gj->gi", covariance, (w * y) @ design)
    log = (-(w * (y - mean @ design.T) ** 2).sum(1) / 2 - z.sum(1) - rows * np.log(2 * np.pi) / 2
           - (mean**2).sum(1) / (2 * PRIOR_SD**2) + np.linalg.slogdet(covariance / PRIOR_SD**2)[1] / 2
           + norm.logpdf(a, 0, PRIOR_SD) + norm.logpdf(b, 0, PRIOR_SD))
    step = axis[1] - axis[0]
    share = np.exp(log - logsumexp(log))

    def summary(centre: np.ndarray, sd: np.ndarray | float) -> dict:
        middle = share @ centre
        spread = np.sqrt(share @ ((centre - middle) ** 2 + sd**2))
        ends = [brentq(lambda v: share @ norm.cdf(v, centre, sd) - p, -50, 50) for p in (0.025, 0.975)]
        return {"mean": middle, "sd": spread, "lower": ends[0], "upper": ends[1]}

    new = np.array([1, NEW_X])
    centre, sd = mean @ new, np.sqrt(covariance @ new @ new + np.exp(2 * (a + b * NEW_X)))
    return {
        "name": f"{rows}-rows-{seed}", "table": "x,y\n" + "".join(f"{u},{v}\n" for u, v in zip(x, y)),
        "logZ": logsumexp(log) + np.log(2 * step * step),
        "coefficients": [summary(mean[:, k], np.sqrt(covariance[:, k, k])) for k in (0, 1)]
        + [summary(a, step / 2), summary(b, step)],
        "response": summary(centre, sd), "logLoss": -np.log(share @ norm.pdf(NEW_Y, centre, sd)),
    }


with open("spread.jsonl", "w") as file:
    for size, own_seed in [(8, 1), (12, 2), (20, 3), (20, 4), (40, 5), (100, 6)]:
        file.write(json.dumps(case(size, own_seed)) + "\n")
