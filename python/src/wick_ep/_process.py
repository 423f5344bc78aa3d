"""What the two estimators share: a Gaussian process of a table, in scikit-learn's terms."""

from __future__ import annotations

import numbers
import os
from typing import Any

import numpy as np

from . import _samples
from ._arguments import by_name, inference_options, label, settings, several
from ._calls import warn
from ._factor import factor_arguments
from ._model import Model
from ._results import Result
from ._scikit import BaseEstimator, NotFittedError
from ._tables import Column

# The estimators' own words for the library's options.
RENAMED = {"Factor": "likelihood", "Weights": "sample_weight", "Seed": "random_state", "Bind": "parameters"}

SHARED_DOCUMENTATION = """kernel : str
        An expression of se, exponential, matern32, matern52, rq, periodic, linear and constant, such as
        "se + periodic(period=1) * se". Values in brackets are held fixed, and the others are learned.
    lengthscale, amplitude : float, optional
        For a single kernel, values that are not to be learned. A lengthscale may be given for each feature.
    ard : bool
        Whether each feature has a lengthscale of its own.
    standardize : bool
        Whether to scale each feature to mean 0 and variance 1.
    parameters : dict, optional
        Values of the likelihood's parameters. A string names the column of X that gives one for each sample, as in
        {"exposure": "days"}; that column is then no feature. Nor is one that has a parameter's own name, as with
        the command.
    prior_mean : float, optional
        The constant mean of the latent function.
    inducing : int, optional
        The number of inducing points of a sparse process.
    categorical : names or places, optional
        Columns whose numbers are levels. Columns of words always are.
    missing : "impute", optional
        Fill in missing features. By default they are an error.
    objective : {"ep", "corrected"}, optional
        The evidence that learning climbs. By default it is EP's.
    hyperparameters : {"point", "integrate"}, optional
        Take what is learned at its best values, which is the default, or average over it.
    prior : dict, optional
        Priors of the hyperparameters that are averaged over, such as {"amplitude": "half-normal(2)"}.
    level : float, optional
        The probability of a forecast's intervals. By default it is 0.95.
    accuracy : float, optional
        Work until `error_estimate_` is at most this.
    random_state : int, RandomState or None
        The seed. None is 0, so a fit can always be repeated.
    options : dict, optional
        orders, samples, tolerance, max_sweeps, estimate_error, full_covariance.

    Attributes
    ----------
    log_evidence_, error_estimate_, verdict_
        The corrected log marginal likelihood, how far it may be from the truth, and that in a word.
    kernel_, likelihood_, parameters_
        The kernel's expression, the likelihood's name and its parameters, with every learned value.
    result_ : Result
        Every key of `wick gp`.
    n_features_in_, feature_names_in_
        As in scikit-learn."""


