"""Problems that are given as arrays."""

from __future__ import annotations

import math
from typing import Any, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import array, by_name, dense, inference_options, settings, whole
from ._calls import call
from ._factor import FactorLike, factor_arguments
from ._results import Result, values_of

# Unless more is asked of it, a box of this size is solved before a user could press Ctrl-C.
QUICK_SIZE = 20


def box(
    covariance: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    mean: ArrayLike | None = None,
    df: ArrayLike | None = None,
    *,
    design: ArrayLike | None = None,
    quantile: float | None = None,
    tails: str | None = None,
    gradient: bool = False,
    draws: int = 0,
    **options: Any,
) -> Result:
    """P(lower < x < upper) for a normal or t vector, and the moments of x inside that box.

    Leading axes make a batch, which is solved on all cores. They broadcast as in NumPy, so one covariance with
    `upper` of shape (n, d) is n boxes, and each attribute of the result then has n entries.

    Parameters
    ----------
    covariance : (..., d, d)
        It may be singular. For a t it is the scale matrix.
    lower, upper, mean : (..., d), or one number for every variable
        By default -inf, inf and 0.
    df : number or (...), optional
        The degrees of freedom of a multivariate t.
    design : (..., m, d), optional
        A matrix A. The limits then act on A w, and the covariance and the mean are those of w.
    quantile : float, optional
        Find the common limit c that gives this probability. Other limits are ignored.
    tails : {"lower", "upper", "both"}
        For `quantile`: every x < c (the default), x > c, or abs(x) < c.
    gradient : bool
        Differentiate log P in the mean, the limits and the covariance.
    draws : int
        Draw this many points from inside the box.
    **options
        accuracy, orders, samples, seed, tolerance, max_sweeps, estimate_error, full_covariance.

    Returns
    -------
    Result
        `probability`, `complement` (1 - P, to a relative accuracy), `log_z` (log P), `error_estimate`, `verdict`,
        `mean`, `variance`, and if they apply `quantile`, `gradient`, `draws` and `weights`.
    """
    arrays = {
        "covariance": (_matrix(covariance, "covariance"), 2),
        "lower": _vector(-math.inf if lower is None else lower, "lower"),
        "upper": _vector(math.inf if upper is None else upper, "upper"),
        "mean": _vector(0.0 if mean is None else mean, "mean"),
    }
    if df is not None:
        arrays["df"] = (array(df, "df"), 0)
    if design is not None:
        arrays["design"] = (_matrix(design, "design"), 2)
    batch, stacked = _broadcast(arrays)
    is_small = max(values.size for values in stacked.values()) <= QUICK_SIZE**2
    asked = settings(quantile=quantile, tails=tails, gradient=gradient, draws=draws)
    request = {**stacked, **asked, "batch": batch, "options": inference_options(options)}
    found = values_of(call("box", request, quick=is_small and not (batch or quantile or draws or options)))
    if batch:
        found["converged"] = found["converged"].astype(bool)
        found.update({key: np.array(found[key]).reshape(batch) for key in ("verdict", "method")})
    elif found["probability"] is None:
        found["probability"] = math.exp(found["log_z"])
    return Result(found)


def ising(
    J: ArrayLike,
    theta: ArrayLike = 0.0,
    *,
    beta: float = 1.0,
    structure: str | None = None,
    edges: ArrayLike | None = None,
    effort: int | None = None,
    exact: bool = False,
    epsilon: bool = False,
    **options: Any,
) -> Result:
    """log Z and the magnetizations of spins x = ±1 with the weight exp(beta (x'Jx / 2 + theta'x)).

    Parameters
    ----------
    J : (n, n)
        The symmetric couplings.
    theta : (n,) or a number
        The fields.
    beta : float
        The inverse temperature.
    structure : {"auto", "factorized", "pairs", "tree"}, optional
        What EP treats exactly. By default it is "auto", and the answer is exact where that is cheap.
    edges : (k, 2), optional
        The pairs, or the tree's edges. By default they are the strongest.
    effort : int, optional
        The EP solves that "auto" may spend.
    exact, epsilon : bool
        Also give the exact answer, by elimination; and the ε-expansion of log R.
    **options
        As for `box`.

    Returns
    -------
    Result
        `log_z`, `error_estimate`, `verdict`, `mean`, `structure`, `edges`, and if asked `exact` and `epsilon`.
    """
    request = settings(beta=beta, structure=structure, effort=effort, exact=exact, epsilon=epsilon)
    if edges is not None:
        pairs = dense(edges, "edges")
        if pairs.size > 0 and pairs.shape[1:] != (2,):
            raise ValueError(f"edges must be pairs of spins, but has the shape {pairs.shape}.")
        request["edges"] = [whole(end, "Each end of an edge") for end in pairs.ravel().tolist()]
    request.update(J=_matrix(J, "J"), theta=array(theta, "theta"), options=inference_options(options))
    return Result(values_of(call("ising", request)))


