"""scikit-learn's base classes if it is installed, and otherwise the little of them that an estimator needs."""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np


class PlainEstimator:
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments of the constructor."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> PlainEstimator:
        """Changes arguments of the constructor."""
        for name, value in params.items():
            if name not in self.get_params():
                raise ValueError(f"{type(self).__name__} has no parameter {name!r}.")
            setattr(self, name, value)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        given = {name: repr(value) for name, value in self.get_params().items()}
        changed = [f"{name}={shown}" for name, shown in given.items() if shown != repr(defaults[name].default)]
        return f"{type(self).__name__}({', '.join(changed)})"


class PlainClassifier:
    def score(self: Any, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The share of rows whose class is predicted."""
        return float(np.average(self.predict(X) == np.ravel(y), weights=sample_weight))


class PlainRegressor:
    def score(self: Any, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The coefficient of determination, R²."""
        y = np.ravel(y)
        guesses = self.predict(X), np.average(y, weights=sample_weight)
        error, spread = (np.average((y - guess) ** 2, weights=sample_weight) for guess in guesses)
        return float(1 - error / spread)


class PlainNotFitted(ValueError, AttributeError):
    """The estimator was used before `fit`."""


try:
    from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
    from sklearn.exceptions import DataConversionWarning, NotFittedError
except ImportError:
    BaseEstimator, ClassifierMixin, RegressorMixin = PlainEstimator, PlainClassifier, PlainRegressor
    DataConversionWarning, NotFittedError = UserWarning, PlainNotFitted