class Process(BaseEstimator):
    def forecast(self, X: Any) -> Result:
        """Everything that is predicted, with an entry for each sample.

        `mean` and `variance` are the latent function's, `response` has the `mean`, `lower` and `upper` of y at 95%,
        and `probabilities` go with `levels`.
        """
        return self._forecast(X)

    def _forecast(self, X: Any, covariance: bool = False) -> Result:
        model = self._fitted()
        columns, names = _samples.features(X)
        self._check_names(names)
        _samples.require_complete(columns, self._imputes)
        if len(columns) != self.n_features_in_:
            raise ValueError(
                f"X has {len(columns)} features, but {type(self).__name__} is expecting {self.n_features_in_} "
                "features as input."
            )
        headed = [{**entry, "name": heading} for entry, heading in zip(columns, self._headings)]
        return model.forecast({"columns": headed, "isEstimator": True, "covariance": covariance}, RENAMED)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the fitted model as the JSON that `wick predict` reads."""
        self._fitted().save(path)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.missing == "impute"
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The tags before scikit-learn 1.6."""
        return {"allow_nan": self.missing == "impute"}

    def _read(
        self, X: Any, y: Any, sample_weight: Any
    ) -> tuple[list[Column], list[str] | None, np.ndarray, np.ndarray]:
        """The features, their names, the targets and the weights, without the samples that count no times."""
        if self.missing not in (None, "impute"):
            raise ValueError(f'missing must be None or "impute", but is {self.missing!r}.')
        columns, names = _samples.features(X)
        _samples.require_complete(columns, self.missing is not None)
        count = len(columns[0]["values"])
        targets, weights = _samples.target(y, count, type(self).__name__), _samples.weights(sample_weight, count)
        if weights.all():
            return columns, names, targets, weights
        kept = weights > 0
        return [{**entry, "values": entry["values"][kept]} for entry in columns], names, targets[kept], weights[kept]

    def _fit(
        self, columns: list[Column], names: list[str] | None, target: Column, weights: np.ndarray,
        classes: list[str] | None = None, levels: list[str] | None = None,
    ) -> None:
        headings = [entry["name"] for entry in columns]
        shared, bound = _samples.split_parameters(self.parameters)
        for heading in set(bound.values()) - set(headings):
            raise ValueError(f"parameters names the column {heading!r}, but X has only {', '.join(headings)}.")
        roles = {"target": _samples.unused("y", headings)}
        table = [*columns, {**target, "name": roles["target"]}]
        if (weights != 1).any():
            roles["weights"] = _samples.unused("sample_weight", headings)
            table.append({"name": roles["weights"], "values": weights})
        description = settings(
            **roles, features=headings, parameters=shared, bind=bound,
            categorical=self._categorical(headings), kernel=self.kernel, lengthscale=self.lengthscale,
            amplitude=self.amplitude, ard=self.ard, standardize=self.standardize, learn=self.learn, levels=levels,
            prior_mean=self.prior_mean, inducing=self.inducing, missing=self.missing, objective=self.objective,
            hyperparameters=self.hyperparameters, prior=self.prior, level=self.level,
        )
        request = {"columns": table, "description": description, "classes": classes, "options": self._options()}
        likelihood = {} if self.likelihood is None else factor_arguments(self.likelihood, "likelihood")
        self._model, values = Model.fit("gp", {**request, **likelihood, "renamed": RENAMED, "isEstimator": True})
        self._headings, self._imputes = headings, self.missing is not None
        self.result_ = result = Result(values)
        self.log_evidence_, self.error_estimate_, self.verdict_ = result.log_z, result.error_estimate, result.verdict
        self.kernel_, self.likelihood_, self.parameters_ = result.kernel, result.factor, result.parameters
        self.n_features_in_ = len(columns)
        if names is not None:
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _options(self) -> dict[str, Any]:
        seed = self.random_state
        if isinstance(seed, np.random.RandomState):
            seed = seed.randint(2**31)
        elif isinstance(seed, np.random.Generator):
            seed = seed.integers(2**31)
        elif isinstance(seed, numbers.Integral):
            seed = int(seed) % 2**31
        others = {} if self.options is None else by_name(lambda value, _: value)(self.options, "options")
        return inference_options({"accuracy": self.accuracy, "seed": seed, **others})

    def _categorical(self, headings: list[str]) -> list[str] | None:
        def heading_of(entry: Any, name: str) -> str:
            if isinstance(entry, (bool, np.bool_)) or not isinstance(entry, (str, numbers.Integral)):
                raise ValueError(f"{name} takes the names or the places of columns, but has {entry!r}.")
            if isinstance(entry, str):
                return label(entry)
            if not -len(headings) <= int(entry) < len(headings):
                raise ValueError(f"{name} has the place {entry}, but X has {len(headings)} columns.")
            return headings[int(entry)]

        return None if self.categorical is None else several(heading_of)(self.categorical, "categorical")

    def _fitted(self) -> Model:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet. Call fit first.")
        return self._model

    def _check_names(self, names: list[str] | None) -> None:
        estimator = type(self).__name__
        fitted = list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None
        if fitted is not None and names is not None and names != fitted:
            raise ValueError(
                "The feature names should match those that were passed during fit.\n"
                + _listed("Feature names unseen at fit time", set(names) - set(fitted))
                + _listed("Feature names seen at fit time, yet now missing", set(fitted) - set(names))
                + ("Feature names must be in the same order as they were in fit.\n" * (set(names) == set(fitted)))
            )
        if fitted is not None and names is None:
            warn(f"X does not have valid feature names, but {estimator} was fitted with feature names.")
        elif fitted is None and names is not None:
            warn(f"X has feature names, but {estimator} was fitted without feature names.")


def _listed(title: str, names: set[str], most: int = 5) -> str:
    shown = sorted(names)[:most] + ["..."] * (len(names) > most)
    return f"{title}:\n" + "".join(f"- {name}\n" for name in shown) if names else ""
