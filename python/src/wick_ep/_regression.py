"""Regression and mixed models from a formula."""

from __future__ import annotations

import os
from typing import Any, Mapping, Sequence

import numpy as np

from ._arguments import by_name, inference_options, label, settings
from ._factor import FactorLike, factor_arguments
from ._model import Model, expected_target
from ._results import Result, Text
from ._tables import named_columns, ordered_levels, table


class GlmResult(Result):
    """A fitted regression. It has the keys of `wick glm`, such as `log_z`, `coefficients` and `groups`, and
    statsmodels' names for them. Labelled values are pandas objects, or dicts where pandas is not installed.
    """

    def __init__(self, values: Mapping[str, Any], model: Model, report: str) -> None:
        super().__init__(values)
        self.__dict__.update(_model=model, _report=report)

    @property
    def params(self) -> Any:
        """The posterior mean of each coefficient."""
        return _series({entry.name: entry.mean for entry in self.coefficients})

    @property
    def bse(self) -> Any:
        """The posterior standard deviation of each coefficient."""
        return _series({entry.name: entry.sd for entry in self.coefficients})

    @property
    def random_effects(self) -> dict[str, Any]:
        """For each random effect, its posterior mean at each level."""
        return {group.name: _series(dict(zip(group.effects.level, group.effects.mean))) for group in self.groups}

    def conf_int(self) -> Any:
        """The `lower` and `upper` ends of each coefficient's interval."""
        ends = {end: {entry.name: entry[end] for entry in self.coefficients} for end in ("lower", "upper")}
        pandas = _pandas()
        return ends if pandas is None else pandas.DataFrame(ends)

    def summary(self) -> str:
        """The report that `wick glm` prints."""
        return Text(self._report)

    def cov_params(self) -> Any:
        """The coefficients' posterior covariance. It is None if there are more than 500."""
        names, pandas = [entry.name for entry in self.coefficients], _pandas()
        matrix = self.coefficient_covariance
        return matrix if pandas is None or matrix is None else pandas.DataFrame(matrix, names, names)

    def ask(
        self,
        data: Any = None,
        *,
        means: str | None = None,
        combinations: str | Sequence[str] | None = None,
        draws: int | None = None,
        residuals: bool = False,
        mean_intervals: bool = False,
        population: bool = False,
        seed: int | None = None,
    ) -> Result:
        """What follows a fit, under the keys of `wick glm`.

        `means="a"` or `"a:b"` gives `means` and `contrasts`, and `combinations` are sums such as "b - 0.5 * c".
        `draws` are joint, by name, and `residuals` are quantile residuals. Rows to predict, in `data`, get draws too,
        and with `mean_intervals` they get `predicted_means`. With `population` their random effects are 0.
        """
        questions = settings(
            means=means, combinations=combinations, draws=draws, residuals=residuals, mean_intervals=mean_intervals,
            population=population, seed=seed,
        )
        return self._model.ask(questions if data is None else {**questions, "table": table(data)})

    def compare(self, *others: GlmResult) -> Result:
        """This fit and others of the same rows, by leave-one-out and by evidence, as `wick compare` gives them."""
        return Model.compare({f"model {k + 1}": fit._model for k, fit in enumerate((self, *others))})

    def predict(self, data: Any, population: bool = False) -> np.ndarray:
        """The mean of y at each row; for two classes, the probability of the positive one. A dropped row has NaN."""
        return expected_target(self.forecast(data, population))

    def forecast(self, data: Any, population: bool = False) -> Result:
        """Everything that is predicted, with an entry for each row.

        `mean` and `variance` are the linear predictor's, `response` has the `mean`, `lower` and `upper` of y,
        `probabilities` go with `levels`, and `survival` with `survival_times`. If the data have the response, there
        are scores such as `log_loss`. With `population` the random effects are 0.
        """
        return self._model.forecast({**table(data), **settings(population=population)})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model as the JSON that `wick predict` reads."""
        self._model.save(path)

    def __repr__(self) -> str:
        return str(self._report)


def glm(
    formula: str | None,
    data: Any,
    factor: FactorLike | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    bind: Mapping[str, str] | None = None,
    learn: str | Sequence[str] | None = None,
    objective: str | None = None,
    hyperparameters: str | None = None,
    prior: Mapping[str, str] | None = None,
    level: float | None = None,
    precision_weights: str | None = None,
    levels: Sequence[Any] | None = None,
    positive: Any = None,
    parameter_formula: str | None = None,
    prior_sd: float | None = None,
    group_sd: Mapping[str, float] | None = None,
    graph: Mapping[str, Any] | None = None,
    weights: str | None = None,
    categorical: str | Sequence[str] | None = None,
    features: Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    missing: str | None = None,
    standardize: bool = False,
    loo: bool = False,
    **options: Any,
) -> GlmResult:
    """Fits a Bayesian regression or mixed model, with a corrected evidence.

    Parameters
    ----------
    formula : str or None
        As in R and lme4, such as "y ~ a * b + (1 | g)". None is the last column on all the others. Levels are coded
        against the first in sorted order.
    data : data frame, dict of columns, or the path of a table
    factor : Factor, or a factor's name, path or text, optional
        The likelihood, such as "logistic" or "poisson". By default it suits the response.
    parameters : dict, optional
        Values of the factor's parameters. Another comes from the column of its name, or has its default.
    bind : dict, optional
        For parameters of the factor, the columns that give them, as in {"exposure": "years"}.
    learn : names, or "all", optional
        The factor's parameters to learn.
    objective : {"corrected", "ep"}, optional
        The evidence that learning climbs. By default it is the corrected one.
    hyperparameters : {"integrate", "point"}, optional
        Average over what is learned, which is the default, or take it at its best values.
    prior : dict, optional
        Priors of hyperparameters, such as {"sd": "half-normal(2)"}.
    level : float, optional
        The probability of every interval. By default it is 0.95.
    precision_weights : str, optional
        The column w that makes a row's noise variance scale² / w, as in R's lm.
    levels : list, optional
        The levels of an ordinal response from lowest to highest. An ordered pandas column gives its own.
    positive : optional
        The positive class. By default it is the larger number or the later word.
    parameter_formula : str, optional
        A formula for one parameter of the factor, such as "scale ~ x + (1 | g)".
    prior_sd : float, optional
        The prior sd of every raw coefficient. By default the priors are weak, and suit the columns.
    group_sd : dict, optional
        The sds of random effects that are not to be learned.
    graph : dict, optional
        For each column in a bym2(), its neighbours: a table like `data`, with the columns "from" and "to".
    weights : str, optional
        The column that says how many times each row counts.
    categorical : names, optional
        Columns whose numbers are levels.
    features, ignore : names, optional
        What "." stands for, and what it leaves out.
    missing : {"drop", "impute"}, optional
        What to do with missing cells. By default they are an error.
    standardize : bool
        Scale each feature to mean 0 and variance 1.
    loo : bool
        Score each row as predicted from the others, in the result's `loo`.
    **options
        As for `box`.
    """
    may_be_ordinal = factor in (None, "ordinal", "ordinal-logit")
    if levels is None and positive is None and may_be_ordinal and isinstance(formula, str):
        response = formula.partition("~")[0].strip(" `")
        found = [ordered_levels(values) for name, values in named_columns(data) or [] if label(name) == response]
        levels = found[0] if found else None
    description = settings(
        formula=formula, parameters=parameters, learn=learn, levels=levels, positive=positive, prior_sd=prior_sd,
        group_sd=group_sd, weights=weights, categorical=categorical, features=features, ignore=ignore, missing=missing,
        standardize=standardize, objective=objective, parameter_formula=parameter_formula,
        hyperparameters=hyperparameters, prior=prior, level=level, precision_weights=precision_weights, bind=bind,
    )
    request = {**table(data), **settings(loo=loo), "description": description, "options": inference_options(options)}
    if graph is not None:
        request["graphs"] = by_name(lambda neighbours, _: table(neighbours))(graph, "graph")
    likelihood = {} if factor is None else factor_arguments(factor, "factor")
    model, values = Model.fit("glm", {**request, **likelihood})
    report = values.pop("report")
    return GlmResult(values, model, report)


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        return None
    return pandas


def _series(values: dict[str, float]) -> Any:
    pandas = _pandas()
    return values if pandas is None else pandas.Series(values, dtype=float)
