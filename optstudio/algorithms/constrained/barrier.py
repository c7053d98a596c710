"""The barrier method, which stays strictly inside the inequalities."""

from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.iterate import Aimless, Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, remark
from optstudio.algorithms.constrained.sequence import Round, is_solved, settled_claim, solve_round
from optstudio.algorithms.constrained.story import explain_point, revisit
from optstudio.algorithms.constrained.subproblem import Subproblem
from optstudio.algorithms.constrained.surcharges import Barrier, Quadratic
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program

_FOUND = (
    "The start is not strictly inside the inequalities, so the barrier is undefined there. "
    "Minimising the violations of slightly tightened constraints leads to {}, which is."
)


@method(
    "barrier",
    "Barrier method",
    "Constrained",
    description="Adds a wall along the inequalities to f, minimises inside it, and lowers the "
    "wall. It finds its own interior start. Equations have no inside, and get a quadratic penalty.",
    formula="x = argmin B(x; α), B = f − α Σ ln(−g) or f − α Σ 1/g, with α → 0",
    rate="The error falls like α with the logarithm, and like √α with the inverse.",
    requires=DENSE_SMOOTH,
    options=(
        Choice("kind", ("log", "inverse"), "The wall: −ln(−g), or −1/g."),
        Real("alpha", 1.0, "The first weight of the wall.", above=1e-30, below=1e30),
        Real("shrink", 0.2, "The factor by which α shrinks in each round.", above=1e-10, below=1),
    ),
    max_iterations=1000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def barrier(program: Program, *, kind: str, alpha: float, shrink: float) -> Run:
    f = Oracle(program)
    here = yield from begin(program, f)
    if isinstance(here, Claim):
        return here
    if claim := endings.contradiction(program):
        return claim
    here = yield from _interior_point(here)
    if isinstance(here, Claim):
        return here
    lowest = min(alpha, 1.0) * (1e-24 if kind == "log" else 1e-48)
    while True:
        wall = Barrier(alpha, kind == "log", here.conditions.is_equation)
        this = Round(program, wall, "B", here.x)
        end, count = yield from solve_round(Subproblem(here, wall), here, this)
        if end.has_diverged and not end.is_feasible and alpha > 1e14 * lowest:
            yield remark(here, "B falls without end, off the equations. Back at {}, α is lowered.")
            alpha /= 100
            continue
        if end.has_diverged:
            return _without_minimum(here, end)
        here, estimates = end, wall.slopes(end.values)
        story = partial(_explain, this, here.x, count, estimates)
        measures = {**here.measures(estimates), "α": alpha}
        yield Step(here.x, here.objective, story, measures, 1, f.evaluations)
        if is_solved(here, estimates, this.origin) or (alpha < lowest and here.is_feasible):
            return settled_claim(here, estimates)
        if alpha < lowest:
            return endings.no_feasible_point(here)
        alpha *= shrink


def _is_inside(point: Iterate) -> bool:
    room = 1e-12 * point.sizes
    return bool((point.conditions.is_equation | (point.values < -room)).all())


def _interior_point(start: Iterate) -> Generator[Step, object, Iterate | Claim]:
    """Minimise Σ max(0, g + margin)² for ever smaller margins, until every g is negative."""
    if _is_inside(start):
        return start
    found, program = start.conditions, start.program
    point = Iterate(program, Aimless(start.f), start.x)
    sizes = np.where(found.is_equation, 0.0, np.where(start.sizes > 0, start.sizes, 1.0))
    for share in 10.0 ** -np.arange(1, 11):
        squares = Quadratic(1.0, share * sizes, found.is_equation, ~found.is_equation)
        for point in Subproblem(point, squares, found.is_bound).descend(point):  # noqa: B020
            here = start.at(point.x)
            story = partial(explain_point, program, here.x, "The search for a start reaches {}.")
            yield Step(here.x, here.objective, story, iterations=0, inner=True)
            if _is_inside(here) and here.is_usable:
                yield remark(here, _FOUND)
                return here
    return Claim(
        "failed",
        message=f"No point strictly inside the inequalities was found near {show_point(point.x, 4)}"
        ", and a barrier needs one. The region may be empty or have no interior.",
    )


def _without_minimum(here: Iterate, end: Iterate) -> Claim:
    claim = endings.divergence(here.program, end.x)
    if claim.outcome != "failed" or end.value < here.value - 1e6 * (1 + abs(here.value)):
        return claim
    return Claim(
        "failed",
        message="The barrier function has no minimum: the region is open, and the wall pushes the "
        "iterates out to infinity. Bounds on the variables would hold them.",
    )


def _explain(this: Round, x: Array, count: int, estimates: Array) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(this.program, x)
        gap = float(np.abs(estimates) @ np.abs(here.values))
        sequel = (
            "The wall's push estimates each multiplier. Complementarity is missed by "
            f"Σ λ·|g| = {show(gap, 3)}."
        )
        if is_convex(this.program) and not here.conditions.is_equation.any():
            sequel += " The problem is convex, so that bounds the objective's error."
        return this.detail(here, count, sequel, {"multiplier estimate": estimates})
