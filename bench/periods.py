"""Finds each model's shortest truncation that is right to 1e-6, with HiGHS alone.

Usage: periods.py SHADOWLP MODEL... > periods.csv

SHADOWLP is the command, which only exports the truncations. They lengthen by a quarter until two in
a row agree to 1e-7, and the longer gives the endless optimum. Bisection then finds, to 2%, where
they come within 1e-6 of it for good. Errors are relative, as is the gap of a solve.
"""

import functools
import pathlib
import subprocess
import sys
import tempfile

import highs_peer

ACCURACY = 1e-6
SHORTEST, LONGEST = 64, 20_000


def truncated(shadowlp, model, periods):
    """Returns the optimum of a model's first periods."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/truncation.mps"
        subprocess.run(
            [shadowlp, "export", model, f"--horizon={periods}", "-o", path], check=True, stdout=subprocess.DEVNULL
        )
        for solver in "simplex", "ipm", "ipm-fine", "simplex-fine", "ipm-inner":
            highs = highs_peer.read(path, solver)
            highs.setOptionValue("dual_feasibility_tolerance", highs_peer.FINE)
            _, value = highs_peer.run(highs)
            if value is not None:
                return value
    sys.exit(f"{model}: over {periods} periods, HiGHS ends with: {highs.modelStatusToString(highs.getModelStatus())}")


def error(value, optimum):
    return abs(value - optimum) / max(1, abs(optimum))


def measure(model, value):
    """Returns the periods and the endless optimum, given the optimum of each truncation."""
    lengths = [SHORTEST, SHORTEST * 5 // 4]
    while error(value(lengths[-2]), value(lengths[-1])) > ACCURACY / 10:
        if lengths[-1] > LONGEST:
            sys.exit(f"{model}: the optimum still moves at {lengths[-1]} periods")
        lengths.append(lengths[-1] * 5 // 4)
    optimum = value(lengths[-1])
    short = max((n for n in lengths if error(value(n), optimum) > ACCURACY), default=0)
    enough = min(n for n in lengths if n > short)
    while enough - short > max(1, enough // 50):
        middle = (short + enough) // 2
        if error(value(middle), optimum) > ACCURACY:
            short = middle
        else:
            enough = middle
    return enough, optimum


def main(shadowlp, *models):
    print("model,periods,optimum")
    for model in models:
        periods, optimum = measure(model, functools.cache(functools.partial(truncated, shadowlp, model)))
        print(f"{pathlib.Path(model).stem},{periods},{optimum:.10g}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
