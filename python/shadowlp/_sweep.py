"""Sweeps: on this machine by the command's own threads, or in shards on an executor."""

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

import pandas as pd

from ._documents import SweepRow, Swept
from ._errors import ModelError, warn
from ._files import check_target, paths_of
from ._job import Job
from ._options import FilePath
from ._progress import Meter
from ._results import REPORTS

_SHARD = "shard.csv"
_JOURNAL = _SHARD + ".journal"


class Future(Protocol):
    def result(self) -> bytes: ...
    def done(self) -> bool: ...
    def cancel(self) -> object: ...


class Executor(Protocol):
    """What `concurrent.futures` executors and Dask's `Client` have in common."""

    def submit(self, work: Callable[[], bytes], /) -> Future: ...


def sweep_here(job: Job, out: object) -> pd.DataFrame:
    return _table(job, job.run("sweep", "--json", *_out_flags(out, job.originals)).printed)


def sweep_on(executor: Executor, job: Job, shards: int, out: object) -> pd.DataFrame:
    """Solve shards on an executor, and merge their journals. Ctrl-C keeps those that are done."""
    flags = _out_flags(out, job.originals)
    quiet = replace(job, shows_progress=False)
    futures = [executor.submit(partial(_solve_shard, quiet, f"{k + 1}/{shards}")) for k in range(shards)]
    journals: list[bytes] = []
    try:
        with closing(Meter(job.shows_progress)) as meter:
            for future in futures:
                meter.show(f"{len(journals)} of {shards} shards")
                journals.append(future.result())
    except KeyboardInterrupt:
        journals += [future.result() for future in futures[len(journals) :] if future.done()]
        if not journals:
            raise
        flags = ["--partial"]
    finally:
        for future in futures[len(journals) :]:
            future.cancel()
    merging = Job(files={f"{k}.csv.journal": journal for k, journal in enumerate(journals)})
    return _table(job, merging.run("merge", "--json", *merging.files, *flags).printed)


def merge(*shards: FilePath, partial: bool = False, out: FilePath | list[FilePath] | None = None) -> pd.DataFrame:
    """Join the shards that `sweep(shard="K/N", out=...)` saved, given by their files or their folder."""
    job = Job(flags=["--partial"] if partial else [])
    paths = [str(Path(shard).absolute()) for shard in shards]
    return _table(job, job.run("merge", "--json", *paths, *_out_flags(out, [])).printed)


def _solve_shard(job: Job, shard: str) -> bytes:
    return job.run("sweep", "--json", f"--shard={shard}", f"--out={_SHARD}").files[_JOURNAL]


def _out_flags(out: object, inputs: Iterable[Path]) -> list[str]:
    """Let the command write these files itself, so that its journal outlasts the run."""
    for path in (paths := paths_of(out)):
        check_target(path, REPORTS, inputs)
    return [f"--out={path.absolute()}" for path in paths]


def _table(job: Job, printed: str) -> pd.DataFrame:
    swept: Swept = json.loads(printed)
    rows = swept["rows"]
    reasons = {row.get("reason", "") if row["status"] == "error" else "" for row in rows}
    if len(rows) == swept["combinations"] and len(reasons) == 1 and (common := reasons.pop()):
        raise ModelError(job.reword(common))  # which no single shard can know to be common
    warn(dict.fromkeys(job.reword(warning) for row in rows for warning in row.get("warnings", [])))
    if len(rows) < swept["combinations"] and "shard" not in swept:
        warn([f"the sweep has only {len(rows)} of its {swept['combinations']} rows"])

    index = pd.Index([row["row"] for row in rows], name="row")
    outcome = ["status", "value", "lower", "upper"]
    own = pd.DataFrame(rows, index=index, columns=["scenario", *outcome])
    own = own.astype({"value": float, "lower": float, "upper": float})
    own["note"] = _notes(job, rows)
    settings = pd.DataFrame([row["set"] for row in rows], index=index, columns=swept["names"])
    decisions = pd.DataFrame([row["first"] for row in rows], index=index)
    # Where two columns would share a header, they are told apart as in the CSV file.
    decisions = decisions.rename(columns=lambda name: f"first {name}" if name in own or name in settings else name)
    settings = settings.rename(columns=lambda name: f"set {name}" if name in own else name)
    scenario = own[["scenario"]].dropna(axis="columns", how="all")
    return pd.concat([scenario, settings, own[outcome], decisions, own[["note"]]], axis="columns")


def _notes(job: Job, rows: Sequence[SweepRow]) -> list[str]:
    """Say why each row is not optimal, and what its bounds rest on."""
    notes = ([row.get("reason"), *(f"assumes {name}" for name in row.get("assumptions", []))] for row in rows)
    return [job.reword("; ".join(filter(None, parts))) for parts in notes]
