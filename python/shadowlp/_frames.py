"""Lays the lines of a result out as pandas objects."""

import re
from collections.abc import Sequence

import pandas as pd

from ._documents import Atom, Lines

_SUBSCRIPTED = re.compile(r"([^\[(]+)(?:\[(.*)\]|\((.*)\))")  # an LP file has parentheses
_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}")
_FREQUENCIES = {"M": r"\d{4}-(0[1-9]|1[0-2])", "Q": r"\d{4}-Q[1-4]"}
_DATE = r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?"


def period_index(labels: Sequence[str]) -> pd.Index:
    """Make months, quarters, dates and numbers what they are in pandas, so that they align with the user's data."""
    for frequency, pattern in _FREQUENCIES.items():
        if labels and all(re.fullmatch(pattern, label) for label in labels):
            return pd.PeriodIndex(list(labels), freq=frequency, name="period")
    if labels and all(re.fullmatch(_DATE, label) for label in labels):
        return pd.DatetimeIndex(list(labels), name="period")
    return _labels(labels).rename("period")


def families(*tables: Lines) -> list[str]:
    return list(dict.fromkeys(split(full)[0] for lines in tables for full in lines))


def family(lines: Lines, name: str, periods: pd.Index) -> pd.Series | pd.DataFrame | Atom:
    """Pick one line, or all of a family."""
    if name in lines:
        line = lines[name]
        return _series(line, periods).rename(name) if isinstance(line, list) else line
    members = {split(full)[1] or "": line for full, line in lines.items() if split(full)[0] == name}
    index = _members(list(members))
    timed = [_series(line, periods) for line in members.values() if isinstance(line, list)]
    if timed:
        return pd.concat(timed, axis="columns").set_axis(index, axis="columns")
    return pd.Series(list(members.values()), index=index, name=name)


def long(lines: Lines, periods: pd.Index) -> pd.DataFrame:
    """Give a row for each value. What is decided once has no period."""
    rows: list[tuple[str, str | None, object, Atom]] = []
    labels = list(periods)
    for full, line in lines.items():
        name, member = split(full)
        cells = zip(labels, line, strict=True) if isinstance(line, list) else [(None, line)]
        rows += [(name, member, period, value) for period, value in cells]
    frame = pd.DataFrame(rows, columns=["name", "member", "period", "value"])
    return frame.astype({"period": "Int64"}) if periods.dtype == "int64" else frame


def split(full: str) -> tuple[str, str | None]:
    """Split `make[chair]` into its family and its member."""
    match = _SUBSCRIPTED.fullmatch(full)
    return (match[1], match[2] or match[3]) if match else (full, None)


def _series(line: list[Atom], periods: pd.Index) -> pd.Series:
    has_text = any(isinstance(value, str) for value in line)
    return pd.Series(line, index=periods, dtype=None if has_text else float)


def _members(members: Sequence[str]) -> pd.Index:
    parts = [member.split(",") for member in members]
    if len({len(part) for part in parts}) > 1 or len(parts[0]) == 1:  # if they differ, a text holds a comma
        return _labels(members)
    return pd.MultiIndex.from_arrays([_labels(level) for level in zip(*parts, strict=True)])


def _labels(texts: Sequence[str]) -> pd.Index:
    if all(_WHOLE.fullmatch(text) for text in texts):
        return pd.Index([int(text) for text in texts], dtype="int64")
    return pd.Index(list(texts))
