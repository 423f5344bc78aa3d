"""A fitted model of a table, which lives in the host and pickles as the text of a saved model."""

from __future__ import annotations

import os
import threading
from pathlib import Path
from typing import Any

import numpy as np

from ._calls import Handle, call, warn
from ._results import Result, values_of


class Model:
    def __init__(self, text: str | None = None) -> None:
        self._text = text
        self._handle: Handle | None = None
        self._lock = threading.Lock()

    @classmethod
    def fit(cls, operation: str, request: dict[str, Any]) -> tuple[Model, dict[str, Any]]:
        """The model, and the values of its result."""
        model = cls()
        model._handle = Handle()
        found = values_of(call(operation, {**request, "model": model._handle}))
        if "rows" in found:
            found["rows"] = found["rows"].astype(int)
        return model, found

    def forecast(self, table: dict[str, Any], renamed: dict[str, str] | None = None) -> Result:
        return Result(values_of(call("predict", {**table, "model": self._loaded(), "renamed": renamed})))

    def ask(self, questions: dict[str, Any]) -> Result:
        return Result(values_of(call("ask", {**questions, "model": self._loaded()})))

    @staticmethod
    def compare(models: dict[str, Model]) -> Result:
        named = [{"name": name, "model": model._loaded()} for name, model in models.items()]
        return Result(values_of(call("compare", {"models": named})))

    def text(self) -> str:
        if self._text is None:
            self._text = call("save", {"model": self._handle})["text"]
        return str(self._text)

    def save(self, path: str | os.PathLike[str]) -> None:
        """The file appears whole or not at all."""
        text, draft = self.text(), Path(f"{os.fspath(path)}.{os.getpid()}.{threading.get_ident()}")
        try:
            draft.write_text(text, "utf-8")
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.text(),)

    def _loaded(self) -> Handle:
        """Reading a saved model repeats its last solve, so a process that only passes it on does not read it."""
        with self._lock:
            if self._handle is None:
                handle = Handle()
                call("load", {"text": self._text, "model": handle})
                self._handle = handle
            return self._handle


def expected_target(forecast: Result) -> np.ndarray:
    """The mean of y at each row. Where noise has none, as Cauchy's, it is the latent mean, which y is centred on."""
    if "response" not in forecast:
        if "probability" in forecast:
            return forecast.probability
        if not forecast.is_noise:
            warn("The likelihood is no distribution of y, or lacks a parameter, so the latent function is predicted.")
        return forecast.mean
    mean = forecast.response.mean
    if forecast.is_noise:
        return np.where(np.isnan(mean), forecast.mean, mean)
    if np.any(np.isnan(mean) & ~np.isnan(forecast.response.lower)):
        warn("Some predictions are NaN: the tails of y are too heavy there for its mean to be computed.")
    return mean
