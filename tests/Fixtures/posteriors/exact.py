"""Writes exact.jsonl: small tables whose posterior limits are known from a closed form or a grid."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

HERE = Path(__file__).parent
random = np.random.default_rng(5)


def csv(**columns):
    rows = zip(*columns.values())
    return "\n".join([",".join(columns), *(",".join(f"{cell:.10g}" for cell in row) for row in rows)]) + "\n"


def summary(values, weights):
    order = np.argsort(values)
    values, weights = values[order], weights[order] / weights.sum()
    mean = weights @ values
    lower, upper = np.interp([0.025, 0.975], np.cumsum(weights) - weights / 2, values)
    return {"mean": mean, "sd": np.sqrt(weights @ (values - mean) ** 2), "lower": lower, "upper": upper}


def least_squares(rows, columns, weighted=False):
    x = random.normal(3, 2, (rows, columns)).round(3)
    w = random.lognormal(0, 1, rows).round(3) if weighted else np.ones(rows)
    y = (10 + x.sum(1) + 2 * random.normal(size=rows) / np.sqrt(w)).round(3)
    design = np.column_stack([np.ones(rows), x])
    inverse = np.linalg.inv(design.T * w @ design)
    beta, spare = inverse @ design.T @ (w * y), rows - columns - 1
    reach = stats.t.ppf(0.975, spare) * np.sqrt(w @ (y - design @ beta) ** 2 / spare * np.diag(inverse))
    names = [f"x{k}" for k in range(columns)]
    return {
        "name": f"lm-{rows}-{columns}" + "-weighted" * weighted,
        "table": csv(**dict(zip(names, x.T)), w=w, y=y),
        "flags": ["--formula", "y ~ " + " + ".join(names)] + ["--precision-weights", "w"] * weighted,
        "coefficients": [{"lower": b - r, "upper": b + r} for b, r in zip(beta, reach)],
    }


def on_a_grid(name, factor, x, y):
    axis = np.linspace(-30, 30, 1501)
    a, b = np.meshgrid(axis, axis, indexing="ij")
    log = -(a**2 + b**2) / 50
    for xi, yi in zip(x, y):
        eta = a + b * xi
        log += yi * eta - (np.logaddexp(0, eta) if factor == "logistic" else np.exp(np.minimum(eta, 50)))
    density = np.exp(log - log.max())
    return {
        "name": name,
        "table": csv(x=x, y=y),
        "flags": ["--formula", "y ~ x", "--factor", factor, "--prior-sd", "5"],
        "coefficients": [summary(axis, density.sum(1)), summary(axis, density.sum(0))],
    }


def funnel():
    """A small intercept sd with a free correlation, and known noise. All groups share one design."""
    groups, x = 12, np.linspace(-1, 1, 6)
    z = np.column_stack([np.ones_like(x), x])
    y = (1 + np.outer(random.normal(0.5, 1.5, groups), x) + random.normal(size=(groups, 6))).round(3)
    first, second, cor = (
        grid.ravel() for grid in np.meshgrid(
            np.arange(0.004, 1.6, 0.008), np.arange(0.2, 5, 0.03), np.arange(-0.99, 1, 0.02), indexing="ij"))
    own = y @ z @ np.linalg.inv(z.T @ z)
    shared = np.stack([[first**2, cor * first * second], [cor * first * second, second**2]]).transpose(2, 0, 1)
    shared = shared + np.linalg.inv(z.T @ z)
    of_mean = shared + groups * 25 * np.eye(2)
    scatter = (own - own.mean(0)).T @ (own - own.mean(0))
    log = -((groups - 1) * np.linalg.slogdet(shared)[1] + np.linalg.slogdet(of_mean)[1]) / 2
    log -= (np.einsum("nij,ij->n", np.linalg.inv(shared), scatter)
            + groups * np.linalg.inv(of_mean) @ own.mean(0) @ own.mean(0) + (first**2 + second**2) / 4) / 2
    weights = np.exp(log - log.max())

    def marginal(values):
        distinct, places = np.unique(values, return_inverse=True)
        return summary(distinct, np.bincount(places, weights))

    return {
        "name": "funnel",
        "table": csv(g=np.repeat(np.arange(groups), 6), x=np.tile(x, groups), y=y.ravel()),
        "flags": [
            "--formula", "y ~ x + (x | g)", "--factor", "gaussian", "--set", "scale=1", "--prior-sd", "5",
            "--prior", "sd=half-normal(2)",
        ],
        "hyperparameters": {"sd(g)": marginal(first), "sd(x|g)": marginal(second), "cor(x|g)": marginal(cor)},
    }


def cases():
    yield from (least_squares(*shape) for shape in [(4, 1), (6, 1), (8, 4), (40, 3), (600, 2), (15, 2, True)])
    x = np.linspace(-1.5, 1.5, 16).round(3)
    yield on_a_grid("skewed-labels", "logistic", x, 1 * (random.logistic(size=16) < 1.5 * x))
    yield on_a_grid("separated", "logistic", x, 1 * (x > 0.2))
    yield on_a_grid("one-event", "poisson", x, 1 * (np.arange(16) == 11))
    yield on_a_grid("few-events", "poisson", x, random.poisson(np.exp(x - 1)))
    yield funnel()


if __name__ == "__main__":
    (HERE / "exact.jsonl").write_text("".join(json.dumps(case) + "\n" for case in cases()))
