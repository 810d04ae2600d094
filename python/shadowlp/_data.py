"""Writes Python's values as the command reads them: as literals, or as CSV files."""

import csv
import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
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
    if isinstance(value, Real | Decimal) and not math.isnan(value):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, Mapping | pd.DataFrame | set | frozenset):
        return "[" + ", ".join(map(literal, value)) + "]"
    raise ModelError(f"cannot use {value!r} as a value", "give a number, a text or a list of them")


def subscripted(name: str, member: object) -> str:
    parts = member if isinstance(member, tuple) else (member,)
    return f"{name}[{','.join(map(str, parts))}]"


def set_csv(declared: Declaration, members: Iterable[object]) -> bytes:
    """Write a set, with a row for each member."""
    headers = declared.get("columns", [declared["name"]])
    if isinstance(members, pd.DataFrame):
        frame = members[headers] if set(headers) <= set(members.columns) else members
    else:
        # Python's sets have no order that lasts from one run to the next.
        listed = sorted(members, key=str) if isinstance(members, set | frozenset) else list(members)
        frame = pd.DataFrame([member if isinstance(member, tuple | list) else (member,) for member in listed])
    if not frame.empty and frame.shape[1] != len(headers):
        raise ModelError(
            f"the members have {frame.shape[1]} parts, but the model reads {len(headers)}",
            'declare a set of tuples with a column for each part, as in from "arcs.csv" column "from", "to"',
        )
    if frame.isna().any(axis=None):
        raise ModelError("a member is missing", "drop it, as with dropna()")
    # Without quotes, a single column would be split at any ; or | in its texts.
    return _csv(frame.astype(str).rename(columns=dict(zip(frame, headers, strict=False))), index=False, quotes_all=True)


def parameter_csv(declared: Declaration, values: Iterable[object]) -> bytes:
    """Write a parameter in one of the layouts of docs/data.md."""
    header = declared.get("columns", [declared["name"]])[0]
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1 and not declared["indices"]:
        values = values.iloc[:, 0]
    if isinstance(values, pd.DataFrame):
        is_matrix = declared["indices"] and all(map(pd.api.types.is_numeric_dtype, values.dtypes))
        if not (is_matrix and "columns" in declared and header not in values):
            return frame_csv(values)
        values = _stacked(values, declared["timed"])  # since the model asks for a column by name
    series = _series(values, declared["indices"], declared["timed"])
    names = [None if name == header else name for name in series.index.names]
    return _csv(series.rename_axis(names).to_frame(header), index=True)


def _stacked(frame: pd.DataFrame, is_timed: bool) -> pd.Series:
    if is_timed and _counts_rows(frame.index):
        frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="t"))
    return pd.Series(frame.stack(list(range(frame.columns.nlevels)), future_stack=True))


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


def _csv(frame: pd.DataFrame, *, index: bool, quotes_all: bool = False) -> bytes:
    if frame.empty:
        raise ModelError("it is empty", "give at least one value")
    frame = frame.rename(index=_plain_label, columns=_plain_label) if _has_weeks(frame) else frame.copy()
    for position, (_, column) in enumerate(frame.items()):
        # The command would take True for a text, and could take a Decimal's 1.250 for a thousand.
        if pd.api.types.infer_dtype(column) in ("boolean", "decimal"):
            frame.isetitem(position, column.astype("Float64").array)
    if quotes_all:
        return frame.to_csv(index=index, lineterminator="\n", quoting=csv.QUOTE_ALL).encode()
    return frame.to_csv(index=index, lineterminator="\n").encode()


def _has_weeks(frame: pd.DataFrame) -> bool:
    levels = (axis.get_level_values(level) for axis in frame.axes for level in range(axis.nlevels))
    return any(isinstance(level, pd.PeriodIndex) and level.freqstr.startswith("W") for level in levels)


def _plain_label(label: Hashable) -> Hashable:
    """Name a week by its first day, where pandas would write two dates."""
    return label.start_time if isinstance(label, pd.Period) else label
