"""Simulates the tables, and records what a release makes of them: python3 record.py dotnet PATH/wick.dll"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
GP = ["gp", "train.csv", "--target"]
GLM = ["glm", "train.csv", "--prior-sd", "3", "--formula"]
NEW = ["--predict", "new.csv"]
FITS = {
    "dense": [*GP, "cured", "--features", "x,z", "--loo", *NEW],
    "dense_coded": [*GP, "y", "--features", "x,z,arm", "--standardize", "--kernel", "matern52", "--gradient", *NEW],
    "dense_weights": [*GP, "count", "--features", "x", "--factor", "poisson", "--weights", "w", "--loo", *NEW],
    "dense_robust": [*GP, "y", "--features", "x,z", "--factor", "student-t", "--set", "nu=4", "--set", "scale=0.8",
                     "--lengthscale", "2,3", "--amplitude", "1.5", "--prior-mean", "0.5", "--orders", "3", *NEW],
    "markov": ["gp", "series.csv", "--kernel", "matern32", "--factor", "poisson", "--predict", "series_new.csv"],
    "inducing": [*GP, "cured", "--features", "x,z", "--inducing", "8", "--seed", "1", *NEW],
    "classes": [*GP, "kind", "--features", "x,z", "--lengthscale", "1.5", "--amplitude", "1.5", *NEW],
    "ordinal_gp": [*GP, "grade", "--features", "x", "--levels", "low,mid,high", *NEW],
    "factor_file_gp": [*GP, "hits", "--features", "x", "--factor", "binomial.factor", *NEW],
    "linear": [*GLM, "y ~ arm * x + z", "--loo", *NEW],
    "ordinal_glm": [*GLM, "grade ~ x + (1 | g)", "--levels", "low,mid,high", *NEW],
    "mixed": [*GLM, "count ~ x + offset(shift) + (x || g)", "--factor", "poisson", "--weights", "w", *NEW],
    "mixed_gaussian": [*GLM, "y ~ x + arm + (1 | g)", "--standardize", *NEW],
    "nested": [*GLM, "cured ~ x + (1 | g/arm)", "--factor", "logistic", "--group-sd", "g=0.7", "--positive", "no",
               "--loo", *NEW],
    "factor_file_glm": [*GLM, "hits ~ x + (1 | g)", "--factor", "binomial.factor", "--orders", "3,4", *NEW],
}


def simulate() -> None:
    random = np.random.default_rng(21)
    n = 70
    group = np.arange(n) % 8
    x, z, shift = random.normal(size=(3, n)).round(2)
    arm = random.choice(["drug", "placebo", "usual"], n)
    effect = random.normal(0, 0.8, 8)[group] + random.normal(0, 0.5, 8)[group] * x
    f = np.sin(1.5 * x) + 0.4 * x + effect
    trials = random.integers(3, 9, n)
    table = pd.DataFrame({
        "x": x, "z": z, "arm": arm, "g": [f"g{k}" for k in group], "shift": (shift / 4).round(2),
        "w": random.integers(1, 4, n), "trials": trials,
        "y": (f + np.cos(z) + 0.5 * (arm == "drug") + random.normal(0, 0.4, n)).round(2),
        "cured": np.where(f + np.cos(2 * z) + random.normal(0, 0.7, n) > 0, "yes", "no"),
        "count": random.poisson(np.exp(0.7 * f + shift / 4 + 0.5)),
        "hits": random.binomial(trials, 1 / (1 + np.exp(-f))),
        "grade": np.array(["low", "mid", "high"])[np.digitize(f + random.normal(0, 0.7, n), [-0.6, 0.7])],
        "kind": np.array(["ash", "elm", "oak"])[np.argmax([x, z, -x] + random.normal(0, 0.6, (3, n)), axis=0)],
    })
    table.loc[n - 1, "g"] = "unseen"
    table[:64].to_csv(HERE / "train.csv", index=False)
    table[64:].to_csv(HERE / "new.csv", index=False)
    time = np.sort(random.uniform(0, 40, 306)).round(2)
    series = pd.DataFrame({"time": time, "count": random.poisson(np.exp(1 + np.sin(time / 2)))})
    series.drop(series.index[50::51]).to_csv(HERE / "series.csv", index=False)
    series[50::51].to_csv(HERE / "series_new.csv", index=False)


def run(*arguments: str) -> dict[str, object]:
    printed = subprocess.run([*sys.argv[1:], *arguments, "--json"], cwd=HERE, check=True, stdout=subprocess.PIPE)
    result: dict[str, object] = json.loads(printed.stdout)
    return result


simulate()
with open(HERE / "results.jsonl", "w") as results:
    for name, command in FITS.items():
        fit = run(*command, "--save", f"{name}.json")
        forecast = run("predict", f"{name}.json", command[-1])
        print(json.dumps({"name": name, "command": command, "fit": fit, "forecast": forecast}), file=results)
