"""Runs the program, shows its progress, and turns Ctrl-C into its orderly stop."""

import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from ._progress import Meter

if sys.platform == "win32":  # which can signal only a whole group
    _NAME, _CREATION_FLAGS, _STOP = "shadowlp.exe", subprocess.CREATE_NEW_PROCESS_GROUP, signal.CTRL_BREAK_EVENT
else:
    _NAME, _CREATION_FLAGS, _STOP = "shadowlp", 0, signal.SIGINT

PROGRAM = Path(__file__).parent / "bin" / _NAME


class Exit(IntEnum):
    OK = 0
    BAD_INPUT = 1
    INFEASIBLE = 3
    UNBOUNDED = 4
    STOPPED = 5
    WRONG = 6


@dataclass
class Outcome:
    """What a run left behind."""

    status: int = Exit.OK
    printed: str = ""
    remarks: list[str] = field(default_factory=list)  # the lines of standard error
    files: dict[str, bytes] = field(default_factory=dict)
    was_interrupted: bool = False


def run(arguments: Sequence[str], folder: Path, *, shows_progress: bool = False) -> Outcome:
    """Run the program in a folder. One Ctrl-C asks it to stop, and a second kills it."""
    outcome = Outcome()
    # Standard output goes to a file, so that only one pipe has to be drained.
    with tempfile.TemporaryFile() as printed, closing(Meter(shows_progress)) as meter:
        with subprocess.Popen(
            [PROGRAM, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=_CREATION_FLAGS,
        ) as process:
            try:
                try:
                    _follow(process, meter, outcome)
                except KeyboardInterrupt:
                    outcome.was_interrupted = True
                    process.send_signal(_STOP)
                    _follow(process, meter, outcome)
            finally:
                process.kill()
        printed.seek(0)
        outcome.printed = printed.read().decode(errors="replace")
    return outcome


def _follow(process: subprocess.Popen[str], meter: Meter, outcome: Outcome) -> None:
    for line in process.stderr or ():
        if line.startswith("progress: "):
            meter.show(line.removeprefix("progress: ").rstrip())
        elif line.startswith(("stage ", "round ", "  stage ", "row ")):  # a trace
            sys.stderr.write(line)
        else:
            outcome.remarks.append(line.rstrip("\n"))
    outcome.status = process.wait()
