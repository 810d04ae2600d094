"""Writes files for the user."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ._errors import ModelError
from ._options import FilePath


def paths_of(out: object) -> list[Path]:
    """Read the keyword `out`, which is one path, several or None."""
    if isinstance(out, str | os.PathLike):
        return [Path(out)]
    if isinstance(out, Iterable):
        return [Path(path) for path in out]
    if out is None:
        return []
    raise TypeError(f"out= takes a path or a list of them, not {out!r}")


def check_target(path: Path, endings: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse a name that asks for no known format, has no folder, or is that of an input."""
    if path.suffix.lower() not in endings:
        raise ModelError(f"cannot write {path}", "name a file that ends in " + ", ".join(endings))
    if not path.parent.is_dir():
        raise ModelError(f"cannot write {path}: there is no folder {path.parent}", "create it, or name another place")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise ModelError(f"that would overwrite {path}, which the model reads", "name another file")


def write_whole(path: FilePath, content: bytes) -> None:
    """Write a file so that it appears whole or not at all."""
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".shadowlp-") as folder:
        draft = Path(folder, target.name)
        draft.write_bytes(content)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
