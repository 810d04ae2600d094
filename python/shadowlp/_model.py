"""A model with its data, and all that can be asked of it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from difflib import get_close_matches
from pathlib import Path
from typing import Self

import pandas as pd

from . import _arguments, _data, _results, _sweep
from ._errors import ModelError
from ._files import check_target, write_whole
from ._job import Job, read_file
from ._options import Data, FilePath, Option, Table, is_repeatable, keywords
from ._results import Comparison, Result
from ._source import Source
from ._wording import entry

_MOST_SHARDS = 64  # enough to keep a cluster busy, while each shard reads the model anew


class Model:
    """A model in shadowlp's language. `read` also gives one for an LP or MPS file, or a transition table.

    `model[name] = value` replaces a parameter, a set, a start or the discount. The methods' keywords are
    the command's flags, with `_` for `-`, and `with_` and `from_` for the two that Python reserves.
    """

    def __init__(self, text: str, *, folder: FilePath = ".") -> None:
        """Read a model's text, whose data files are in `folder`."""
        self._begin(Source("model.shadow", text.encode(), "<model>", Path(folder).absolute()))

    def _begin(self, source: Source) -> None:
        self._source = source
        self._declarations = source.declarations
        self._data: dict[str, Data] = {}

    @classmethod
    def _of(cls, source: Source) -> Self:
        model = cls.__new__(cls)
        model._begin(source)
        return model

    def __repr__(self) -> str:
        changed = ", with " + ", ".join(self._data) if self._data else ""
        return f"<{type(self).__name__} {self._source.alias}{changed}>"

    def __setitem__(self, name: str, value: Data) -> None:
        """Keep a copy of a number, a text, a list, a dict, a Series or a DataFrame, or the Path of a data file."""
        family = name.partition("[")[0]
        if self._declarations and family not in (known := ["discount", *self._declarations]):
            near = get_close_matches(family, known, n=1)
            hint = f'did you mean "{near[0]}"?' if near else "use a name that the model declares"
            raise ModelError(f"the model has no {family}", hint, entry(name))
        is_lasting = _data.is_scalar(value) or isinstance(value, Mapping | set | frozenset) or hasattr(value, "shape")
        kept = list(value) if isinstance(value, Iterable) and not is_lasting else deepcopy(value)
        _arguments.add_data(Job(), name, kept, self._declarations.get(name))  # so that a mistake is raised here
        self._data = {other: data for other, data in self._data.items() if not other.startswith(name + "[")}
        self._data[name] = kept

    def __getitem__(self, name: str) -> Data:
        """Give what was assigned. `check(show=name)` prints what the model reads."""
        return self._data[name]

    def __iter__(self) -> Iterator[str]:
        """List the names that were assigned."""
        return iter(self._data)

    def __delitem__(self, name: str) -> None:
        """Go back to the model's own value."""
        del self._data[name]

    def solve(self, **options: Option) -> Result:
        """Solve the model. Ctrl-C returns the bounds so far, with the status `stopped`."""
        return Result._from_run(self._long_job("solve", options), "solve", out=options.get("out"))

    def compare(self, **options: Option) -> Comparison:
        """Say what a `horizon`, a rule given as `with_`, or planning on `mean` data loses."""
        return Comparison._from_run(self._long_job("compare", options), "compare", out=options.get("out"))

    def check(self, **options: Option) -> str:
        """Read the model, and say its size and how its data go on. `show` adds what was read for a name."""
        return _results.text_of(self._job("check", options), "check")

    def export(self, path: FilePath, **options: Option) -> None:
        """Write the first `horizon` periods, or with `close` a closure, as an `.lp` or `.mps` file."""
        job, path = self._job("export", options), Path(path)
        check_target(path, (".lp", ".mps"), job.originals)
        name = "shadowlp-export" + path.suffix
        write_whole(path, job.run("export", "--json", f"--output={name}").files[name])

    def verify(self, result: FilePath | Result, **options: Option) -> str:
        """Recheck a result, or its `.json` file, against this model. It raises VerificationError if that fails."""
        return _results.verify(self._data_job(options), result, options)

    def simulate(self, result: FilePath | Result, **options: Option) -> Result:
        """Run the policy of a result, or of its `.json` file, on new paths or, with `draws`, on history."""
        return _results.simulate(self._data_job(options), result, options)

    def sweep(
        self,
        values: Mapping[str, Iterable[object]] | None = None,
        /,
        *,
        executor: _sweep.Executor | None = None,
        **given: Option,
    ) -> pd.DataFrame:
        """Solve for every combination of some values, and give a row for each.

        A name of the model is swept, as in `capacity=[120, 130]`, and so is each name in `values`. The other
        keywords are those of `solve`, and `cases`, `shard` and `restart`. With an `executor`, such as Dask's
        client, its workers solve the rows.
        """
        options = {name: value for name, value in given.items() if not self._is_swept(name, value)}
        axes = {**(values or {}), **{name: value for name, value in given.items() if name not in options}}
        swept = {name: _listed(value) for name, value in axes.items()}
        job = self._sweep_job(swept, options)
        if executor is None:
            return _sweep.sweep_here(job, options.get("out"))
        if options.get("shard"):
            raise ModelError("shard= does not apply with an executor, which makes its own shards", "leave one out")
        if options.get("threads") is None:
            job.flags.append("--threads=1")  # the executor decides how many run at once
        rows = math.prod(map(len, swept.values())) * _most_scenarios(options.get("cases"))
        return _sweep.sweep_on(executor, job, min(rows, _MOST_SHARDS), options.get("out"))

    def _is_swept(self, keyword: str, value: object) -> bool:
        """Tell a name of the model from a flag. What is both is swept if it has a list that the flag cannot take."""
        flag, is_name = keywords()["sweep"].get(keyword), keyword in ("discount", "start", *self._declarations)
        if flag is None:
            return is_name or not _data.is_scalar(value)
        return is_name and not (_data.is_scalar(value) or is_repeatable(flag) or flag["is_file"])

    def _sweep_job(self, swept: Mapping[str, list[object]], options: Mapping[str, object]) -> Job:
        replaced = list(swept)
        if isinstance(cases := options.get("cases"), pd.DataFrame):  # an empty cell keeps what was assigned
            base = {name: value for name, value in self._data.items() if name in cases and _data.is_scalar(value)}
            options = {**options, "cases": cases.astype(dict.fromkeys(base, object)).fillna(base)}
            replaced += base
        job = self._long_job("sweep", options, without=replaced)
        if not swept and options.get("cases") is None:
            raise ModelError("there is nothing to sweep", "give a list, as in capacity=[120, 130], or cases=")
        for name, listed in swept.items():
            if not listed:
                raise ModelError(f"{name}= has no values", "give at least one")
            job.flags.append(f"--set={name}={','.join(map(_data.literal, listed))}")
        return job

    def _long_job(self, command: str, options: Mapping[str, object], without: Iterable[str] = ()) -> Job:
        job = self._job(command, options, without)
        _arguments.add_progress(job, options.get("progress"))
        return job

    def _job(self, command: str, options: Mapping[str, object], without: Iterable[str] = ()) -> Job:
        job = self._data_job(options, without)
        _arguments.add_keywords(job, command, options)
        return job

    def _data_job(self, options: Mapping[str, object], without: Iterable[str] = ()) -> Job:
        files = {
            name: Path(file) if isinstance(file, str) else file for name, file in _mapping(options, "data").items()
        }
        job = self._source.job()
        for name, value in {**self._data, **_mapping(options, "set"), **files}.items():
            if name not in without:
                _arguments.add_data(job, name, value, self._declarations.get(name))
        return job


