"""What a solve, a simulation and a comparison return."""

import html
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Generic, Self, TypeVar

import pandas as pd

from . import _arguments, _frames
from ._documents import Atom, Bounded, Compared, Decision, Estimate, Lines, Solved, Status
from ._errors import ModelError, warn
from ._files import check_target, paths_of, write_whole
from ._job import Job, is_below
from ._options import FilePath, Option
from ._periods import period_index
from ._wording import rename

# A run writes every format at once, since one that was stopped could not be repeated to write another.
REPORTS = {ending: "shadowlp-result" + ending for ending in (".json", ".csv", ".xlsx", ".html")}

_SUBSCRIPTS = "shadowlp-subscripts.json"

_FILE_FLAG = re.compile(r"--(?:state|time|data=[^=]+)=(.+)")

Document = TypeVar("Document", bound=Bounded)


class Text(str):
    """A text that a notebook or a prompt shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


class Findings(Generic[Document]):
    """A status, proved bounds on the optimum, and the reports.

    `lower` and `upper` are infinite where nothing is proved. `fields` is all of the command's JSON.
    """

    def __init__(self, job: Job, printed: str, files: Mapping[str, bytes]) -> None:
        self._job, self._files = job, files
        self.fields: Document = json.loads(printed)
        self.status: Status = self.fields["status"]
        self.reason: str | None = job.reword(self.fields.get("reason", "")) or None
        self.lower: float = _number(self.fields["lower"], -math.inf)
        self.upper: float = _number(self.fields["upper"], math.inf)
        self.assumptions: list[str] = self.fields["assumptions"]
        self.warnings: list[str] = [job.reword(warning) for warning in self.fields["warnings"]]

    @classmethod
    def _from_run(cls, job: Job, command: str, *arguments: str, out: object) -> Self:
        targets = paths_of(out)
        for path in targets:
            check_target(path, REPORTS, job.originals)
        outcome = job.run(command, *arguments, "--json", *(f"--out={name}" for name in REPORTS.values()))
        found = cls(job, outcome.printed, outcome.files)
        for path in targets:
            found.save(path)
        warn(found.warnings)
        return found

    def save(self, path: FilePath) -> None:
        """Write a `.json`, `.csv`, `.xlsx` or `.html` file, as the command's `--out` does."""
        path = Path(path)
        check_target(path, REPORTS, self._job.originals)
        content = self._content(path.suffix.lower())
        if path.suffix.lower() == ".csv" and path.exists() and len(content.splitlines()) <= 1:
            warn([f"{path} is left as it was, since this run has no plan to put in it"])
        else:
            write_whole(path, content)

    def _content(self, ending: str) -> bytes:
        content = self._files[REPORTS[ending]]
        if ending != ".html":
            return content
        aliases = {name: html.escape(self._job.aliases[name]) for name in self._job.frames}
        return rename(content.decode(), aliases).encode()

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles out of the notebook's.
        page = html.escape(self._content(".html").decode())
        style = "width: 100%; height: 40em; border: 0; resize: vertical"
        frame = f'<iframe sandbox title="Report" style="{style}" srcdoc="{page}"></iframe>'
        return f"<pre>{html.escape(repr(self))}</pre>{frame}"

    def _summary(self, figures: str) -> str:
        parts = [
            self.status if self.status in ("infeasible", "unbounded") else f"{self.status}, {figures}",
            self.reason,
        ]
        if self.assumptions:
            parts.append("assuming " + ", ".join(self.assumptions))
        return f"<{type(self).__name__}: {'; '.join(filter(None, parts))}>"


