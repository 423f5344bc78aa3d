"""Likelihoods in the factor language."""

from __future__ import annotations

import os
from typing import Any, Mapping, Union

from ._arguments import settings
from ._calls import call
from ._results import Result, Text, values_of


class Check(Result):
    """What `Factor.check` found: `passed`, `notes`, and `laws`, each with a `counterexample` if it failed.

    It is true if every law held.
    """

    def __bool__(self) -> bool:
        return bool(self.passed)

    def __repr__(self) -> str:
        lines = [f"The factor {self.factor} {'passes' if self.passed else 'fails'} its check"]
        for law in self.laws:
            lines.append(f"  ok      {law.law} ({law.cases} cases)" if law.passed else f"  FAILED  {law.law}")
            if not law.passed:
                found = law.counterexample
                lines.append(f"          mean={found.mean}, variance={found.variance}, parameters={found.parameters}")
                lines.append(f"          {found.problem}")
        return "\n".join([*lines, *self.notes])


class Factor:
    """A likelihood, compiled from its formula. Give it to an estimator, to `glm` or to `solve`.

    Parameters
    ----------
    text : str or path
        The text of a factor file, such as "factor mine\\nparam y\\ndensity = exp(-abs(y - x)) / 2"; or the path of
        one, or the name of a factor that Wick has.

    Attributes
    ----------
    name : str
    text : str
    parameters : dict
        Each parameter's default, or None.
    """

    def __init__(self, text: str | os.PathLike[str]) -> None:
        found = values_of(call("factor", factor_arguments(text, "text")))
        self.name: str = found["name"]
        self.text: str = found["source"]
        self.parameters: dict[str, float | None] = found["parameters"]
        self._arguments = {"factor": self.name} if found["is_named"] else {"source": self.text}

    def check(self, *, cases: int = 100, seed: int = 0, parameters: Mapping[str, float] | None = None) -> Check:
        """Tests the compiled code against the formula, on random cavities and the parameters that are not given."""
        given = settings(cases=cases, seed=seed, parameters=parameters or {})
        return Check(values_of(call("check", {**self._arguments, **given})))

    def derive(self, order: int = 4, format: str = "text") -> str:
        """The cumulants up to an order, as "text" or "latex"; or with "csharp", the generated code."""
        return Text(call("derive", {**self._arguments, **settings(order=order, format=format)})["source"])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factor) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        shown = [name if value is None else f"{name}={value:g}" for name, value in self.parameters.items()]
        return f"<Factor {self.name}({', '.join(shown)})>"


FactorLike = Union[Factor, str, "os.PathLike[str]"]


def factor_arguments(factor: Any, name: str) -> dict[str, str]:
    """How a request names a factor. No name or path has a line break, and every factor file has one."""
    if isinstance(factor, Factor):
        return factor._arguments
    if not isinstance(factor, (str, os.PathLike)):
        raise ValueError(f"{name} must be a Factor, or a factor's name, path or text, but is {factor!r}.")
    return {"source": factor} if isinstance(factor, str) and "\n" in factor else {"factor": os.fspath(factor)}
