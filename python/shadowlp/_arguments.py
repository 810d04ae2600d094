"""Turns a model's data, and the keywords of a call, into the flags and the files of a job."""

import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd

from . import _data
from ._documents import Declaration
from ._errors import ModelError
from ._job import Job
from ._options import described, flag_of, is_repeatable
from ._periods import calendars_of
from ._progress import is_watched
from ._wording import entry

_HANDLED_APART = ("set", "data", "out", "progress")
_LONGEST_FLAG = 30_000  # Windows allows a command line of 32,767 characters


@runtime_checkable
class Savable(Protocol):
    """A result, which can stand for a file that it would save."""

    def _content(self, ending: str) -> bytes: ...


def add_data(job: Job, name: str, value: object, declared: Declaration | None) -> None:
    """Give a job a value for a name. Without a declaration, the command judges the name."""
    try:
        _add_data(job, name, value, declared)
    except ModelError as error:
        error.file = error.file or entry(name)
        raise


def _add_data(job: Job, name: str, value: object, declared: Declaration | None) -> None:
    # Some file systems cannot tell "cost" from "COST".
    stem = "data-" + re.sub(r"[A-Z]", r"+\g<0>", re.sub(r"\W", "_", name))
    kind = declared["kind"] if declared else None
    is_series = declared is not None and kind == "param" and declared["timed"]
    if isinstance(value, PathLike):
        job.flags.append(f"--data={name}={job.attach_file(stem, Path(value))}")
    elif declared and is_series and not declared["indices"] and isinstance(value, Real):
        _add_data(job, name, [value] * declared.get("repeat", 1), declared)
    elif _data.is_scalar(value) or not isinstance(value, Iterable):
        if is_series or kind == "set":
            raise ModelError(f"{value!r} is a single value", "give a list, a Series, a DataFrame or a pathlib.Path")
        _add_setting(job, name, value)
    elif declared and (kind == "set" or is_series or (kind == "param" and _has_labels(value))):
        write = _data.set_csv if kind == "set" else _data.parameter_csv
        job.flags.append(f"--data={name}={job.attach_frame(stem + '.csv', write(declared, value), entry(name))}")
        job.calendars += calendars_of(value) if is_series else []
    elif declared and declared["indices"] and isinstance(value, Mapping | pd.Series | pd.DataFrame):
        for member, start in value.items():
            _add_setting(job, _data.subscripted(name, member), start)
    else:
        _add_setting(job, name, value)


def _has_labels(value: object) -> bool:
    return isinstance(value, Mapping | pd.Series | pd.DataFrame)


def _add_setting(job: Job, name: str, value: object) -> None:
    text = _data.literal(value)
    if len(text) > _LONGEST_FLAG:
        raise ModelError("the list is too long", "give a Series or a DataFrame, with the members as its labels")
    job.flags.append(f"--set={name}={text}")


def add_keywords(job: Job, command: str, options: Mapping[str, object]) -> None:
    """Give a job the flag of each keyword, but for those that the caller sees to."""
    for keyword, value in options.items():
        flag = described(command, keyword)
        if value is None or value is False or value is np.False_ or keyword in _HANDLED_APART:
            continue
        is_many = not (_data.is_scalar(value) or isinstance(value, pd.DataFrame | Savable))
        if is_many and not is_repeatable(flag):
            raise TypeError(f"{keyword}= takes one value, not {type(value).__name__}")
        items = _items(value) if is_many and isinstance(value, Iterable) else [value]
        for number, item in enumerate(items, start=1):
            if flag["is_file"]:
                job.flags.append(f"{flag_of(keyword)}={attach(job, keyword, item, f'{keyword}-{number}')}")
            elif keyword == "trace" and item is True:  # which has a value of its own if it is given none
                job.flags.append(flag_of(keyword))
            else:
                job.flags.append(f"{flag_of(keyword)}={_text(item)}")


def _items(values: Iterable[object]) -> Iterable[object]:
    if isinstance(values, Mapping | pd.Series):
        return [f"{name}={_data.literal(item)}" for name, item in values.items()]
    return values


def add_progress(job: Job, is_wanted: object) -> None:
    """Ask for progress even if it is not shown: the program then ends, of a broken pipe, if Python is killed."""
    job.flags.append("--progress")
    job.shows_progress = is_watched() if is_wanted is None else bool(is_wanted)


def attach(job: Job, keyword: str, value: object, stem: str) -> str:
    """Give a job the file that a path, a frame or a result stands for, and return its name."""
    if isinstance(value, str | PathLike):
        return job.attach_file(stem, Path(value))
    if isinstance(value, pd.DataFrame):
        return job.attach_frame(stem + ".csv", _data.frame_csv(value), f"the frame in {keyword}=")
    if isinstance(value, Savable):
        ending = ".csv" if keyword in ("state", "draws") else ".json"
        return job.attach(stem + ending, value._content(ending), f"the result in {keyword}=")
    raise TypeError(f"{keyword}= takes a path, a DataFrame or a result, not {type(value).__name__}")


def _text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")  # a time cannot have an exponent
    if isinstance(value, pd.Period) and value.freqstr.startswith("Q"):
        return value.strftime("%F-Q%q")
    if isinstance(value, pd.Period) and value.freqstr.startswith("W"):
        return str(value.start_time.date())
    if isinstance(value, pd.Timestamp) and value == value.normalize():
        return str(value.date())
    return str(value)
