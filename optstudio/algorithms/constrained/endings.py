"""The ends that constrained methods share: proofs that there is no optimum, and failures."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.quadratic.solver import QPSolution, solve_qp
from optstudio.algorithms.step import Run
from optstudio.model.claim import BREAKDOWN, Claim
from optstudio.model.matrices import dense_data, quadratic_matrix
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program

OVERFLOW = "The derivatives grow until they overflow: a function may have a pole, or no bound."


def solve_linear_part(
    program: Program, hessian: Array | None, cost: Array, start: Array | None = None
) -> QPSolution:
    """A QP over the program's linear rows and its bounds."""
    data = dense_data(program)
    is_linear = np.array([terms is not None for terms in program.row_terms], dtype=bool)
    low = np.where(is_linear, data.row_lower, -np.inf)
    high = np.where(is_linear, data.row_upper, np.inf)
    return solve_qp(hessian, cost, data.matrix, low, high, data.lower, data.upper, start=start)


def contradiction(program: Program) -> Claim | None:
    """A Farkas vector, if the linear constraints alone leave no point."""
    found = solve_linear_part(program, None, np.zeros(len(program.variables)))
    return Claim("infeasible", duals=found.duals) if found.status == "infeasible" else None


def failure(program: Program, cause: str, x: Array | None = None) -> Claim:
    """Contradictory linear constraints are the true reason, whatever else went wrong.

    `x` is where the iterates stuck or ran off to, from which the check may prove the cause.
    """
    evidence = {} if x is None else {BREAKDOWN: x}
    return contradiction(program) or Claim("failed", message=cause, evidence=evidence)


def ends_on_overflow(generator: Callable[..., Run]) -> Callable[..., Run]:
    """LAPACK refuses a matrix that holds infinities, and any product of large numbers may."""

    @wraps(generator)
    def guarded(program: Program, **options: Any) -> Run:
        try:
            return (yield from generator(program, **options))
        except np.linalg.LinAlgError:
            return failure(program, OVERFLOW)

    return guarded


def improving_ray(program: Program, far: Array | None = None) -> Claim | None:
    """Only a linear or quadratic program can be proved unbounded. `far` hints at where."""
    if not (program.is_linear or program.is_quadratic):
        return None
    hessian = quadratic_matrix(program).toarray() if program.is_quadratic else None
    starts = [None] if far is None else [None, far / max(1.0, float(np.abs(far).max()) / 1e4)]
    for start in starts:
        found = solve_linear_part(program, hessian, dense_data(program).cost, start)
        if found.status == "unbounded":
            return Claim("unbounded", found.x, ray=found.ray)
    return None


def divergence(program: Program, x: Array) -> Claim:
    if np.abs(x).max() < 1e8 and not (program.is_linear or program.is_quadratic):
        place = show_point(x, 3)
        return failure(
            program, f"The objective passes 1e100 near {place}: it may have no bound.", x
        )
    return improving_ray(program, x) or failure(
        program,
        f"The iterates run off to infinity, past {show_point(x, 3)}: the problem may be "
        "unbounded, or its best value may never be reached.",
        x,
    )


def undefined(here: Iterate) -> Claim:
    place = show_point(here.x)
    return failure(here.program, f"A function or its gradient is undefined at {place}.")


def no_feasible_point(here: Iterate) -> Claim:
    worst = here.conditions.labels[int(np.argmax(here.violations))]
    return failure(
        here.program,
        f"No feasible point was found: near {show_point(here.x, 4)}, {worst} stays violated by "
        f"{show(here.violation, 3)}. There may be none, or another start may find one.",
        here.x,
    )
