"""What the package raises and warns of."""

import traceback
import warnings
from collections.abc import Iterable
from pathlib import Path


class ModelError(ValueError):
    """A mistake in a model, its data or a keyword. What is not known of it is None."""

    def __init__(
        self,
        message: str,
        hint: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        source: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message, self.hint = message, hint
        self.file, self.line, self.column = file, line, column
        self.source = source  # the text of that line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        lines = [f"{place}: {self.message}" if place else self.message]
        if self.source and self.column:
            lines += ["    " + self.source.expandtabs(1), "    " + "^".rjust(self.column)]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)


class VerificationError(Exception):
    """A claim of a result does not follow from the model and the certificate."""


class ModelWarning(UserWarning):
    """Something in a model or its data that may not be what was meant."""


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called into the package."""
    package = Path(__file__).parent
    own_frames = sum(Path(frame.filename).parent == package for frame in traceback.extract_stack())
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=own_frames + 1)
