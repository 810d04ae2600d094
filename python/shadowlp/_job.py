"""A run of the command with all that it reads."""

import json
import re
import tempfile
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path

from . import _program
from ._documents import Mistake
from ._errors import ModelError, VerificationError, warn
from ._periods import Calendar
from ._program import Exit, Outcome
from ._wording import reword

_PLACE = re.compile(r"(?P<file>[^\s:]+):(?P<line>\d+)(?::\d+)?")


@dataclass
class Job:
    """The flags and the files of a run.

    It holds the files' contents, and lays them out in a scratch folder for each run. So it can go to
    another machine, and a result can be verified after the user's data have changed.
    """

    model: str = ""  # the name of one of the files
    flags: list[str] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)  # what the user calls each file
    frames: set[str] = field(default_factory=set)  # the files that stand for Python's objects
    originals: list[Path] = field(default_factory=list)  # the user's files, which no output may replace
    calendars: list[Calendar] = field(default_factory=list)  # the dates of the user's frames
    shows_progress: bool = False

    def attach(self, name: str, content: bytes, alias: str) -> str:
        self.files[name], self.aliases[name] = content, alias
        return name

    def attach_frame(self, name: str, content: bytes, alias: str) -> str:
        self.frames.add(name)
        return self.attach(name, content, alias)

    def attach_file(self, stem: str, path: Path) -> str:
        """Keep the file's own name if possible, so that the command can verify a result that records it."""
        content, name = read_file(path), path.as_posix()
        if not is_below(path) or self.files.get(name, content) != content:
            name = stem + path.suffix
        self.originals.append(path.absolute())
        return self.attach(name, content, str(path))

    def without_flags(self) -> "Job":
        job = deepcopy(self)
        job.flags = []
        return job

    def run(self, command: str, *arguments: str) -> Outcome:
        """Run a command on the model, and bring back the files that it wrote."""
        with tempfile.TemporaryDirectory(prefix="shadowlp-") as scratch:
            for name, content in self.files.items():
                Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
                Path(scratch, name).write_bytes(content)
            model = [f"./{self.model}" if self.model.startswith("-") else self.model] if self.model else []
            line = [command, *model, *self.flags, *arguments]
            outcome = _program.run(line, Path(scratch), shows_progress=self.shows_progress)
            written = (path for path in Path(scratch).iterdir() if path.is_file() and path.name not in self.files)
            outcome.files = {path.name: path.read_bytes() for path in written}
        self._raise_failure(outcome)
        warn(self.reword(line.removeprefix("warning: ")) for line in outcome.remarks if line.startswith("warning: "))
        return outcome

    def reword(self, text: str) -> str:
        """Put a message of the command in the user's terms."""
        return reword(_PLACE.sub(self._place_in_frame, text), self.aliases)

    def _place_in_frame(self, match: re.Match[str]) -> str:
        """Say which row a line is, since the user has never seen the file."""
        row = self._line(match["file"], int(match["line"])) if match["file"] in self.frames else None
        return match[0] if row is None else f"{match['file']}, row [{row}]"

    def _line(self, name: str | None, number: int | None) -> str | None:
        lines = self.files.get(name or "", b"").splitlines()
        return lines[number - 1].decode(errors="replace") if number and number <= len(lines) else None

    def _raise_failure(self, outcome: Outcome) -> None:
        said = "\n".join(line for line in outcome.remarks if not line.startswith("warning: "))
        if outcome.status == Exit.BAD_INPUT:
            raise self._error(_mistake(outcome.printed, said))
        if outcome.status == Exit.WRONG:
            raise VerificationError(self.reword(said))
        has_answer = outcome.status in list(Exit) and (outcome.status != Exit.STOPPED or outcome.printed)
        if has_answer:
            return
        if outcome.was_interrupted:
            raise KeyboardInterrupt
        raise RuntimeError(self.reword(said) or f"shadowlp ended with status {outcome.status}")

    def _error(self, mistake: Mistake) -> ModelError:
        file, line, column = mistake["file"], mistake["line"], mistake["column"]
        message, hint = self.reword(mistake["message"]), mistake["hint"] and self.reword(mistake["hint"])
        source = self._line(file, line)
        if file in self.frames:
            return ModelError(f"in the row [{source}]: {message}" if source else message, hint, self.aliases[file])
        if file == "--with":
            return ModelError(message, hint, "<with_>", line, column)
        return ModelError(message, hint, file and self.reword(file), line, column, source)


def is_below(path: Path) -> bool:
    """Report whether a path stays within the folder that it starts from, and cannot pass for a flag."""
    return not path.anchor and ".." not in path.parts and not str(path).startswith("-")


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ModelError(f"cannot read it: {error.strerror}", "check the name and the folder", str(path)) from None


def _mistake(printed: str, said: str) -> Mistake:
    """Read the error that a run printed as JSON or, if its result was printed first, only said."""
    if printed.startswith("{") and "error" in (document := json.loads(printed)):
        mistake: Mistake = document["error"]
        return mistake
    return Mistake(file=None, line=None, column=None, message=said.removeprefix("shadowlp: "), hint=None)
