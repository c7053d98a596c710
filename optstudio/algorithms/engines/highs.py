"""HiGHS, for large LPs, integer LPs and convex QPs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.engines.bridge import Report, streamed
from optstudio.algorithms.engines.highs_evidence import without_optimum
from optstudio.algorithms.engines.highs_model import load, optimal_claim, status_of
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import algebraic
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.matrices import quadratic_matrix, sparse_data
from optstudio.model.numbers import plural, show
from optstudio.model.program import Program

_NO_OPTIMUM = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible", "kUnknown")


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
    progress = _Progress(program)
    claim = yield from streamed(partial(_solve, program, progress))
    objective = None if claim.x is None else program.objective_at(claim.x)
    text = f"HiGHS ends after {plural(progress.total, progress.unit)}."
    yield Step(claim.x, objective, partial(Detail, text), iterations=progress.unreported())
    return claim


def _solve(program: Program, progress: "_Progress", report: Report) -> Claim:
    data = sparse_data(program)
    quadratic = quadratic_matrix(program) if program.is_quadratic else None
    # HiGHS's tolerances are absolute, so it would take tiny costs for zero.
    largest = float(np.abs(data.cost).max())
    unit = largest if 0 < largest < 1e-2 and quadratic is None and not program.integers else 1.0
    solver = load(replace(data, cost=data.cost / unit), program.integer_mask, quadratic)
    progress.run(solver, report, shown=unit == 1)
    status = status_of(solver)
    if status == "kOptimal":
        claim = optimal_claim(solver)
        if program.integers:
            bound = solver.getInfo().mip_dual_bound
            return Claim("optimal", claim.x, bound=bound, evidence={"bound from": "HiGHS"})
        return replace(claim, duals=None if claim.duals is None else claim.duals * unit)
    if status in _NO_OPTIMUM:
        return without_optimum(data, quadratic, partial(progress.run, report=report, shown=False))
    cause = solver.modelStatusToString(solver.getModelStatus()).lower()
    return Claim("failed", message=f"HiGHS gave up with the status '{cause}'.")


class _Progress:
    """Turns HiGHS's callbacks into steps."""

    def __init__(self, program: Program) -> None:
        self._sign = program.sign
        self.unit = "node" if program.integers else "iteration"
        self.total = 0
        self._reported = 0

    def unreported(self) -> int:
        new, self._reported = max(self.total - self._reported, 0), max(self.total, self._reported)
        return new

    def run(self, solver: Any, report: Report, shown: bool) -> None:
        before = self.total

        def on_lp(event: Any) -> None:
            data = event.data_out
            self.total = before + max(data.simplex_iteration_count, data.ipm_iteration_count, 0)
            due = shown and self.total - self._reported >= max(100, self._reported // 50)
            event.interrupt(not report(self._lp_step() if due else None))

        def on_mip(event: Any) -> None:
            self.total = before + max(event.data_out.mip_node_count, 0)
            due = shown and self.total - self._reported >= max(1, self._reported // 20)
            event.interrupt(not report(self._mip_step(event.data_out) if due else None))

        def on_incumbent(event: Any) -> None:
            report(self._mip_step(event.data_out, np.array(event.data_out.mip_solution)))

        if self.unit == "node" and shown:
            solver.cbMipInterrupt += on_mip
            solver.cbMipImprovingSolution += on_incumbent
        else:
            solver.cbSimplexInterrupt += on_lp
            solver.cbIpmInterrupt += on_lp
        solver.run()
        info = solver.getInfo()
        counts = (info.simplex_iteration_count, info.qp_iteration_count, info.ipm_iteration_count)
        done = info.mip_node_count if self.unit == "node" else sum(max(c, 0) for c in counts)
        self.total = before + max(done, 0)

    def _lp_step(self) -> Step:
        text = f"HiGHS has made {plural(self.total, 'iteration')}."
        return Step(None, None, partial(Detail, text), iterations=self.unreported(), is_best=False)

    def _mip_step(self, data: Any, x: Any = None) -> Step:
        best, bound = self._sign * data.mip_primal_bound, self._sign * data.mip_dual_bound
        found = f"the best value is {show(best)}" if math.isfinite(best) else "no point is known"
        text = f"After {plural(self.total, 'node')}, {found} and the bound is {show(bound)}."
        return Step(
            x,
            best if math.isfinite(best) else None,
            partial(Detail, text),
            {"bound": bound, "gap": abs(best - bound)},
            iterations=self.unreported(),
            is_best=x is not None,
        )
