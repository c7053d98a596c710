"""Unconstrained methods against SciPy's, the cost of one drag event, and growth with size.

    python -m tests.benchmarks.unconstrained CORPUS

Our times include recording every step and the check. SciPy gets the same compiled derivatives,
and the loosest tolerance at which it reaches our accuracy (or its own best, if it cannot).
"""

import argparse
import gc
import time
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

PEERS = {"bfgs": "BFGS", "trust-region": "trust-exact", "nelder-mead": "Nelder-Mead"}
SPARSE = """param n = {n}
minimize sum(100*(x[2*i] - x[2*i - 1]^2)^2 + (1 - x[2*i - 1])^2 for i in 1..n/2) +
  sum(0.1*(x[i] - x[i + 1])^2 for i in 1..n - 1)
start x[i] = 0.5 for i in 1..n
"""


def cpu_time(work, repeats=5):
    best = np.inf
    for _ in range(repeats):
        gc.collect()
        began = time.process_time()
        work()
        best = min(best, time.process_time() - began)
        if best > 0.3 and repeats > 3:
            break
    return best


def scipy_run(program, peer, tolerance):
    oracle = Oracle(program)
    options, derivatives = {"maxiter": 100_000, "gtol": tolerance}, {"jac": oracle.gradient}
    if peer == "Nelder-Mead":
        options, derivatives = {"maxiter": 100_000, "xatol": tolerance, "fatol": tolerance}, {}
    elif peer == "trust-exact":
        options["maxiter"], derivatives["hess"] = 20_000, oracle.hessian
    with warnings.catch_warnings(action="ignore"):
        return minimize(
            oracle.value, start_point(program), method=peer, options=options, **derivatives
        )


def against_scipy(program, method):
    """The ratio of times, and whether both ended at the same value."""
    result = run_to_end(program, method).result
    enough = result.objective + 1e-12 * abs(result.objective) + 1e-18
    runs = []
    for tolerance in (1e-5, 1e-7, 1e-9, 1e-11):
        runs.append((scipy_run(program, PEERS[method], tolerance).fun, tolerance))
        if runs[-1][0] <= enough:
            break
    value, tolerance = min(runs, key=lambda run: (run[0], -run[1]))
    ours = cpu_time(lambda: run_to_end(program, method))
    theirs = cpu_time(lambda: scipy_run(program, PEERS[method], tolerance))
    return ours / theirs, abs(value - result.objective) <= 1e-6 * abs(value) + 1e-12


def drag_event():
    starts = count()

    def events():
        for _ in range(50):
            text = f"min 100 (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = {1 + next(starts) / 1000}"
            assert run_to_end(optstudio.parse(text), "bfgs").result.status == "local"

    return cpu_time(events) / 50


def sparse_solve(size):
    def solve():
        assert optstudio.solve(SPARSE.format(n=size)).status == "local"

    return cpu_time(solve, repeats=3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?")
    parser.add_argument("--method", choices=PEERS, help="compare only this one")
    arguments = parser.parse_args()
    paths = sorted(arguments.corpus.glob("smooth/mgh_*.opt")) if arguments.corpus else []
    programs = {path.stem.removeprefix("mgh_"): optstudio.load(path) for path in paths}
    for method in ([arguments.method] if arguments.method else PEERS) if programs else ():
        found = {name: against_scipy(program, method) for name, program in programs.items()}
        alike = [ratio for ratio, agree in found.values() if agree]
        print(
            f"{method} / SciPy {PEERS[method]}: {geometric_mean(alike):.2f} on {len(alike)} files"
        )
        for name, (ratio, agree) in found.items():
            print(f"  {name:22}{ratio:6.2f}{'' if agree else '  left out: different end points'}")
    if not arguments.method:
        print(f"Rosenbrock by BFGS, from text to verdict: {1000 * drag_event():.1f} ms")
        small, large = sparse_solve(1000), sparse_solve(10_000)
        print(
            f"10,000 / 1,000 variables, from text to verdict: {large / small:.1f} ({large:.2f} s)"
        )


if __name__ == "__main__":
    main()
