"""Sequential quadratic programming."""

from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, remark, usable_near
from optstudio.algorithms.constrained.saddles import point_off_saddle
from optstudio.algorithms.constrained.sqp_loop import Stop, iterate_sqp
from optstudio.algorithms.constrained.sqp_story import Record, explain_move
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program

_RESTARTS = 3
_OFF_SADDLE = (
    "The QP's step is 0, so this was a KKT point. But the Lagrangian falls along the "
    "constraints, so it was no optimum. The method goes on from {}, a little way down."
)
_CUSP = (
    "The steps shrink while the multipliers grow without end, so a constraint qualification fails "
    "at their limit, {}."
)
_UNSTUCK = (
    "No step lowered the violation any further, and the point was not feasible. The method "
    "starts again from {}, nearby."
)


def _rank(program: Program) -> float | None:
    if program.is_linear or not program.constraints:
        return None
    if len(program.variables) <= 60 and len(program.rows) <= 150:
        return 10
    return 60 if len(program.variables) <= 300 else None


@method(
    "sqp",
    "SQP",
    "Constrained",
    description="Solves a quadratic model of the Lagrangian under the linearised constraints, and "
    "steps towards its solution as far as a merit function improves. Constraints that cannot be "
    "met are relaxed at a price, and a rejected full step is bent back onto the constraints.",
    formula="min ∇f·d + d'Hd/2 with g + ∇g·d ≤ 0, h + ∇h·d = 0; then x ← x + t d",
    rate="Quadratic near a regular minimum with the exact Hessian, superlinear with BFGS.",
    requires=DENSE_SMOOTH,
    options=(
        Choice(
            "hessian",
            ("exact", "bfgs"),
            "H is the Hessian of the Lagrangian, made definite where it must be, or Powell's "
            "damped BFGS estimate of it.",
        ),
        Choice(
            "merit",
            ("l1", "none"),
            "With l1, a step must lower f + Σ αᵢ·violationᵢ. With none, every step is taken in "
            "full, which converges only from nearby.",
        ),
    ),
    rank=_rank,
    max_iterations=500,
    imports=("casadi",),
)
@endings.ends_on_overflow
def sqp(program: Program, *, hessian: str, merit: str) -> Run:
    f = Oracle(program)
    here = yield from begin(program, f)
    if isinstance(here, Claim):
        return here
    random, saddle = np.random.default_rng(0), None
    for restart in range(_RESTARTS + 1):
        ended = yield from _follow(here, f, hessian == "exact", merit == "l1")
        if isinstance(ended, Claim):
            return ended
        stop, here, fresh = ended, ended.here, None
        if saddle and not (here.is_feasible and here.value < saddle.here.value):
            yield remark(saddle.here, "That led to nothing better, so the method returns to {}.")
            return _claim_for(saddle)
        if stop.ending == "cusp":
            yield remark(here, _CUSP)
        if restart == _RESTARTS or merit == "none":
            break
        if stop.ending == "converged":
            saddle, fresh, reason = stop, point_off_saddle(here, stop.multipliers), _OFF_SADDLE
        elif stop.ending == "stuck":
            shift = 0.3 * (1 + restart) * here.scale * random.normal(size=len(here.x))
            fresh, reason = usable_near(here.at(here.x + shift)), _UNSTUCK
        if fresh is None:
            break
        here = fresh
        yield remark(here, reason)
    return _claim_for(stop)


def _follow(
    here: Iterate, f: Oracle, exact: bool, with_merit: bool
) -> Generator[Step, None, Stop | Claim]:
    moves = iterate_sqp(here, exact=exact, with_merit=with_merit)
    count = 0
    while True:
        try:
            move = next(moves)
        except StopIteration as ended:
            stop: Stop = ended.value
            return stop
        there = move.arrival.there
        story = partial(explain_move, Record.of(move, exact, with_merit))
        measures = there.measures(move.proposal.multipliers)
        yield Step(there.x, there.objective, story, measures, 1, f.evaluations)
        # A QP that takes this many steps is probably running along a ray.
        if (count := count + 1) in (8, 32, 128) and (
            claim := endings.improving_ray(there.program, there.x)
        ):
            return claim


def _claim_for(stop: Stop) -> Claim:
    here = stop.here
    match stop.ending:
        case "converged" | "cusp":
            return here.converged(stop.multipliers)
        case "diverged":
            return endings.divergence(here.program, here.x)
        case "undefined":
            return endings.undefined(here)
        case "stuck":
            return endings.no_feasible_point(here)
    cause = "The quadratic subproblem is too ill conditioned to solve."
    if np.abs(here.gradient).max() > 1e100:
        cause = endings.OVERFLOW
    return endings.improving_ray(here.program) or endings.failure(here.program, cause)
