"""Checks the types of arguments, and puts them in the form that the host reads. The host checks their values."""

from __future__ import annotations

import difflib
import math
import numbers
from typing import Any, Callable, Iterable, Mapping

import numpy as np

Converter = Callable[[Any, str], Any]


class WrongType(ValueError, TypeError):
    """Bad input is a ValueError here, but NumPy and scikit-learn raise a TypeError for this kind."""


def dense(value: Any, name: str) -> np.ndarray:
    """An array of any dtype, with NaN for what is masked."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if isinstance(value, np.ma.MaskedArray):
        value = np.ma.filled(value.astype(object), np.nan)
    try:
        given = np.asarray(value)
    except ValueError as failure:
        raise ValueError(f"{name} is not a rectangular array: {failure}") from None
    if given.dtype.kind == "c":
        raise ValueError(f"Complex data not supported, but {name} has it.")
    return given


def array(value: Any, name: str) -> np.ndarray:
    """Aligned doubles in row-major order, copied only if they are not that already."""
    given = dense(value, name)
    if given.dtype.kind in "mMV":
        raise WrongType(f"{name} must hold numbers, but holds {given.dtype}.")
    try:
        return np.require(given, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError) as failure:
        raise WrongType(f"{name} must hold numbers: {failure}") from None


def real(value: Any, name: str) -> float | str:
    """A number, or the word for an infinite one."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or math.isnan(value):
        raise ValueError(f"{name} must be a number, but is {value!r}.")
    return float(value) if math.isfinite(value) else str(float(value))


def whole(value: Any, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not abs(value) < 2**31 or value % 1:
        raise ValueError(f"{name} must be a whole number below 2**31, but is {value!r}.")
    return math.floor(value)


def switch(value: Any, name: str) -> bool:
    if not isinstance(value, (numbers.Integral, np.bool_)) or value not in (0, 1):
        raise ValueError(f"{name} must be True or False, but is {value!r}.")
    return bool(value)


def text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be a string, but is {value!r}.")
    return value


def label(value: Any, name: str = "") -> str:
    """A heading or a level, as the host spells it."""
    if name and (isinstance(value, list) or getattr(value, "ndim", 0) > 0):
        raise ValueError(f"{name} takes a name, such as a column's heading, but is a {type(value).__name__}.")
    return str(value).strip()


def several(convert: Converter) -> Converter:
    """A list, for which one entry may stand."""

    def convert_all(value: Any, name: str) -> list[Any]:
        is_list = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
        return [convert(entry, name) for entry in (value if is_list else [value])]

    return convert_all


def by_name(convert: Converter) -> Converter:
    def convert_all(value: Any, name: str) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise ValueError(f"{name} must be a dict of names and values, but is {value!r}.")
        return {str(key): convert(entry, f"{name}[{key!r}]") for key, entry in value.items()}

    return convert_all


def _learned(value: Any, name: str) -> list[str]:
    return [part.strip() for entry in several(text)(value, name) for part in entry.split(",")]


OPTIONS: dict[str, Converter] = {
    "accuracy": real, "orders": several(whole), "samples": whole, "seed": whole, "tolerance": real,
    "max_sweeps": whole, "estimate_error": switch, "full_covariance": switch,
}

# What the host's operations take besides, and the properties of ModelDescription.
SETTINGS: dict[str, Converter] = {
    "quantile": real, "tails": text, "gradient": switch, "draws": whole,
    "beta": real, "structure": text, "effort": whole, "exact": switch, "epsilon": switch,
    "loo": switch, "cases": whole, "seed": whole, "order": whole, "format": text,
    "target": label, "features": several(label), "ignore": several(label), "categorical": several(label),
    "weights": label, "missing": text, "standardize": switch, "parameters": by_name(real), "learn": _learned,
    "levels": several(label), "positive": label, "kernel": text, "lengthscale": several(real), "amplitude": real,
    "ard": switch, "prior_mean": real, "inducing": whole, "formula": text, "parameter_formula": text,
    "prior_sd": real, "group_sd": by_name(real),
    "objective": text, "hyperparameters": text, "prior": by_name(text), "level": real, "precision_weights": label,
    "bind": by_name(label), "means": text, "combinations": several(text), "residuals": switch, "population": switch,
    "mean_intervals": switch,
}


def settings(**given: Any) -> dict[str, Any]:
    """The arguments that are not None, under the host's keys."""
    return _converted(given, SETTINGS)


def inference_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options that every model takes."""
    for name in given:
        if name not in OPTIONS:
            guess = "".join(f" Did you mean {near!r}?" for near in difflib.get_close_matches(name, OPTIONS, 1))
            guess = " The likelihood is given as factor." if name in ("family", "likelihood") else guess
            raise WrongType(f"There is no argument {name!r}.{guess} Every model takes {', '.join(OPTIONS)}.")
    return _converted(given, OPTIONS)


def _converted(given: Mapping[str, Any], converters: dict[str, Converter]) -> dict[str, Any]:
    return {_camel(name): converters[name](value, name) for name, value in given.items() if value is not None}


def _camel(name: str) -> str:
    first, *others = name.split("_")
    return first + "".join(word.title() for word in others)
