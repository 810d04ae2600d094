"""The line that says how far a long run has come."""

import sys


def is_watched() -> bool:
    """Report whether this is a notebook or a terminal, where a line can be redrawn."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Meter:
    """One line, redrawn after a carriage return, which notebooks honour as terminals do."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._width = 0
        # A notebook paints standard error red, as if something were wrong.
        self._stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr

    def show(self, line: str) -> None:
        if self._is_shown:
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)

    def close(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
