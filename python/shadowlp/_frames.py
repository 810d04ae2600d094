"""Lays the lines of a result out as pandas objects."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from ._documents import Atom, Lines

_SUBSCRIPTED = re.compile(r"([^\[(]+)(?:\[(.*)\]|\((.*)\))", re.DOTALL)  # an LP file has parentheses
_WHOLE = r"0|-?[1-9]\d{0,17}"
_FRACTION = r"-?(0|[1-9]\d*)\.\d*[1-9]"


def families(*tables: Lines) -> list[str]:
    return list(dict.fromkeys(split(full)[0] for lines in tables for full in lines))


def family(
    lines: Lines, name: str, periods: pd.Index, subscripts: Mapping[str, list[str]]
) -> pd.Series | pd.DataFrame | Atom:
    """Pick one line, or all of a family. The subscripts are of the names in which a member holds a comma."""
    if name in lines:
        line = lines[name]
        return _series(line, periods).rename(name) if isinstance(line, list) else line
    members = {full: line for full, line in lines.items() if split(full)[0] == name}
    index = _members([subscripts.get(full) or (split(full)[1] or "").split(",") for full in members])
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


def labelled(texts: Sequence[str]) -> pd.Index:
    """Make numbers of some labels, if all are plain ones: 007 is a code."""
    if all(re.fullmatch(_WHOLE, text) for text in texts):
        return pd.Index([int(text) for text in texts], dtype="int64")
    if all(re.fullmatch(f"{_WHOLE}|{_FRACTION}", text) for text in texts):
        return pd.Index([float(text) for text in texts])
    return pd.Index(list(texts))


def _series(line: list[Atom], periods: pd.Index) -> pd.Series:
    has_text = any(isinstance(value, str) for value in line)
    return pd.Series(line, index=periods, dtype=None if has_text else float)


def _members(parts: Sequence[list[str]]) -> pd.Index:
    if len({len(part) for part in parts}) > 1 or len(parts[0]) == 1:  # an LP file's names may differ so
        return labelled([",".join(part) for part in parts])
    return pd.MultiIndex.from_arrays([labelled(level) for level in zip(*parts, strict=True)])
