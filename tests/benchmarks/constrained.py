"""`sqp` beside SciPy's SLSQP and Ipopt on the Hock-Schittkowski problems.

    python -m tests.benchmarks.constrained CORPUS

Each run starts from a freshly read problem, so building its derivatives is part of its time.
The first three columns are the solvers alone. The last two are whole runs of the product, with
the driver and the check.
"""

import csv
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, minimize

import optstudio
from optstudio.algorithms.constrained.sqp import sqp as sqp_method
from optstudio.algorithms.engines.ipopt_model import solve_nlp
from optstudio.model import derivatives
from optstudio.model.conditions import conditions
from optstudio.model.derivatives import Oracle
from optstudio.model.start import start_point

REPEATS = 3


def sqp(program):
    steps = sqp_method(program, hessian="exact", merit="l1")
    try:
        while True:
            next(steps)
    except StopIteration as ended:
        claim = ended.value
    return start_point(program) * np.nan if claim.x is None else claim.x


def checked(method):
    return lambda program: optstudio.solve(program, method).verdict.x


def ipopt(program):
    return solve_nlp(program, start_point(program)).x


def slsqp(program):
    f, found = Oracle(program), conditions(program)
    constraints = [
        {
            "type": kind,
            "fun": lambda x, chosen=chosen: -found.values(f.rows(x), x)[chosen],
            "jac": lambda x, chosen=chosen: -found.gradients(f.jacobian(x))[chosen],
        }
        for kind, mask in (("eq", found.is_equation), ("ineq", ~found.is_equation))
        if (chosen := mask & ~found.is_bound).any()
    ]
    return minimize(
        f.value,
        start_point(program),
        jac=f.gradient,
        method="SLSQP",
        bounds=Bounds(program.lower, program.upper),
        constraints=constraints,
        options={"ftol": 1e-12, "maxiter": 1000},
    ).x


def seconds_to_solve(solver, path, known):
    """The least CPU time of a few runs, or NaN if the answer is not a known optimum."""
    times = []
    for _ in range(REPEATS):
        derivatives._recent.clear()  # or a repeat would find its derivatives built
        program = optstudio.load(path)
        began = time.process_time()
        x = solver(program)
        times.append(time.process_time() - began)
    found = conditions(program)
    violation = found.violations(found.values(program.rows_at(x), x)).max(initial=0)
    error = min(abs(program.objective_at(x) - value) / max(1, abs(value)) for value in known)
    return min(times) if error <= 1e-6 and violation <= 1e-6 else np.nan


def main(corpus):
    warnings.simplefilter("ignore")
    folder = Path(corpus) / "smooth"
    with (folder / "expected.tsv").open(encoding="utf-8") as table:
        cases = [row for row in csv.DictReader(table, delimiter="\t") if row["file"][:2] == "hs"]
    solvers = {"sqp": sqp, "SLSQP": slsqp, "Ipopt": ipopt}
    solvers |= {"run sqp": checked("sqp"), "run ipopt": checked("ipopt")}
    print(f"{'ms':<12}" + "".join(f"{name:>10}" for name in solvers))
    rows = []
    for case in cases:
        known = [float(value) for value in case["objective"].split(";")]
        rows.append([seconds_to_solve(s, folder / case["file"], known) for s in solvers.values()])
        print(f"{case['file']:<12}" + "".join(f"{1000 * t:10.1f}" for t in rows[-1]))
    times = np.array(rows)
    print(f"{'solved':<12}" + "".join(f"{count:10}" for count in np.isfinite(times).sum(axis=0)))
    columns = dict(zip(solvers, times.T, strict=True))
    pairs = [("sqp", "SLSQP"), ("sqp", "Ipopt"), ("run sqp", "run ipopt"), ("run sqp", "Ipopt")]
    for own, peer in pairs:
        logs = np.log(columns[own] / columns[peer])
        both = np.isfinite(logs)
        print(f"{own} / {peer}: {np.exp(logs[both].mean()):.2f} (geometric mean of {both.sum()})")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else sys.exit(__doc__))
