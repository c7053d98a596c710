"""What the range of the objective says about a point, whether the problem is convex or not."""

import math
from dataclasses import replace

import numpy as np

from optstudio.checks.nonsmooth.rays import has_asymptote
from optstudio.checks.verdict import Verdict
from optstudio.model.curvature import curvature, natural_box
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_ROUNDING = 4e-16
_LARGEST_GAP = 1e-18
_NEARBY = 1e-9


def raised_to_optimal(program: Program, verdict: Verdict) -> Verdict:
    """A point at the edge of a root's domain that meets the end of the range exactly is optimal.

    A stationary point only comes close to it, so it keeps its status and is told the gap.
    """
    if verdict.status == "optimal" or verdict.x is None or program.is_large:
        return verdict
    x = np.asarray(verdict.x, dtype=float)
    least = float(curvature(program, program.minimand).low)
    if not math.isfinite(least):
        return verdict
    edge = _on_edge(program, x)
    if edge is not None and program.sign * program.objective_at(edge) == least:
        return _proved(program, edge, program.sign * least + 0.0)
    is_settled = verdict.status in ("local", "stationary") and not verdict.improvable
    if not is_settled or verdict.objective is None:
        return verdict
    gap = program.sign * float(verdict.objective) - least
    if gap > _ROUNDING * abs(least) + _LARGEST_GAP:
        return verdict
    bound = show(program.sign * least + 0.0, 10)
    distance = f"is within {show(gap, 2)} of that" if gap > 0 else "meets that up to rounding"
    remark = f"The objective's terms cannot pass {bound}, and this point {distance}."
    return replace(verdict, proof=remark)


def _on_edge(program: Program, x: Array) -> Array | None:
    """The feasible point right beside x at which a root of a variable vanishes, if there is one."""
    box = natural_box(program)
    low, high = np.array([box[name] for name in program.variables], dtype=float).T
    edge = np.where(abs(x - low) < _NEARBY, low, np.where(abs(x - high) < _NEARBY, high, x))
    is_at_end = ((edge == low) | (edge == high)).any()
    if not is_at_end or np.abs(edge).max() > 1e4 or has_asymptote(program.minimand):
        return None
    rows = program.rows_at(edge)
    is_inside = ((low <= edge) & (edge <= high)).all()
    if not (is_inside and ((program.row_lower <= rows) & (rows <= program.row_upper)).all()):
        return None
    outside = np.where(edge == low, edge - _NEARBY, np.where(edge == high, edge + _NEARBY, edge))
    return edge if math.isnan(program.objective_at(outside)) else None


def _proved(program: Program, x: Array, bound: float) -> Verdict:
    goal = "maximum" if program.maximize else "minimum"
    return Verdict(
        "optimal",
        f"The {goal} is {show(bound, 10)}: the objective's terms allow no better value.",
        x,
        bound,
        certificate={"checked": "feasibility, and the range of the objective", "bound": bound},
        proof=f"The ranges of the objective's terms keep it from passing {show(bound, 10)}, and "
        "this feasible point reaches that value. Other points may reach it too.",
    )
