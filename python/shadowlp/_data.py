"""Writes Python's values as the command reads them: as literals, or as CSV files."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real

import numpy as np
import pandas as pd

from ._documents import Declaration
from ._errors import ModelError


def is_scalar(value: object) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0


def literal(value: object) -> str:
    """Spell a number, a text or a nested list in the model language."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, str):
        quote = "'" if '"' in value else '"'
        if quote in value:
            raise ModelError(f"the text {value!r} has both kinds of quotes", "a text in a model can hold only one")
        return quote + value + quote
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real) and not math.isnan(value):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, Mapping | pd.DataFrame | set | frozenset):
        return "[" + ", ".join(map(literal, value)) + "]"
    raise ModelError(f"cannot use {value!r} as a value", "give a number, a text or a list of them")


def subscripted(name: str, member: object) -> str:
    parts = member if isinstance(member, tuple) else (member,)
    return f"{name}[{','.join(map(str, parts))}]"


def set_csv(declared: Declaration, members: Iterable[object]) -> bytes:
    """Write a set, with a row for each member."""
    if isinstance(members, pd.DataFrame):
        return _csv(members, index=False)
    # Python's sets have no order that lasts from one run to the next.
    listed = sorted(members, key=str) if isinstance(members, set | frozenset) else list(members)
    frame = pd.DataFrame([member if isinstance(member, tuple | list) else (member,) for member in listed])
    headers = declared.get("columns") or getattr(members, "names", [None])
    if len(headers) != frame.shape[1] or None in headers:
        name, parts = declared["name"], frame.shape[1]
        headers = [name] if parts == 1 else [f"{name} {part + 1}" for part in range(parts)]
    return _csv(frame.set_axis(headers, axis="columns"), index=False)


def parameter_csv(declared: Declaration, values: Iterable[object]) -> bytes:
    """Write a parameter in one of the layouts of docs/data.md."""
    if isinstance(values, pd.DataFrame):
        return frame_csv(values)
    header = declared.get("columns", [declared["name"]])[0]
    return _csv(_series(values, declared["indices"], declared["timed"]).to_frame(header), index=True)


def frame_csv(frame: pd.DataFrame) -> bytes:
    """Write a frame, without an index that only counts its rows. A bare matrix has members on both axes."""
    return _csv(frame, index=not _counts_rows(frame.index) or _counts_rows(frame.columns))


def _series(values: Iterable[object], indices: int, is_timed: bool) -> pd.Series:
    """Flatten what has some indices, and then perhaps periods, into a Series with a level for each."""
    if isinstance(values, pd.Series):
        series = values
    elif not isinstance(values, Mapping):
        listed = list(values)
        if indices > 0 or not all(map(is_scalar, listed)):
            raise ModelError("a list does not say which member a value is for", "give a DataFrame, or a dict by member")
        series = pd.Series(listed)
    elif values and not any(map(is_scalar, values.values())):
        series = pd.concat({key: _series(inner, indices - np.size(key), is_timed) for key, inner in values.items()})
    else:
        series = pd.Series(list(values.values()), index=pd.Index(list(values)))
        if is_timed and indices == 0 and series.index.dtype == "int64":
            series.index.name = "t"  # or they would pass for row numbers, and be taken in the dict's order
    if is_timed and _counts_rows(series.index):
        return series.set_axis(pd.RangeIndex(1, len(series) + 1, name="t"))
    return series


def _counts_rows(index: pd.Index) -> bool:
    return isinstance(index, pd.RangeIndex) and index.name is None and index.start == 0 and index.step == 1


def _csv(frame: pd.DataFrame, *, index: bool) -> bytes:
    if frame.empty:
        raise ModelError("it is empty", "give at least one value")
    if isinstance(frame.index, pd.PeriodIndex) and frame.index.freqstr.startswith("W"):
        frame = frame.set_axis(frame.index.start_time)  # pandas would write a week as two dates
    numbers = {column: int for column, kind in frame.dtypes.items() if kind == np.dtype(bool)}
    return frame.astype(numbers).to_csv(index=index, lineterminator="\n").encode()
