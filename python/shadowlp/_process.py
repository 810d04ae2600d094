"""Decision processes given as arrays, with the arguments and the answers of QuantEcon's DiscreteDP."""

import io
from collections.abc import Iterable, Mapping
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._errors import ModelError
from ._job import Job
from ._model import Model
from ._options import Option
from ._results import Result
from ._source import Source


class Compressed(Protocol):
    data: NDArray[np.float64]
    indices: NDArray[np.int64]
    indptr: NDArray[np.int64]


@runtime_checkable
class Sparse(Protocol):
    """One of SciPy's sparse matrices."""

    def tocsr(self) -> Compressed: ...


class ProcessResult(Result):
    """A result with QuantEcon's `v` and `sigma`."""

    @property
    def v(self) -> NDArray[np.float64]:
        """The value of each state or, with `average=True`, its bias."""
        return np.array(self._by_state()["value"], dtype=np.float64)

    @property
    def sigma(self) -> NDArray[np.int64]:
        """The best action in each state."""
        return np.array(self._by_state()["action"], dtype=np.int64)

    def _by_state(self) -> pd.DataFrame:
        policy = self.policy
        if policy is None or policy.empty:
            raise ModelError(f"the result is {self.status}, and has no policy", self.reason)
        if dead_ends := self.fields.get("dead_ends"):
            raise ModelError(f"the policy leaves out {dead_ends} dead ends", "read the other states from .policy")
        first: pd.DataFrame = policy[policy["t"] == policy["t"].min()]
        return first.astype({"state": int}).sort_values("state")


class Process(Model):
    """Maximize the rewards `R[s, a]` under the transitions `Q[s, a, next]` and the discount `beta`.

    With `s_indices` and `a_indices`, `R` and `Q` have a row for each pair, and `Q` may be sparse. A reward
    of -inf rules an action out. A `beta` of 1 is the plain total, or with `solve(average=True)` the reward per period.
    """

    def __init__(
        self,
        R: ArrayLike,
        Q: ArrayLike | Sparse,
        beta: float,
        s_indices: ArrayLike | None = None,
        a_indices: ArrayLike | None = None,
    ) -> None:
        given: dict[str, ArrayLike | None] = {"R": R, "s_indices": s_indices, "a_indices": a_indices}
        if isinstance(Q, Sparse):
            rows = Q.tocsr()
            given |= {"Q_data": rows.data, "Q_indices": rows.indices, "Q_indptr": rows.indptr}
        else:
            given["Q"] = Q
        arrays = {name: _numbers(name, array) for name, array in given.items() if array is not None}
        archive = io.BytesIO()
        np.savez(archive, **arrays)  # type: ignore[arg-type]  # the stubs take any name for allow_pickle
        self._begin(Source("process.npz", archive.getvalue(), "<arrays>"))
        self._defaults = {"discount": beta, "axes": "sas" if s_indices is None else None}

    def solve(self, **options: Option) -> ProcessResult:
        """Solve the process. One period is reported unless `periods` is given, since all are alike."""
        job = self._long_job("solve", {"periods": 1, **options})
        return ProcessResult._from_run(job, "solve", out=options.get("out"))

    def _job(self, command: str, options: Mapping[str, object], without: Iterable[str] = ()) -> Job:
        return super()._job(command, {**self._defaults, **options}, without)


def _numbers(name: str, array: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(array, dtype=float)
    except (TypeError, ValueError) as error:
        raise ModelError(f"{name} is not an array of numbers: {error}", "give rows of equal length") from None
