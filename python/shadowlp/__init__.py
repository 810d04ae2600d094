"""Infinite-horizon linear programs and decision processes, with proved bounds.

>>> import shadowlp as sl
>>> model = sl.example("production")
>>> model["capacity"] = 150
>>> round(model.solve().value)
122317

The package runs the `shadowlp` command, which the wheel holds, and speaks JSON with it.
"""

from importlib.metadata import version as _version

from ._errors import ModelError, ModelWarning, VerificationError
from ._model import Model, example, examples, read
from ._process import Process, ProcessResult
from ._results import Comparison, Result
from ._sweep import merge

__version__ = _version("shadowlp")

__all__ = [
    "Comparison",
    "Model",
    "ModelError",
    "ModelWarning",
    "Process",
    "ProcessResult",
    "Result",
    "VerificationError",
    "example",
    "examples",
    "merge",
    "read",
]
