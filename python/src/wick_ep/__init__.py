"""Wick: expectation propagation that corrects itself and says how wrong it may be.

    GaussianProcessClassifier, GaussianProcessRegressor   scikit-learn estimators with any likelihood
    glm      regression and mixed models from a formula
    box      multivariate normal and t probabilities, one or many at once
    ising    log Z and the magnetizations of a network of spins
    solve    any factor on a Gaussian
    Factor   a likelihood of your own

Bad input raises ValueError, and notes become a WickWarning. Logs are natural.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._calls import WickWarning
from ._factor import Check, Factor
from ._problems import box, ising, solve
from ._regression import GlmResult, glm
from ._results import Result

if TYPE_CHECKING:
    from ._estimators import GaussianProcessClassifier, GaussianProcessRegressor

__all__ = [
    "Check", "Factor", "GaussianProcessClassifier", "GaussianProcessRegressor", "GlmResult", "Result", "WickWarning",
    "box", "glm", "ising", "solve",
]


def __getattr__(name: str) -> Any:
    # scikit-learn takes longer to import than most problems take to solve.
    if name in ("GaussianProcessClassifier", "GaussianProcessRegressor"):
        from . import _estimators

        return getattr(_estimators, name)
    if name == "__version__":
        from importlib.metadata import version

        return version("wick-ep")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