def _listed(values: object) -> list[object]:
    return list(values) if isinstance(values, Iterable) and not _data.is_scalar(values) else [values]


def _most_scenarios(cases: object) -> int:
    """Bound the scenarios from above. Only the command can count those of a file, and an empty shard is harmless."""
    if isinstance(cases, pd.DataFrame):
        return len(cases)
    return 1 if cases is None else _MOST_SHARDS


def _mapping(options: Mapping[str, object], keyword: str) -> Mapping[str, object]:
    value = options.get(keyword)
    if not isinstance(value, Mapping | None):
        raise TypeError(f"{keyword}= takes a dict by name, not {type(value).__name__}")
    return value or {}


def read(source: Table) -> Model:
    """Read a `.shadow` model, an LP or MPS file, or a transition table, which may be a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return Model._of(Source("transitions.csv", _data.frame_csv(source), "<table>", is_frame=True))
    path = Path(source)
    return Model._of(Source(path.name, read_file(path), str(path), path.absolute().parent))


def examples() -> dict[str, str]:
    """List the examples, each with what it is about."""
    listing = Job().run("example").printed.partition("\n\n")[0]
    return {name: about.strip() for name, _, about in (line.partition(" ") for line in listing.splitlines())}


def example(name: str) -> Model:
    """Read one of the `examples`. Nothing is written to the current folder."""
    if name not in (known := examples()):
        raise ModelError(f"there is no example {name!r}", "choose one of " + ", ".join(known))
    files, model = Job().run("example", name).files, name + ".shadow"
    return Model._of(Source(model, files.pop(model), model, folder=None, packed=files))
