"""One call of the host: JSON each way, with the arrays beside it in memory."""

from __future__ import annotations

import ctypes
import itertools
import json
import os
import sys
import threading
import warnings
import weakref
from typing import Any, Callable

import numpy as np

from . import _runtime

ERRORS = {"input": ValueError, "file": OSError, "memory": MemoryError, "cancelled": KeyboardInterrupt}

# Waiting in steps lets Ctrl-C through where a lock cannot be interrupted, or another thread took the signal.
WAIT_SECONDS = 0.1

# After Ctrl-C, a step that cannot be stopped at once is left to end in the background.
GRACE_SECONDS = 1.0

_numbers = itertools.count(1)


class WickWarning(UserWarning):
    """A note on a result, or on what Wick had to decide about the data."""


class Handle:
    """The number of an object in the host, which lives as long as this does."""

    def __init__(self) -> None:
        self.number = next(_numbers)
        weakref.finalize(self, _runtime.release, self.number).atexit = False


def call(operation: str, arguments: dict[str, Any], *, quick: bool = False) -> dict[str, Any]:
    """Runs an operation, and returns its result. Ctrl-C waits for the end of a quick one, which saves a thread."""
    runtime, number = _runtime.runtime(), next(_numbers)

    # This holds the arguments, so their memory stays valid even if the caller stops waiting.
    def exchange() -> dict[str, Any]:
        request = json.dumps({"operation": operation, **arguments}, default=_reference, ensure_ascii=False).encode()
        sizes = (ctypes.c_int64 * 2)()
        try:
            if runtime.call(number, request, len(request), sizes) != 0:
                raise MemoryError("The problem does not fit in this machine's memory.")
            text, numbers = ctypes.create_string_buffer(sizes[0]), np.empty(sizes[1])
            runtime.read(number, text, numbers.ctypes.data)
        finally:
            runtime.release(number)
        return json.loads(text.raw, object_hook=lambda entry: _array(entry, numbers) if "$start" in entry else entry)

    if quick or threading.current_thread() is not threading.main_thread():
        reply = exchange()
    else:
        reply = _interruptibly(exchange, lambda: runtime.cancel(number))
    if "error" in reply:
        raise ERRORS.get(reply["error"], RuntimeError)(reply["message"])
    for message in reply["warnings"]:
        warn(message)
    return reply["result"]


def warn(message: str, category: type[Warning] = WickWarning) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _interruptibly(work: Callable[[], dict[str, Any]], cancel: Callable[[], None]) -> dict[str, Any]:
    """Python handles signals only between its own instructions, so the work goes to another thread."""
    outcome: list[Any] = []
    done = threading.Lock()
    done.acquire()

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as failure:
            outcome.append(failure)
        done.release()

    try:
        threading.Thread(target=run, name="wick", daemon=True).start()
        while not done.acquire(timeout=WAIT_SECONDS):
            pass
    except BaseException:
        if not outcome:
            cancel()
            done.acquire(timeout=GRACE_SECONDS)
        raise
    if isinstance(outcome[0], BaseException):
        raise outcome.pop()
    return outcome[0]


def _reference(value: Any) -> Any:
    if isinstance(value, Handle):
        return value.number
    if isinstance(value, np.ndarray) and value.dtype == np.float64 and value.flags.c_contiguous:
        return {"address": value.ctypes.data, "shape": value.shape}
    raise TypeError(f"{value!r} cannot be sent to the host.")


def _array(entry: dict[str, Any], numbers: np.ndarray) -> np.ndarray:
    return np.ndarray(entry["$shape"], np.float64, numbers, entry["$start"] * numbers.itemsize)
