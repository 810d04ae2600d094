"""The JSON that the command prints, as far as the package reads it. docs/results.md has every field."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

Status: TypeAlias = Literal["optimal", "stopped", "infeasible", "unbounded"]
Atom: TypeAlias = float | str | None
Lines: TypeAlias = dict[str, list[Atom] | Atom]  # a value for each period, or one for all time


class Mistake(TypedDict):
    file: str | None
    line: int | None
    column: int | None
    message: str
    hint: str | None


class Declaration(TypedDict):
    name: str
    kind: str
    indices: int
    timed: bool
    files: NotRequired[list[str]]
    columns: NotRequired[list[str]]
    repeat: NotRequired[int]


class Flag(TypedDict):
    type: str
    is_file: bool


class Estimate(TypedDict):
    value: float
    standard_error: float | None
    paths: int


class Quantile(TypedDict):
    plan: Lines
    prices: Lines


class Candidate(TypedDict):
    action: dict[str, Atom]
    regret: float | None


class Decision(Candidate):
    ties: list[dict[str, Atom]]
    proved: bool
    candidates: list[Candidate]
    forecast_horizon: int | None


class Policy(TypedDict):
    columns: list[str]
    rows: list[list[Atom]]


class Bounded(TypedDict):
    status: Status
    reason: NotRequired[str]
    lower: float | None
    upper: float | None
    assumptions: list[str]
    warnings: list[str]


class Solved(Bounded):
    kind: str
    value: float | None
    gap: float | None
    bias: NotRequired[float | None]
    periods: list[str]
    plan: Lines
    prices: NotRequired[Lines]
    bound_prices: NotRequired[Lines]
    totals: NotRequired[dict[str, float | None]]
    quantiles: NotRequired[dict[str, Quantile]]
    estimate: NotRequired[Estimate | None]
    decision: NotRequired[Decision | None]
    policy: NotRequired[Policy]
    dead_ends: NotRequired[int]


class Difference(TypedDict):
    name: str
    best: Atom
    rival: Atom


class Compared(Bounded):
    optimum: float | None
    cost: float | None
    cost_standard_error: NotRequired[float | None]
    first_difference: int | None
    differences: list[Difference]


class SweepRow(TypedDict):
    row: int
    scenario: NotRequired[str]
    set: dict[str, Atom]
    status: Status | Literal["error"]
    reason: NotRequired[str]
    value: float | None
    lower: float | None
    upper: float | None
    first: dict[str, Atom]
    assumptions: NotRequired[list[str]]
    warnings: NotRequired[list[str]]


class Swept(TypedDict):
    names: list[str]
    combinations: int
    shard: NotRequired[str]
    rows: list[SweepRow]
