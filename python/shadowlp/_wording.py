"""Puts the command's messages in Python's terms: frames for scratch files, and keywords for flags."""

import re
from collections.abc import Mapping

from ._options import keyword_of, keywords

_ASSIGNMENT = re.compile(r"--(?:set|data) (?P<name>\w+(?:\[[^\]]*\])?)(?:=.*?)?(?=: )")
_HELP = re.compile(r"shadowlp (\w+) --help")
_RECORDED = re.compile(r"--(?:set|data)=(?P<name>\w+(?:\[[^\]]*\])?)=")
_FLAG = re.compile(
    r"""(?<![\w-]) (?P<flag> --[a-z]+ (?:-[a-z]+)* )
    (?: =
      | [ ] (?P<path> \w+\.(?:csv|json)\b )
      | [ ] (?P<value> '[^']*' | [A-Z]+\b(?![=.]) | \d(?:[\d.]|e-?)*\b ) )?""",
    re.VERBOSE,
)


def entry(name: str) -> str:
    """Spell a model's datum as the user assigned it."""
    return f'model["{name}"]'


def rename(text: str, aliases: Mapping[str, str]) -> str:
    """Replace each file's name by what the user calls it."""
    if not aliases:
        return text
    names = "|".join(map(re.escape, sorted(aliases, key=len, reverse=True)))
    return re.sub(rf"(?<![\w/.-])(?:{names})(?!\w)", lambda match: aliases[match[0]], text)


def reword(text: str, aliases: Mapping[str, str]) -> str:
    text = _ASSIGNMENT.sub(lambda match: entry(match["name"]), text)
    text = _RECORDED.sub(lambda match: entry(match["name"]) + "=", text)
    text = _HELP.sub(r"help(Model.\1)", text)
    return rename(_FLAG.sub(_as_keyword, text), aliases)


def _as_keyword(match: re.Match[str]) -> str:
    keyword, value = keyword_of(match["flag"]), f'"{match["path"]}"' if match["path"] else match["value"]
    if not any(keyword in known for known in keywords().values()):
        return match[0]
    if keyword in ("set", "data"):
        return "model[...]" + (f" {value}" if value else "")
    return f"{keyword}={value or ''}"
