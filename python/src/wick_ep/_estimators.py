"""Gaussian processes as scikit-learn estimators."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np

from . import _samples
from ._arguments import label
from ._factor import FactorLike
from ._model import expected_target
from ._process import SHARED_DOCUMENTATION, Process
from ._scikit import ClassifierMixin, RegressorMixin
from ._tables import ordered_levels

# The width of a normal's 95% interval, in standard deviations.
NORMAL_WIDTH = 2 * 1.959963984540054


class GaussianProcessClassifier(ClassifierMixin, Process):
    __doc__ = f"""Gaussian-process classification by corrected expectation propagation.

    Parameters
    ----------
    likelihood : Factor, or a factor's name, path or text, optional
        By default "probit" for two classes and "multinomial" for more. Others are "logistic", "noisy-label" and
        "ordinal".
    learn : names, or "all", optional
        What to learn besides the kernel: parameters of the likelihood, and "mean".
    levels : list, optional
        The classes from lowest to highest, which makes the model ordinal. With "ordinal", an ordered pandas column
        gives its own.
    {SHARED_DOCUMENTATION}
    classes_
        The labels in sorted order, which is that of `predict_proba`'s columns.
    """

    def __init__(
        self,
        kernel: str = "se",
        *,
        likelihood: FactorLike | None = None,
        learn: str | Sequence[str] | None = None,
        levels: Sequence[Any] | None = None,
        lengthscale: float | Sequence[float] | None = None,
        amplitude: float | None = None,
        ard: bool = False,
        standardize: bool = False,
        parameters: Mapping[str, float | str] | None = None,
        prior_mean: float | None = None,
        inducing: int | None = None,
        categorical: Sequence[str | int] | None = None,
        missing: str | None = None,
        objective: str | None = None,
        hyperparameters: str | None = None,
        prior: Mapping[str, str] | None = None,
        level: float | None = None,
        accuracy: float | None = None,
        random_state: Any = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.kernel, self.likelihood, self.learn, self.levels = kernel, likelihood, learn, levels
        self.lengthscale, self.amplitude, self.ard, self.standardize = lengthscale, amplitude, ard, standardize
        self.parameters, self.prior_mean, self.inducing = parameters, prior_mean, inducing
        self.categorical, self.missing, self.objective = categorical, missing, objective
        self.hyperparameters, self.prior, self.level = hyperparameters, prior, level
        self.accuracy, self.random_state, self.options = accuracy, random_state, options

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> GaussianProcessClassifier:
        """Learns what has no value, and fits. A weight says how many times its sample counts."""
        columns, feature_names, targets, weights = self._read(X, y, sample_weight)
        labels, places = _samples.classes(targets)
        names = _samples.class_names(labels)
        is_ordinal = self.likelihood in ("ordinal", "ordinal-logit")
        order = ordered_levels(y) if self.levels is None and is_ordinal else self.levels
        name_of = dict(zip(labels.tolist(), names))
        levels = None if order is None else [name_of.get(level, label(level)) for level in order]
        self._fit(columns, feature_names, {"words": names, "values": places.astype(float)}, weights, names, levels)
        self.classes_, self._class_names = labels, names
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """The probability of each class, with a row for each sample and a column for each of `classes_`."""
        forecast = self.forecast(X)
        if "probabilities" not in forecast:
            if "probability" not in forecast:
                raise ValueError(f"The likelihood {self.likelihood_} gives no probabilities of classes.")
            return np.column_stack([1 - forecast.probability, forecast.probability])
        levels = [_samples.meaning(level) for level in forecast.levels]
        return forecast.probabilities[:, [levels.index(_samples.meaning(name)) for name in self._class_names]]

    def predict_log_proba(self, X: Any) -> np.ndarray:
        """The logs of `predict_proba`."""
        with np.errstate(divide="ignore"):
            return np.log(self.predict_proba(X))

    def predict(self, X: Any) -> np.ndarray:
        """The likeliest class of each sample."""
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]


class GaussianProcessRegressor(RegressorMixin, Process):
    __doc__ = f"""Gaussian-process regression with any likelihood, by corrected expectation propagation.

    Parameters
    ----------
    likelihood : Factor, or a factor's name, path or text
        Such as "gaussian", "student-t", "laplace", "poisson", "negative-binomial" or "censored".
    learn : names, or "all", optional
        What to learn besides the kernel. "all" is the mean, and each parameter of the likelihood that is not given.
    {SHARED_DOCUMENTATION}
    """

    def __init__(
        self,
        kernel: str = "se",
        *,
        likelihood: FactorLike = "gaussian",
        learn: str | Sequence[str] | None = "all",
        lengthscale: float | Sequence[float] | None = None,
        amplitude: float | None = None,
        ard: bool = False,
        standardize: bool = False,
        parameters: Mapping[str, float | str] | None = None,
        prior_mean: float | None = None,
        inducing: int | None = None,
        categorical: Sequence[str | int] | None = None,
        missing: str | None = None,
        objective: str | None = None,
        hyperparameters: str | None = None,
        prior: Mapping[str, str] | None = None,
        level: float | None = None,
        accuracy: float | None = None,
        random_state: Any = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.kernel, self.likelihood, self.learn = kernel, likelihood, learn
        self.lengthscale, self.amplitude, self.ard, self.standardize = lengthscale, amplitude, ard, standardize
        self.parameters, self.prior_mean, self.inducing = parameters, prior_mean, inducing
        self.categorical, self.missing, self.objective = categorical, missing, objective
        self.hyperparameters, self.prior, self.level = hyperparameters, prior, level
        self.accuracy, self.random_state, self.options = accuracy, random_state, options

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> GaussianProcessRegressor:
        """Learns what has no value, and fits. A weight says how many times its sample counts."""
        if self.likelihood is None or self.likelihood == "multinomial":
            raise ValueError(f'A regressor needs a likelihood of numbers, such as "gaussian", not {self.likelihood!r}.')
        columns, names, targets, weights = self._read(X, y, sample_weight)
        self._fit(columns, names, {"values": _samples.numbers(targets)}, weights)
        return self

    def sample_y(self, X: Any, n_samples: int = 1, random_state: Any = 0) -> np.ndarray:
        """Joint normal draws of y with the mean and the covariance of `predict`, with a column for each draw."""
        is_generator = isinstance(random_state, (np.random.RandomState, np.random.Generator))
        random = random_state if is_generator else np.random.RandomState(random_state)
        return np.asarray(random.multivariate_normal(*self.predict(X, return_cov=True), n_samples)).T

    def predict(self, X: Any, return_std: bool = False, return_cov: bool = False) -> Any:
        """The mean of y at each sample, and if asked its standard deviation or its covariance.

        That includes the noise, as scikit-learn's does with a WhiteKernel. With noise that is not Gaussian, it is the
        standard deviation of a normal whose 95% interval is as wide as y's. `forecast` gives the interval itself, and
        the latent function's variance.
        """
        if return_std and return_cov:
            raise RuntimeError("At most one of return_std or return_cov can be requested.")
        forecast = self._forecast(X, covariance=bool(return_cov))
        mean = expected_target(forecast)
        if return_cov:
            if not forecast.is_noise or "response" not in forecast:
                raise ValueError(f"A covariance of y needs additive noise, which {self.likelihood_} is not.")
            covariance = np.array(forecast.covariance)
            np.fill_diagonal(covariance, ((forecast.response.upper - forecast.response.lower) / NORMAL_WIDTH) ** 2)
            return mean, covariance
        if not return_std:
            return mean
        if "response" not in forecast:
            if forecast.is_noise:
                raise ValueError(f"{self.likelihood_} is no distribution of y. `forecast` gives the latent variance.")
            return mean, np.sqrt(forecast.variance)
        return mean, (forecast.response.upper - forecast.response.lower) / NORMAL_WIDTH
