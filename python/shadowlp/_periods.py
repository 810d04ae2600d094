"""Turns the labels of a result's periods into an index that aligns with the user's data."""

import re
from collections.abc import Iterable, Sequence
from datetime import timedelta, timezone
from typing import TypeAlias

import pandas as pd

from ._frames import labelled

Calendar: TypeAlias = pd.PeriodIndex | pd.DatetimeIndex

_SPELLINGS = {
    "Y": r"[12]\d{3}",
    "Q": r"\d{4}-Q[1-4]",
    "M": r"\d{4}-(0[1-9]|1[0-2])",
    "D": r"\d{4}-\d\d-\d\d",
    "s": r"\d{4}-\d\d-\d\d \d\d:\d\d(:\d\d)?",
}


def calendars_of(value: object) -> list[Calendar]:
    """Find the dates among a value's labels, or in a column of a table."""
    found: list[pd.Index] = []
    if isinstance(value, pd.Series | pd.DataFrame):
        found += [axis.get_level_values(level) for axis in value.axes for level in range(axis.nlevels)]
    if isinstance(value, pd.DataFrame):
        found += [pd.Index(column) for _, column in value.items()]
    if isinstance(value, dict):
        found += [pd.Index(list(value)), *(index for inner in value.values() for index in calendars_of(inner))]
    return [index.dropna().unique().sort_values() for index in found if isinstance(index, Calendar)]


def period_index(labels: Sequence[str], calendars: Iterable[Calendar]) -> pd.Index:
    """Follow the first of the user's calendars that fits, or else make the labels what they are in pandas."""
    fitting = (unit for unit, pattern in _SPELLINGS.items() if all(re.fullmatch(pattern, text) for text in labels))
    unit = next(fitting, None) if labels else None
    if unit is None:
        return labelled(labels).rename("period")
    for calendar in calendars:
        index = _following(calendar, list(labels), unit)
        if len(index) == len(labels) and index.is_unique:
            return index.rename("period")
    if unit == "Y":
        return labelled(labels).rename("period")
    spans = pd.PeriodIndex(list(labels), freq=unit, name="period")
    return spans if unit in "QM" else spans.to_timestamp()


def _following(calendar: Calendar, labels: list[str], unit: str) -> pd.Index:
    if isinstance(calendar, pd.PeriodIndex):
        return pd.PeriodIndex(labels, freq=calendar.freqstr)
    if unit == "D" or (unit == "s" and calendar.tz is None):
        return pd.DatetimeIndex(labels).tz_localize(calendar.tz)
    if unit == "s":  # the labels stay on the clock of the first period, whatever summer time does
        clock = timezone(calendar[0].utcoffset() or timedelta())
        return pd.DatetimeIndex(labels).tz_localize(clock).tz_convert(calendar.tz)
    # A label names a month or more, for which the user has some day of it.
    spans, local = pd.PeriodIndex(labels, freq=unit), calendar.tz_localize(None)
    regular = pd.infer_freq(local) if len(local) > 2 else None
    step = regular or ("ME" if local.is_month_end.all() else "MS")
    days = local.union(pd.date_range(local[-1], spans[-1].end_time, freq=step))
    return days[pd.DatetimeIndex(days).to_period(unit).isin(spans)].tz_localize(calendar.tz)