class Result(Findings[Solved]):
    """The answer to a model. Under chance, its plan and its prices are means over simulated paths."""

    @classmethod
    def _from_run(cls, job: Job, command: str, *arguments: str, out: object) -> Self:
        return super()._from_run(job, command, *arguments, f"--subscripts={_SUBSCRIPTS}", out=out)

    def __repr__(self) -> str:
        return self._summary(f"value {self.value:.12g}, proved within [{self.lower!r}, {self.upper!r}]")

    def __getitem__(self, name: str) -> pd.Series | pd.DataFrame | Atom:
        """Give a variable's or a `let`'s values, or a constraint's prices.

        That is a Series by period, or a DataFrame with a column for each member. What has no periods is
        a single value, or a Series by member.
        """
        return self._pick(name, self.fields["plan"], self.fields.get("prices", {}))

    def __iter__(self) -> Iterator[str]:
        """List the names that the result has values for."""
        return iter(_frames.families(self.fields["plan"], self.fields.get("prices", {})))

    @property
    def kind(self) -> str:
        """`lp`, `stochastic`, `mdp` or `finite`."""
        return self.fields["kind"]

    @property
    def value(self) -> float:
        """A value between the bounds, or NaN if there is none."""
        return _number(self.fields["value"], math.nan)

    @property
    def bias(self) -> float:
        """With `average=True`, what the plan comes to beyond its value per period, in all. Else NaN."""
        return _number(self.fields.get("bias"), math.nan)

    @property
    def gap(self) -> float:
        """The relative distance between the bounds."""
        return _number(self.fields["gap"], math.inf)

    @cached_property
    def periods(self) -> pd.Index:
        """The reported periods."""
        return period_index(self.fields["periods"], self._job.calendars)

    @property
    def plan(self) -> pd.DataFrame:
        """The variables and each `let`, in the columns `name`, `member`, `period` and `value`."""
        return _frames.long(self.fields["plan"], self.periods)

    @property
    def prices(self) -> pd.DataFrame:
        """The constraints' prices, laid out like the plan, each in the money of its own period."""
        return _frames.long(self.fields.get("prices", {}), self.periods)

    @property
    def bound_prices(self) -> pd.DataFrame:
        """The prices of the bounds at which variables sit, laid out like the plan."""
        return _frames.long(self.fields.get("bound_prices", {}), self.periods)

    @property
    def totals(self) -> pd.Series:
        """The discounted sum of each `let` over all periods or, with `average=True`, its mean per period."""
        return pd.Series(self.fields.get("totals", {}), dtype=float)

    @property
    def decision(self) -> Decision | None:
        """A decision process's first `action`, with its `regret` and its `ties`."""
        return self.fields.get("decision")

    @property
    def policy(self) -> pd.DataFrame | None:
        """A decision process's action and value, for each period and state."""
        policy = self.fields.get("policy")
        return None if policy is None else pd.DataFrame(policy["rows"], columns=policy["columns"])

    @property
    def estimate(self) -> Estimate | None:
        """With chance, the policy's simulated `value` and its `standard_error`. It is not proved."""
        return self.fields.get("estimate")

    def quantiles(self, name: str) -> pd.DataFrame:
        """With chance, give a name's 5, 50 and 95% points by period. They are the first level of the columns."""
        points = self.fields.get("quantiles")
        if not points:
            raise ModelError(
                "this result has no quantiles", "they come with the policy of a linear program with random"
            )
        picked = {int(level): self._pick(name, at["plan"], at["prices"]) for level, at in points.items()}
        tables = {
            level: x if isinstance(x, pd.Series | pd.DataFrame) else pd.Series([x]) for level, x in picked.items()
        }
        return pd.concat(tables, axis="columns")

    def verify(self, **options: Option) -> str:
        """Recheck the certificate against the model as it was solved, and say what holds.

        It raises VerificationError if a claim does not follow.
        """
        return verify(self._own_job(options), self, options)

    def simulate(self, **options: Option) -> "Result":
        """Run the policy of a linear program with chance on new paths or, with `draws`, on history."""
        return simulate(self._own_job(options), self, options)

    def _own_job(self, options: Mapping[str, object]) -> Job:
        if options.get("set") or options.get("data"):
            raise TypeError("a result keeps its data; give others to the model's own verify() or simulate()")
        return self._job.without_flags()

    def _pick(self, name: str, *tables: Lines) -> pd.Series | pd.DataFrame | Atom:
        for lines in tables:
            if name in lines or name in _frames.families(lines):
                return _frames.family(lines, name, self.periods, json.loads(self._files[_SUBSCRIPTS]))
        names = _frames.families(*tables)
        known = "it has " + ", ".join(names[:20]) if names else f"it is {self.status}, and has no plan"
        raise KeyError(f"the result has no {name}; {known}")


class Comparison(Findings[Compared]):
    """What a short horizon, a rule or mean data lose against the best plan."""

    def __repr__(self) -> str:
        return self._summary(f"cost {self.cost:.6g} against an optimum of {self.optimum:.12g}")

    @property
    def optimum(self) -> float:
        """The endless optimum, without the rules."""
        return _number(self.fields["optimum"], math.nan)

    @property
    def cost(self) -> float:
        """What the rival loses. It is NaN if the rival cannot be followed forever, or the bounds cannot tell."""
        return _number(self.fields["cost"], math.nan)

    @property
    def cost_standard_error(self) -> float | None:
        """With `mean=True` the cost is an estimate, and this its standard error."""
        return self.fields.get("cost_standard_error")

    @property
    def first_difference(self) -> int | None:
        """The first period in which the rival loses something."""
        return self.fields["first_difference"]

    @property
    def differences(self) -> pd.DataFrame:
        """The `best` and the `rival` decisions of that period, by name."""
        return pd.DataFrame(self.fields["differences"], columns=["name", "best", "rival"]).set_index("name")

    @property
    def plans(self) -> pd.DataFrame:
        """Both plans, in columns such as `make best` and `make rival`."""
        return pd.read_csv(io.BytesIO(self._content(".csv")), keep_default_na=False, na_values=[""], index_col=0)


def verify(job: Job, stored: object, options: Mapping[str, object]) -> Text:
    _arguments.add_keywords(job, "verify", options)
    return text_of(job, "verify", _attach_stored(job, stored))


def simulate(job: Job, stored: object, options: Mapping[str, object]) -> Result:
    _arguments.add_keywords(job, "simulate", options)
    return Result._from_run(job, "simulate", _attach_stored(job, stored), out=options.get("out"))


def _attach_stored(job: Job, stored: object) -> str:
    """Give a job a stored result, and those of the files that it records which the job lacks."""
    name = _arguments.attach(job, "result", stored, "stored")
    for file in _recorded_files(job.files[name]):
        if file in job.files:
            continue
        if isinstance(stored, Findings) and file in stored._job.files:
            job.attach(file, stored._job.files[file], stored._job.aliases.get(file, file))
        elif is_below(Path(file)) and Path(file).is_file():
            job.attach_file("recorded", Path(file))
    return name


def _recorded_files(stored: bytes) -> list[str]:
    try:
        flags = json.loads(stored)["certificate"]["flags"]
        return [match[1] for flag in flags if (match := _FILE_FLAG.fullmatch(flag))]
    except (ValueError, LookupError, TypeError):
        return []  # the command will say what is wrong with it


def text_of(job: Job, command: str, *arguments: str) -> Text:
    return Text(job.reword(json.loads(job.run(command, *arguments, "--json").printed)["text"]).rstrip())


def _number(value: float | None, unknown: float) -> float:
    return unknown if value is None else float(value)
