"""Prints log Z of examples/series.csv under a probit and matern52(lengthscale 2, amplitude 3), for LongDataTests.

A particle filter draws each label's noisy latent value. Given those, the kernel's three states are Gaussian.
"""
from pathlib import Path

import numpy as np
from scipy.linalg import expm  # type: ignore[import]
from scipy.special import ndtr, ndtri  # type: ignore[import]

PARTICLES = 20_000
RUNS = 12
RATE = np.sqrt(5) / 2
DRIFT = np.array([[0, 1, 0], [0, 0, 1], [-RATE**3, -3 * RATE**2, -3 * RATE]])
STATIONARY = 9 * np.array([[1, 0, -RATE**2 / 3], [0, RATE**2 / 3, 0], [-RATE**2 / 3, 0, RATE**4]])


def log_evidence(seed: int) -> float:
    times, labels = np.loadtxt(Path(__file__).parents[2] / "examples/series.csv", delimiter=",", skiprows=1).T
    random = np.random.default_rng(seed)
    means, covariance, log_z = np.zeros((3, PARTICLES)), STATIONARY, 0.0
    places = np.arange(PARTICLES)
    for gap, sign in zip(np.diff(times, prepend=times[0]), np.where(labels > 0, 1, -1)):
        move = expm(DRIFT * gap)
        means, covariance = move @ means, STATIONARY + move @ (covariance - STATIONARY) @ move.T
        deviation = np.sqrt(covariance[0, 0] + 1)

        # Sorted particles and evenly spread numbers make the error smaller than independent draws would.
        means = means[:, np.argsort(means[0])]
        chances = ndtr(sign * means[0] / deviation)
        log_z += np.log(chances.mean())
        kept = np.searchsorted(np.cumsum(chances), (places + random.random()) / PARTICLES * chances.sum())
        uniform = (random.random() + places * (np.sqrt(5) - 1) / 2) % 1
        gain = covariance[:, 0] / deviation
        means = means[:, kept] - sign * np.outer(gain, ndtri(uniform * chances[kept]))
        covariance = covariance - np.outer(gain, gain)
    return log_z


if __name__ == "__main__":
    runs = np.array([log_evidence(seed) for seed in range(RUNS)])
    print(f"{runs.mean():.4f}, with a standard error of {runs.std(ddof=1) / np.sqrt(RUNS):.4f}")
