import json
import signal
import subprocess
import sys
from datetime import timedelta

import pytest

import shadowlp as sl

UNREACHABLE = 1e-16  # a tolerance at which the solve goes on until it is stopped

SCRIPT = f"""
import json, signal, shadowlp as sl
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
result = sl.example("rain").solve(tol={UNREACHABLE}, time_limit=60, progress=True)
print(json.dumps([result.status, result.reason, result.lower, result.upper]))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_returns_the_bounds_so_far():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", SCRIPT], **pipes) as python:
        shown = b""
        while b"gap" not in shown and python.poll() is None:
            shown += python.stderr.read1()
        python.send_signal(signal.SIGINT)
        status, reason, lower, upper = json.loads(python.communicate(timeout=30)[0])
    assert (status, reason) == ("stopped", "interrupted")
    assert 0 < lower <= sl.example("rain").solve().upper
    assert lower <= upper < float("inf")


@pytest.mark.parametrize("limit", [timedelta(milliseconds=1), 1e-6, "1ms"])
def test_a_time_limit_is_a_status(limit):
    result = sl.example("rain").solve(tol=UNREACHABLE, time_limit=limit)
    assert result.status == "stopped"
    assert "time_limit=" in result.reason
