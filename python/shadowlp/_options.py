"""The keywords, which are the command's flags with _ for -, and after a word that Python reserves."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from difflib import get_close_matches
from keyword import iskeyword
from os import PathLike
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

import pandas as pd

if TYPE_CHECKING:
    from ._results import Result

FilePath: TypeAlias = str | PathLike[str]
Scalar: TypeAlias = float | str
Data: TypeAlias = Scalar | PathLike[str] | Iterable[object]
Table: TypeAlias = FilePath | pd.DataFrame
Stored: TypeAlias = "FilePath | Result"


class Limits(TypedDict, total=False):
    time_limit: float | str | timedelta | None
    max_memory: str | None


class Shape(Limits, total=False):
    """What shapes the problem that a file gives."""

    horizon: int | None
    set: Mapping[str, Data] | None
    data: Mapping[str, Table] | None
    given: Mapping[str, Scalar] | None
    with_: str | Iterable[str] | None
    from_: int | str | pd.Period | None
    state: "Table | Result | list[Table | Result] | None"
    hold_after: int | str | pd.Period | None
    threads: int | None
    normalize: bool
    relax: bool
    discount: float | None
    cycle: int | None
    time: FilePath | None
    start: Scalar | None
    maximize: bool
    minimize: bool
    axes: Literal["sas", "ass"] | None


class Sampling(TypedDict, total=False):
    periods: int | None
    paths: int | None
    seed: int | None
    out: FilePath | list[FilePath] | None


class Simulating(Limits, Sampling, total=False):
    draws: Table | None
    threads: int | None


class Solving(Shape, Sampling, total=False):
    tol: float | None
    max_horizon: int | None
    method: Literal["auto", "simplex"]
    trace: bool | Literal["stages", "pivots"]
    progress: bool
    extendable: bool
    resume: "Stored | None"


class Comparing(Solving, total=False):
    mean: bool


class Checking(Shape, total=False):
    show: str | Iterable[str] | None


class Exporting(Shape, total=False):
    close: Literal["lower", "upper"] | None
    negate: bool


class Sweeping(Solving, total=False):
    cases: Table | None
    shard: str | None
    restart: bool


KEYWORDS = frozenset().union(
    *(options.__optional_keys__ for options in (Simulating, Comparing, Checking, Exporting, Sweeping))
)


def flag_of(keyword: str) -> str:
    return "--" + keyword.rstrip("_").replace("_", "-")


def keyword_of(flag: str) -> str:
    name = flag.removeprefix("--").replace("-", "_")
    return name + "_" if iskeyword(name) else name


def refuse_unknown(method: str, given: Iterable[str], known: frozenset[str]) -> None:
    for keyword in given:
        if keyword not in known:
            near = get_close_matches(keyword, known, n=1, cutoff=0.75)
            hint = f"did you mean {near[0]!r}?" if near else f'to give the model data, write model["{keyword}"] = ...'
            raise TypeError(f"{method}() has no keyword {keyword!r}; {hint}")