def solve(
    covariance: ArrayLike | None = None,
    factor: FactorLike | None = None,
    parameters: Mapping[str, ArrayLike] | None = None,
    *,
    mean: ArrayLike | None = None,
    design: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    J: ArrayLike | None = None,
    theta: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """log Z and the moments of a Gaussian times a factor on each variable.

    Parameters
    ----------
    covariance, mean : (n, n) and (n,)
        The Gaussian prior. The mean is 0 by default.
    factor : Factor, or a factor's name, path or text
    parameters : dict
        For each parameter of the factor, such as y, one number or one for each variable.
    design, offset : (m, n) and (m,), optional
        The factors then act on offset + design @ w, and the prior is that of w.
    J, theta : (n, n) and (n,), optional
        In place of a prior, the weight exp(x'Jx / 2 + theta'x).
    **options
        As for `box`.

    Returns
    -------
    Result
        `log_z`, `error_estimate`, `verdict`, `mean`, `variance`, and with a design the `weights`.
    """
    if (covariance is None) == (J is None) or (mean if covariance is None else theta) is not None:
        raise ValueError("Give either covariance and mean, or J and theta.")
    if (design is not None and covariance is None) or (offset is not None and design is None):
        raise ValueError("An offset needs a design, and a design needs the covariance of its weights.")
    matrices = {"covariance": covariance, "J": J, "design": design}
    vectors = {"mean": mean, "theta": theta, "offset": offset}
    request = {
        **factor_arguments(factor, "factor"),
        **{name: _matrix(value, name) for name, value in matrices.items() if value is not None},
        **{name: array(value, name) for name, value in vectors.items() if value is not None},
        "parameters": by_name(array)({} if parameters is None else parameters, "parameters"),
        "options": inference_options(options),
    }
    return Result(values_of(call("solve", request)))


def _matrix(value: ArrayLike, name: str) -> np.ndarray:
    values = array(value, name)
    if values.ndim == 1:
        raise ValueError(f"{name} must be a matrix, but has the shape {values.shape}.")
    return values.reshape(1, 1) if values.ndim == 0 else values


def _vector(value: ArrayLike, name: str) -> tuple[np.ndarray, int]:
    """The values, and how many of their axes belong to one box: none if one number serves all its variables."""
    values = array(value, name)
    return (values.reshape(values.shape[:-1]), 0) if values.shape[-1:] in ((), (1,)) else (values, 1)


def _broadcast(arrays: dict[str, tuple[np.ndarray, int]]) -> tuple[tuple[int, ...], dict[str, np.ndarray]]:
    """The shape of the batch, and the arrays with one first axis that has an entry for each box, or one for all."""
    leading = {name: values.shape[:values.ndim - axes] for name, (values, axes) in arrays.items()}
    try:
        batch = np.broadcast_shapes(*leading.values()) if any(leading.values()) else ()
    except ValueError:
        shapes = ", ".join(f"{name} {shape}" for name, shape in leading.items() if shape)
        raise ValueError(f"The leading axes count the boxes, but do not broadcast: {shapes}.") from None
    stacked = {}
    for name, (values, axes) in arrays.items():
        own, count = values.shape[values.ndim - axes:], math.prod(leading[name])
        if count != 1:
            values, count = np.ascontiguousarray(np.broadcast_to(values, batch + own)), math.prod(batch)
        stacked[name] = values.reshape(count, *own)
    return batch, stacked
