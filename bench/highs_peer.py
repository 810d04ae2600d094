"""Solves LP files with HiGHS, and prints what that took as JSON.

Usage: highs_peer.py SOLVER SECONDS FILE...
       highs_peer.py resolve FILE CHANGES

SOLVER is simplex or ipm, perhaps with one of the VARIANTS, as in ipm-fine; or mip and a relative gap, as in mip-0.02.
The time is that of the solves alone, and the memory leaves out Python's own.
"""

import gzip
import json
import pathlib
import resource
import sys
import time

import highspy

# The least tolerance for reduced costs that HiGHS takes. Late costs are discounted below its default,
# which leaves their decisions to chance.
FINE = 1e-10

VARIANTS = {
    "": {},
    "raw": {"presolve": "off"},
    "fine": {"presolve": "off", "dual_feasibility_tolerance": FINE},
    "inner": {"presolve": "off", "run_crossover": "off", "ipm_optimality_tolerance": FINE},
}


def peak_megabytes():
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def unpacked(path):
    if not path.endswith(".gz"):
        return path
    plain = pathlib.Path(path.removesuffix(".gz"))
    plain.write_bytes(gzip.decompress(pathlib.Path(path).read_bytes()))
    return str(plain)


def read(path, solver):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    method, _, variant = solver.partition("-")
    options = {"mip_rel_gap": float(variant)} if method == "mip" else {"solver": method, **VARIANTS[variant]}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    return highs


def run(highs):
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return seconds, highs.getInfo().objective_function_value if is_optimal else None


def solve(path, solver, limit):
    highs = read(path, solver)
    highs.setOptionValue("time_limit", limit)
    return run(highs)


def resolve(path, changes):
    """Solves once untimed, and again from the last basis after each list of changes to the bounds."""
    steps = json.loads(pathlib.Path(changes).read_text())
    before, total, values = peak_megabytes(), 0.0, []
    highs = read(path, "simplex")
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("threads", 1)
    highs.run()
    for step in steps:
        for change in step:
            set_bounds = highs.changeRowBounds if change["IsRow"] else highs.changeColBounds
            set_bounds(change["Index"], change["Lower"], change["Upper"])
        seconds, value = run(highs)
        total += seconds
        values.append(value)
    print(json.dumps({"seconds": total, "megabytes": peak_megabytes() - before, "values": values}))


def main(solver, limit, *paths):
    before, total, values = peak_megabytes(), 0.0, []
    for path in paths:
        seconds, value = solve(unpacked(path), solver, max(float(limit) - total, 1e-3))
        total += seconds
        if value is not None:
            values.append(value)
    print(json.dumps({"seconds": total, "megabytes": peak_megabytes() - before, "values": values}))


if __name__ == "__main__":
    if sys.argv[1] == "resolve":
        resolve(*sys.argv[2:])
    else:
        main(*sys.argv[1:])
