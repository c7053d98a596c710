"""HiGHS, for large LPs, integer LPs and convex QPs."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from optstudio.algorithms.engines.bridge import Report, streamed
from optstudio.algorithms.engines.highs_evidence import NO_EVIDENCE, without_optimum
from optstudio.algorithms.engines.highs_model import claim_of, load, status_of
from optstudio.algorithms.engines.highs_progress import Progress
from optstudio.algorithms.linear.floating.evidence import hidden_contradiction
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import algebraic
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.matrices import LinearData, quadratic_matrix, sparse_data
from optstudio.model.numbers import Array, plural
from optstudio.model.program import Program

_NO_OPTIMUM = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible", "kUnknown")
_ON_TRUST = {"bound from": "HiGHS"}


def _linear_or_convex_quadratic(program: Program) -> str | None:
    if program.is_linear or (program.is_quadratic and is_convex(program)):
        return None
    return "needs an LP, an integer LP or a convex QP"


@method(
    "highs",
    "HiGHS",
    "Engines",
    description="The HiGHS solver: presolve, then the dual simplex for an LP, branch and cut "
    "for an integer LP, and an active-set method for a convex QP. It shows progress, not steps.",
    formula="min c·x + x'Qx/2 with l ≤ Ax ≤ u",
    rate="Finite; built for large sparse models.",
    requires=(algebraic, _linear_or_convex_quadratic),
    rank=lambda program: 50,
    max_iterations=1_000_000_000,
    imports=("highspy", "scipy.sparse"),
)
def highs(program: Program) -> Run:
    size = f"{plural(len(program.rows), 'row')} and {plural(len(program.variables), 'variable')}"
    yield Step(None, None, partial(Detail, f"HiGHS receives {size}."), iterations=0)
    # HiGHS's tolerances are absolute, so it would take tiny costs for zero.
    largest = float(np.abs(sparse_data(program).cost).max())
    unit = largest if 0 < largest < 1e-2 and program.is_linear else 1.0
    progress = Progress(program, unit)
    claim = yield from streamed(partial(_solve, program, unit, progress))
    objective = None if claim.x is None else _objective(program, claim.x)
    text = f"HiGHS ends after {plural(progress.total, progress.unit)}."
    yield Step(claim.x, objective, partial(Detail, text), iterations=progress.unreported())
    return claim


def _objective(program: Program, x: Array) -> float:
    """From the matrices, which spares a large model the making of a tape."""
    data = sparse_data(program)
    curved = x @ (quadratic_matrix(program) @ x) / 2 if program.is_quadratic else 0.0
    return float(program.sign * (data.cost @ x + data.offset + curved))


def _solve(program: Program, unit: float, progress: Progress, report: Report) -> Claim:
    def quietly(auxiliary: LinearData, integers: Array | None = None) -> Claim:
        helper = load(auxiliary, integers)
        progress.run(helper, report, shown=False)
        return claim_of(helper)

    data = sparse_data(program)
    quadratic = quadratic_matrix(program) if program.is_quadratic else None
    scaled = replace(data, cost=data.cost / unit, offset=data.offset / unit)
    solver = load(scaled, program.integer_mask, quadratic)
    progress.run(solver, report, shown=True)
    claim = claim_of(solver)
    if claim.x is not None and claim.duals is not None:
        if program.integers:
            bound = solver.getInfo().mip_dual_bound * unit
            return Claim("optimal", claim.x, bound=bound, evidence=_ON_TRUST)
        hidden = hidden_contradiction(data, claim.x, quietly)
        return hidden or replace(claim, duals=claim.duals * unit)
    if status_of(solver) not in _NO_OPTIMUM:
        return claim
    relaxed = without_optimum(data, quadratic, partial(progress.run, report=report, shown=False))
    if not program.integers or relaxed.outcome == "infeasible":
        return relaxed
    if claim.outcome != "infeasible":
        claim = quietly(replace(data, cost=np.zeros_like(data.cost)), program.integer_mask)
    if claim.outcome == "infeasible":
        return Claim("infeasible", bound=math.inf, evidence=_ON_TRUST)
    if relaxed.ray is not None and claim.x is not None:
        return replace(relaxed, x=claim.x)  # an integer point, and a ray of the relaxation
    return Claim("failed", message=NO_EVIDENCE)
