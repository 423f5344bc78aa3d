#!/usr/bin/python3
"""Times the Python package beside SciPy and scikit-learn, and prints JSON.

    from_python.py PACKAGE_FOLDER fit DATA.csv LENGTHSCALE AMPLITUDE
    from_python.py PACKAGE_FOLDER boxes
    from_python.py PACKAGE_FOLDER classes|numbers DATA.csv
"""
import json
import sys
import time
import warnings

import numpy as np
import pandas as pd
from scipy import stats
from sklearn import gaussian_process, metrics
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.preprocessing import StandardScaler

sys.path.insert(0, sys.argv[1])
import wick_ep  # noqa: E402


def best(runs, work):
    """The least time, and the last result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def fit(path, lengthscale, amplitude):
    data = pd.read_csv(path).to_numpy()
    model = wick_ep.GaussianProcessClassifier(lengthscale=float(lengthscale), amplitude=float(amplitude))
    seconds, model = best(10, lambda: model.fit(data[:, :-1], data[:, -1]))
    return {"seconds": seconds, "logZ": model.log_evidence_}


def boxes():
    random = np.random.default_rng(0)
    loadings = random.normal(size=(5, 10))
    covariance, uppers = np.corrcoef(loadings), random.normal(0.5, 1, (10_000, 5))
    seconds, ours = best(5, lambda: wick_ep.box(covariance, upper=uppers).probability)

    # SciPy takes them one by one, and would need minutes for all.
    tenth, theirs = best(1, lambda: stats.multivariate_normal.cdf(uppers[::10], cov=covariance))
    return {"seconds": seconds, "peerSeconds": 10 * tenth, "difference": float(np.abs(ours[::10] - theirs).max())}


def held_out(path, ours, theirs, loss):
    """Every fourth row is held out. Both learn a squared-exponential kernel on standardized features."""
    frame = pd.read_csv(path).drop(columns="Unnamed: 0", errors="ignore")
    X, y = frame.iloc[:, :-1].to_numpy(float), frame.iloc[:, -1].to_numpy()
    is_held = np.arange(len(y)) % 4 == 3
    X = StandardScaler().fit(X[~is_held]).transform(X)
    found = {}
    for name, model in (("wick", ours), ("peer", theirs)):
        seconds, _ = best(3, lambda: model.fit(X[~is_held], y[~is_held]))
        found[name] = {"seconds": seconds, "loss": loss(model, X[is_held], y[is_held])}
    return found


def classes(path):
    # From its default lengthscale of 1, scikit-learn learns nothing in many dimensions.
    start = RBF(np.sqrt(pd.read_csv(path).shape[1] - 1))
    return held_out(
        path, wick_ep.GaussianProcessClassifier(), gaussian_process.GaussianProcessClassifier(ConstantKernel() * start),
        lambda model, X, y: metrics.log_loss(y, model.predict_proba(X), labels=model.classes_),
    )


def numbers(path):
    peer = gaussian_process.GaussianProcessRegressor(ConstantKernel() * RBF() + WhiteKernel(), normalize_y=True)
    return held_out(
        path, wick_ep.GaussianProcessRegressor(), peer,
        lambda model, X, y: -stats.norm.logpdf(y, *model.predict(X, return_std=True)).mean(),
    )


warnings.simplefilter("ignore")
print(json.dumps(globals()[sys.argv[2]](*sys.argv[3:])))
