"""X, y and sample_weight as columns. Some messages have the words that scikit-learn's checks look for."""

from __future__ import annotations

import unicodedata
from typing import Any, Mapping

import numpy as np

from ._arguments import WrongType, array, dense, label
from ._calls import warn
from ._scikit import DataConversionWarning
from ._tables import Column, column, is_missing, named_columns


def features(X: Any) -> tuple[list[Column], list[str] | None]:
    """The columns of X, which are headed x0, x1, … unless they all have names; and those names."""
    if hasattr(X, "toarray"):
        raise WrongType("X is sparse, but dense data are required. Use X.toarray().")
    named = named_columns(X)
    names = [name for name, _ in named] if named and all(isinstance(name, str) for name, _ in named) else None
    if named is None:
        cells = dense(X, "X")
        if cells.ndim != 2:
            raise ValueError(
                f"X must have two dimensions, but has the shape {cells.shape}. Reshape your data with "
                "X.reshape(-1, 1) if it is one feature, or X.reshape(1, -1) if it is one sample."
            )
        if cells.dtype.kind == "U" and not isinstance(X, np.ndarray):
            cells = np.array(X, object)  # In a list of rows, NumPy would spell the numbers as words too.
        shape = cells.shape
        named = list(enumerate(array(cells.T, "X") if cells.dtype.kind in "fiub" else cells.T))
    else:
        shape = (len(named[0][1]) if named else 0, len(named))
    for count, noun in zip(shape, ("sample", "feature")):
        if count == 0:
            raise ValueError(f"X has 0 {noun}(s) (shape={shape}) while a minimum of 1 is required.")
    columns = [column((names and label(names[j])) or f"x{j}", values) for j, (_, values) in enumerate(named)]
    return columns, names


def require_complete(columns: list[Column], allow_missing: bool) -> None:
    if not np.isfinite(np.concatenate([entry["values"] for entry in columns])).all():
        for entry in columns:
            _require_finite(entry["values"], f"X's column {entry['name']!r}", allow_missing, can_impute=True)


def target(y: Any, count: int, estimator: str) -> np.ndarray:
    if y is None:
        raise ValueError(f"{estimator} requires y to be passed, but the target y is None.")
    values = dense(y, "y")
    if values.shape[1:] == (1,):
        warn("A column-vector y was passed when a 1d array was expected. Use y.ravel().", DataConversionWarning)
        values = values.ravel()
    if values.shape != (count,):
        raise ValueError(f"y should be a 1d array of {count} entries, as X has, but has the shape {values.shape}.")
    return values


def numbers(y: np.ndarray) -> np.ndarray:
    values = array(y, "y")
    _require_finite(values, "y")
    return values


def classes(y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The labels in sorted order, and each sample's place among them."""
    if y.dtype.kind == "O" and any(map(is_missing, y)):
        raise ValueError("y contains NaN or None, but every sample needs its label.")
    try:
        labels, places = np.unique(y, return_inverse=True)
    except TypeError:
        raise ValueError("Unknown label type: y mixes labels that cannot be sorted.") from None
    if y.dtype.kind == "f":
        _require_finite(y, "y")
    if any(isinstance(value, float) and value % 1 for value in labels.tolist()):
        raise ValueError("Unknown label type: continuous. For numbers, use GaussianProcessRegressor.")
    if len(labels) < 2:
        raise ValueError(f"A classifier needs two classes or more, but y has 1 class, {labels[0]!r}.")
    return labels, places


def class_names(labels: np.ndarray) -> list[str]:
    """The labels as text, or their places if the host would take two of them for one."""
    names = [label(value) for value in labels.tolist()]
    are_distinct = all(names) and len(set(map(meaning, names))) == len(names)
    return names if are_distinct else [str(place) for place in range(len(names))]


def meaning(name: str) -> float | str:
    """What the host takes a label for: it spells each number, and each accent, in one way."""
    try:
        return name if name.lower().strip("+-") == "nan" else float(name)
    except ValueError:
        return unicodedata.normalize("NFC", name)


def weights(sample_weight: Any, count: int) -> np.ndarray:
    values = array(1.0 if sample_weight is None else sample_weight, "sample_weight")
    if values.shape not in ((), (count,)):
        raise ValueError(f"sample_weight has the shape {values.shape}, but X has {count} samples.")
    if not (np.isfinite(values).all() and values.min() >= 0 and values.max() > 0):
        raise ValueError("sample_weight must be finite and not negative, and the weights cannot all be zero.")
    return np.full(count, values)


def split_parameters(parameters: Any) -> tuple[Any, dict[str, str]]:
    """The parameters that are numbers; and those that columns give, with the headings."""
    if not isinstance(parameters, Mapping):
        return parameters, {}
    shared = {name: value for name, value in parameters.items() if not isinstance(value, str)}
    return shared, {name: label(value) for name, value in parameters.items() if isinstance(value, str)}


def unused(heading: str, headings: list[str]) -> str:
    """A heading that none of these has, in any letter case."""
    taken = {name.lower() for name in headings}
    while heading in taken:
        heading += "_"
    return heading


def _require_finite(values: np.ndarray, name: str, allow_missing: bool = False, can_impute: bool = False) -> None:
    bad = np.flatnonzero(np.isinf(values) if allow_missing else ~np.isfinite(values))
    if bad.size > 0:
        is_gap = np.isnan(values[bad[0]])
        advice = ' Give missing="impute" to fill in such cells.' if is_gap and can_impute else ""
        raise ValueError(f"{name} contains {'NaN' if is_gap else 'infinity'}, in row {bad[0]}.{advice}")
