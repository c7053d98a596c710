"""Ipopt, through CasADi, for smooth problems of any size."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.engines.bridge import Report, streamed
from optstudio.algorithms.engines.highs_evidence import without_optimum
from optstudio.algorithms.engines.ipopt_model import Solution, solve_nlp
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import algebraic, continuous, smooth
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.matrices import quadratic_matrix, sparse_data
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

# These end near a solution, often as near as rounding allows. The check has the last word.
_CONVERGED = (
    "Solve_Succeeded",
    "Solved_To_Acceptable_Level",
    "Search_Direction_Becomes_Too_Small",
    "Feasible_Point_Found",
)
_PATIENCE = 200  # along a ray, the iterates grow too slowly to be seen to diverge
_MOST_IDLE = 100  # iterations in a row that leave x where it is
_CAUSES = {
    "Infeasible_Problem_Detected": "Ipopt found no feasible point: it ended where the violation "
    "is locally least. There may be none, or another start may find one.",
    "Diverging_Iterates": "Ipopt's iterates run off to infinity: the problem may be unbounded.",
    "Invalid_Number_Detected": "Ipopt met a point where a function or a derivative is undefined.",
    "Restoration_Failed": "Ipopt could not find its way back to the constraints.",
}


def _rank(program: Program) -> float | None:
    if program.is_linear:
        return None
    return 40 if program.constraints else 70


@method(
    "ipopt",
    "Ipopt",
    "Engines",
    description="The Ipopt solver: a primal-dual interior-point method with a filter line search, "
    "exact second derivatives and sparse linear algebra. It shows its iterates.",
    formula="Newton steps on the KKT conditions of min f − μ Σ ln(slack), as μ → 0",
    rate="Superlinear near a regular minimum; built for large sparse models.",
    requires=(algebraic, continuous, smooth),
    rank=_rank,
    max_iterations=10_000,
    imports=("casadi", "scipy.sparse"),
)
def ipopt(program: Program) -> Run:
    start = start_point(program)
    text = f"Ipopt starts from {show_point(start)}."
    yield Step(start, program.objective_at(start), partial(Detail, text), iterations=0)
    if (program.lower > program.upper).any():
        return Claim("infeasible", duals=np.zeros(len(program.rows)))
    return (yield from streamed(partial(_solve, program, start)))


def _solve(program: Program, start: Array, report: Report) -> Claim:
    watcher = _Watcher(program, report)
    found = solve_nlp(program, start, watcher.goes_on)
    if watcher.proof:
        return watcher.proof
    if found.status in _CONVERGED and _violation(program, found) <= 1e-6 * _size(found):
        return Claim("optimal", found.x, found.duals)
    if not report(None):
        return Claim("limit")
    if proof := _without_optimum(program, found.x):
        return proof
    if _violation(program, found) <= 1e-9 * _size(found) and found.status not in _CAUSES:
        return Claim("optimal", found.x, found.duals)
    status = found.status.replace("User_Requested_Stop", "no progress").replace("_", " ").lower()
    return Claim("failed", message=_CAUSES.get(found.status, f"Ipopt gave up: {status}."))


def _violation(program: Program, found: Solution) -> float:
    nearest = np.clip(found.rows, program.row_lower, program.row_upper)
    return float(np.abs(found.rows - nearest).max(initial=0.0))


def _size(found: Solution) -> float:
    return 1 + min(float(np.abs(found.x).max()), 1e6)


class _Watcher:
    """Turns iterates into steps, and looks for a proof when a run drags on."""

    def __init__(self, program: Program, report: Report) -> None:
        self._program, self._report, self._count = program, report, 0
        self.proof: Claim | None = None
        self._last, self._idle = start_point(program), 0

    def goes_on(self, found: Solution) -> bool:
        program, count = self._program, self._count
        objective, violation = program.sign * found.value, _violation(program, found)
        story = partial(_explain, count, found.x, objective, violation)
        step = Step(found.x, objective, story, {"violation": violation}, int(count > 0))
        self._count += 1
        if count == _PATIENCE:
            self.proof = _without_optimum(program, found.x)
        is_still = (np.abs(found.x - self._last) <= 1e-15 * (1 + np.abs(found.x))).all()
        self._last, self._idle = found.x, self._idle + 1 if is_still else 0
        return self._report(step) and self.proof is None and self._idle < _MOST_IDLE


def _explain(count: int, x: Array, objective: float, violation: float) -> Detail:
    arrival = f"Iteration {count} reaches" if count else "Strictly inside the bounds, it begins at"
    feasibility = f"the largest violation is {show(violation, 3)}"
    return Detail(
        f"{arrival} {show_point(x)}. The objective is {show(objective)}, and "
        f"{feasibility if violation else 'the point is feasible'}."
    )


def _without_optimum(program: Program, x: Array) -> Claim | None:
    """A Farkas vector for the linear constraints, or a ray of a linear or quadratic program."""
    if len(program.variables) <= 100 and len(program.rows) <= 300:
        claim = endings.divergence(program, x if np.isfinite(x).all() else start_point(program))
        return None if claim.outcome == "failed" else claim
    data = sparse_data(program)
    is_curved = np.array([terms is None for terms in program.row_terms], dtype=bool)
    data = replace(
        data,
        row_lower=np.where(is_curved, -np.inf, data.row_lower),
        row_upper=np.where(is_curved, np.inf, data.row_upper),
    )
    quadratic: Any = quadratic_matrix(program) if program.is_quadratic else None
    claim = without_optimum(data, quadratic, lambda solver: solver.run())
    if claim.outcome == "infeasible":
        return claim
    has_ray = claim.ray is not None and float(data.cost @ claim.ray) < 0
    return claim if has_ray and (program.is_linear or program.is_quadratic) else None
