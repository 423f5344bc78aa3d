"""Results, whose attributes are the command's JSON keys in snake case."""

from __future__ import annotations

import functools
import re
from typing import Any, Iterator, Mapping

import numpy as np

# The keys of these objects are data, such as the names of parameters or the orders of terms.
DICTIONARIES = ("parameters", "terms", "thirdOrder", "draws")

# The numbers that are whole by nature.
COUNTS = {"sweeps", "site", "first", "second", "cases", "climbs", "agreeing", "inducing", "droppedRows", "imputedCells"}

# What a repr shows of a result with many keys.
HEADLINE = ("quantile", "probability", "complement", "log_z", "error_estimate", "verdict", "method", "mean", "variance")


class Result(Mapping[str, Any]):
    """Read-only values, as attributes or by key. Those of most results are:

    log_z             the best estimate of the log evidence, partition function or probability
    error_estimate    how far log_z may be from the truth
    verdict           "reliable" (within 0.1), "rough" (within 1) or "unreliable"
    mean, variance    the best estimates of each variable's moments
    log_z_ep, mean_ep, variance_ep    the same by plain EP
    method, converged, notes
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__["_values"] = dict(values)

    def __getattr__(self, name: str) -> Any:
        values = self.__dict__.get("_values", {})
        if name not in values:
            raise AttributeError(f"This result has no {name!r}. It has {', '.join(values)}.")
        return values[name]

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A result cannot be changed.")

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        name = type(self).__name__
        if "log_z" not in self or "verdict" not in self:
            return f"{name}({', '.join(f'{key}={_brief(value)}' for key, value in self.items())})"
        lines = [f"  {key:<16}{_brief(self[key])}" for key in HEADLINE if key in self]
        return "\n".join([name, *lines, f"  and {len(self) - len(lines)} more, which list(result) names"])


class Text(str):
    """A string that a prompt or a notebook shows as it reads."""

    def __repr__(self) -> str:
        return str(self)


def values_of(reply: dict[str, Any]) -> dict[str, Any]:
    """The host's keys in snake case, and its objects as results."""
    return {_snake(key): _value(key, value) for key, value in reply.items()}


def _value(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        if key in DICTIONARIES:
            return {int(name) if name.isdecimal() else name: _value("", entry) for name, entry in value.items()}
        return Result(values_of(value))
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_value(key, entry) for entry in value]

    # JSON writes the real number 1.0 as 1.
    return float(value) if type(value) is int and key not in COUNTS else value


@functools.lru_cache(maxsize=None)
def _snake(key: str) -> str:
    return re.sub("(?=[A-Z])", "_", key.replace("EP", "Ep")).lower()


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return " ".join(np.array2string(value, precision=4, threshold=6, edgeitems=2).split())
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
