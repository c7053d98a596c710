"""Unconstrained methods against SciPy's, the cost of one drag event, and growth with size.

    python -m tests.benchmarks.unconstrained CORPUS

Our times include recording every step. SciPy gets the same compiled derivatives,
and the loosest tolerance at which it comes within a factor of 10 of our accuracy (or of its own
best). Accuracy is the gradient's norm, and for Nelder-Mead the value. "Whole" is our full run,
which often goes further than SciPy can; "cut" stops it at SciPy's accuracy, before any check.
"""

import argparse
import warnings
from itertools import count
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from scipy.optimize import minimize

import optstudio
from optstudio.model.derivatives import Oracle
from optstudio.model.start import start_point
from optstudio.running.solving import run_to_end
from tests.benchmarks.timing import cpu_times, tenfold_times

PEERS = {"bfgs": "BFGS", "trust-region": "trust-exact", "nelder-mead": "Nelder-Mead"}
TOLERANCES = (1e-4, 1e-6, 1e-8, 1e-10, 1e-12)
SPARSE = """param n = {n}
minimize sum(100*(x[2*i] - x[2*i - 1]^2)^2 + (1 - x[2*i - 1])^2 for i in 1..n/2) +
  sum(0.1*(x[i] - x[i + 1])^2 for i in 1..n - 1)
start x[i] = 0.5 for i in 1..n
"""


def scipy_run(program, peer, tolerance):
    oracle = Oracle(program)
    options, derivatives = {"maxiter": 100_000, "gtol": tolerance}, {"jac": oracle.gradient}
    if peer == "Nelder-Mead":
        options, derivatives = {"maxiter": 40_000, "xatol": tolerance, "fatol": tolerance}, {}
    elif peer == "trust-exact":
        options["maxiter"], derivatives["hess"] = 2000, oracle.hessian
    with warnings.catch_warnings(action="ignore"):
        return minimize(
            oracle.value, start_point(program), method=peer, options=options, **derivatives
        )


def against_scipy(program, method):
    """The two ratios of times, or None if the two end at different values."""
    solved, oracle = run_to_end(program, method), Oracle(program)
    result = solved.result

    def error(x):
        if method == "nelder-mead":
            return max(oracle.value(x) - result.objective, 1e-14 * result.objective, 1e-20)
        return np.linalg.norm(oracle.gradient(x))

    runs = {tolerance: scipy_run(program, PEERS[method], tolerance) for tolerance in TOLERANCES}
    enough = 10 * max(error(result.verdict.x), min(error(run.x) for run in runs.values()))
    tolerance = max(tolerance for tolerance, run in runs.items() if error(run.x) <= enough)
    if abs(runs[tolerance].fun - result.objective) > 1e-6 * result.objective + 1e-12:
        return None
    reached = error(runs[tolerance].x)
    entries = solved.trace.entries
    count = next((e.iteration for e in entries if error(e.step.x) <= reached), result.iterations)
    whole, cut, theirs = cpu_times(
        lambda: run_to_end(program, method),
        lambda: run_to_end(program, method, {"max_iterations": count}),
        lambda: scipy_run(program, PEERS[method], tolerance),
    )
    return whole / theirs, cut / theirs


def drag_event():
    starts = count()

    def events():
        for _ in range(50):
            text = f"min 100 (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = {1 + next(starts) / 1000}"
            assert run_to_end(optstudio.parse(text), "bfgs").result.status == "local"

    return cpu_times(events)[0] / 50


def solve_sparse(size):
    assert optstudio.solve(SPARSE.format(n=size)).status == "local"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?")
    parser.add_argument("--method", choices=PEERS, help="compare only this one")
    arguments = parser.parse_args()
    paths = sorted(arguments.corpus.glob("smooth/mgh_*.opt")) if arguments.corpus else []
    programs = {path.stem.removeprefix("mgh_"): optstudio.load(path) for path in paths}
    for method in ([arguments.method] if arguments.method else PEERS) if programs else ():
        found = {name: against_scipy(program, method) for name, program in programs.items()}
        alike = [ratios for ratios in found.values() if ratios]
        whole, cut = map(geometric_mean, zip(*alike, strict=True))
        print(f"{method} / {PEERS[method]}, {len(alike)} files: whole {whole:.2f}, cut {cut:.2f}")
        for name, ratios in found.items():
            shown = "{:.2f} {:.2f}".format(*ratios) if ratios else "left out: other end points"
            print(f"  {name:22}{shown}")
    if not arguments.method:
        print(f"Rosenbrock by BFGS, from text to verdict: {1000 * drag_event():.1f} ms")
        small, large = tenfold_times(lambda: solve_sparse(1000), lambda: solve_sparse(10_000), 5)
        ratio = large / small
        print(f"10,000 / 1,000 variables, from text to verdict: {ratio:.1f} ({large:.2f} s)")


if __name__ == "__main__":
    main()
