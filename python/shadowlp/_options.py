"""The keywords, which are the command's flags with _ for -, and after a word that Python reserves."""

import json
import subprocess
from collections.abc import Iterable
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache
from keyword import iskeyword
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from ._documents import Flag
from ._program import PROGRAM

if TYPE_CHECKING:
    from ._results import Result

FilePath: TypeAlias = str | PathLike[str]
Data: TypeAlias = float | FilePath | Iterable[object]
Table: TypeAlias = FilePath | pd.DataFrame
Option: TypeAlias = "Data | timedelta | date | pd.Period | Result | None"

_OWN_FLAGS = ("json", "help", "output")  # which the package gives, or has no use for


@cache
def keywords() -> dict[str, dict[str, Flag]]:
    """Ask the program which keywords each command has."""
    commands: dict[str, dict[str, Flag]] = json.loads(subprocess.check_output([PROGRAM, "__flags"]))
    return {
        command: {keyword_of(name): flag for name, flag in flags.items() if name not in _OWN_FLAGS}
        for command, flags in commands.items()
    }


def flag_of(keyword: str) -> str:
    return "--" + keyword.rstrip("_").replace("_", "-")


def keyword_of(flag: str) -> str:
    name = flag.removeprefix("--").replace("-", "_")
    return name + "_" if iskeyword(name) else name


def is_repeatable(flag: Flag) -> bool:
    return flag["type"].endswith(("Array", "Slice"))


def described(command: str, keyword: str) -> Flag:
    known = keywords()[command]
    if keyword not in known:
        near = get_close_matches(keyword, known, n=1, cutoff=0.75)
        hint = f"did you mean {near[0]!r}?" if near else f'to give the model data, write model["{keyword}"] = ...'
        raise TypeError(f"{command}() has no keyword {keyword!r}; {hint}")
    return known[keyword]
