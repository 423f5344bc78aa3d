"""Frames and arrays as the host's columns: numbers, words or dates, with NaN for a missing cell."""

from __future__ import annotations

import datetime
import numbers
import os
from typing import Any, Dict, Mapping, Sequence

import numpy as np

from ._arguments import array, dense, label

Column = Dict[str, Any]


def table(data: Any) -> dict[str, Any]:
    """How a request gives a frame, a dict of columns, a structured array or a file."""
    if isinstance(data, (str, os.PathLike)):
        return {"path": os.fspath(data)}
    named = named_columns(data)
    if named is None:
        raise ValueError(f"data must be a data frame, a dict of columns or a path, but is a {type(data).__name__}.")

    # A formula may never mention a column of odd objects, so that is no fault.
    return {"columns": [column(label(name), values, others_are_words=True) for name, values in named]}


def named_columns(data: Any) -> list[tuple[Any, Any]] | None:
    """The heading and the values of each column; None if the data have no headings."""
    if isinstance(data, Mapping) or hasattr(data, "iloc") and hasattr(data, "columns"):
        return list(data.items())
    names = getattr(data, "column_names", None) or getattr(data, "columns", None)
    names = data.dtype.names if isinstance(data, np.ndarray) else names
    return None if names is None else [(name, data[name]) for name in names]


def column(name: str, values: Any, *, others_are_words: bool = False) -> Column:
    """One column. pandas' categories are words in their own order, a duration is in days, and a zone becomes UTC."""
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        values = getattr(values, "dt", values).tz_convert(None)
    elif type(dtype).__name__ == "PeriodDtype":
        values = values.dt.to_timestamp()
    is_categorical = hasattr(dtype, "categories")
    if isinstance(values, (list, tuple)):
        values = np.fromiter(values, object, len(values))  # NumPy would spell a missing cell as the word nan.
    cells = dense(values.astype(object) if is_categorical else values, name)
    if cells.ndim != 1:
        raise ValueError(f"The column {name!r} must be one-dimensional, but has the shape {cells.shape}.")
    if cells.dtype.kind == "M":
        return _dates(name, cells)
    if cells.dtype.kind == "m":
        return {"name": name, "values": cells / np.timedelta64(1, "D")}
    if _has_long_wholes(cells):
        return {**words(name, cells.tolist()), "isDigits": True}
    if cells.dtype.kind in "fiu":
        return {"name": name, "values": array(cells, name)}

    entries = [None if is_missing(cell) else cell for cell in cells.tolist()]
    kinds = {type(cell) for cell in entries} - {type(None)}
    if is_categorical:
        return {**words(name, entries, getattr(dtype, "categories").tolist()), "isInOrder": True}
    if any(issubclass(kind, (str, bytes, bool, np.bool_)) for kind in kinds):
        return words(name, entries)
    if kinds and all(issubclass(kind, datetime.date) for kind in kinds):
        return _dates(name, np.array([_in_utc(cell) for cell in entries], "datetime64[us]"))
    if kinds == {datetime.time}:
        return {**words(name, entries), "isTimes": True}
    if others_are_words and not all(issubclass(kind, numbers.Number) for kind in kinds):
        return words(name, entries)
    return {"name": name, "values": array(np.array(entries, object), f"The column {name!r}")}


def words(name: str, cells: list[Any], first: Sequence[Any] = ()) -> Column:
    places = {word: place for place, word in enumerate(dict.fromkeys(map(str, first)))}
    spelled = (cell.decode() if isinstance(cell, bytes) else cell for cell in cells)
    codes = [np.nan if cell is None else places.setdefault(str(cell), len(places)) for cell in spelled]
    return {"name": name, "words": list(places), "values": np.array(codes, np.float64)}


def is_missing(cell: Any) -> bool:
    """None, NaN, and pandas' NA and NaT."""
    if isinstance(cell, (float, np.floating)):
        return bool(cell != cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def ordered_levels(values: Any) -> list[Any] | None:
    """The categories of an ordered pandas column, from lowest to highest."""
    dtype = getattr(values, "dtype", None)
    return list(dtype.categories) if dtype is not None and getattr(dtype, "ordered", False) else None


def _has_long_wholes(cells: np.ndarray) -> bool:
    """Whether doubles would round some of these integers, which may be identifiers."""
    return cells.dtype.kind in "iu" and cells.size > 0 and max(-int(cells.min()), int(cells.max())) > 2**53


def _in_utc(cell: Any) -> Any:
    is_zoned = getattr(cell, "tzinfo", None) is not None
    return cell.astimezone(datetime.timezone.utc).replace(tzinfo=None) if is_zoned else cell


def _dates(name: str, cells: np.ndarray) -> Column:
    microseconds = (cells.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "us")
    return {"name": name, "isDates": True, "values": microseconds}
