"""The `shadowlp` command."""

import os
import signal
import subprocess
import sys

from ._program import PROGRAM


def main() -> None:
    """Hand the arguments, the terminal and the signals to the program."""
    command = [str(PROGRAM), *sys.argv[1:]]
    if sys.platform == "win32":  # which has no exec; its console gives the program Ctrl-C too
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(PROGRAM, command)


if __name__ == "__main__":
    main()
