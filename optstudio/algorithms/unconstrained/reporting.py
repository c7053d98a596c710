"""From a minimiser's moves and ending to a method's steps and claim."""

from collections.abc import Callable, Generator, Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from optstudio.algorithms.requirements import algebraic, continuous, smooth, unconstrained
from optstudio.algorithms.step import Run, Step
from optstudio.algorithms.unconstrained.descent import Move
from optstudio.algorithms.unconstrained.kept_move import KeptMove
from optstudio.algorithms.unconstrained.matrices import MOST_DENSE
from optstudio.algorithms.unconstrained.objective import Ending, Iterate, Objective, Reason, length
from optstudio.algorithms.unconstrained.trust_loop import Trial
from optstudio.display.detail import Detail
from optstudio.display.marks import Direction
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

ANY_FUNCTION = (algebraic, continuous, unconstrained)
SMOOTH_FUNCTION = (*ANY_FUNCTION, smooth)

M = TypeVar("M", Move, Trial)


def objective_of(program: Program, oracle: Oracle) -> Objective:
    is_sparse = len(program.variables) > MOST_DENSE
    return Objective(oracle.value, oracle.gradient, partial(oracle.hessian, sparse=is_sparse))


def report(
    program: Program,
    oracle: Oracle,
    start: Iterate,
    moves: Generator[M, None, Ending],
    explain: Callable[[M], Detail],
) -> Run:
    if not start.is_defined:
        return conclude(program, "undefined", start.x, start.value)
    sign, lowest = program.sign, start.value
    story: Callable[[], Detail] = partial(_explain_start, program, start)
    measures: Mapping[str, float] = {"gradient norm": length(start.gradient)}
    yield Step(start.x, sign * start.value, story, measures, 0, oracle.evaluations)
    while True:
        try:
            move = next(moves)
        except StopIteration as ended:
            reason, at = ended.value
            return conclude(program, reason, at.x, at.value, has_risen=at.value > start.value)
        x, value, gradient = move.end
        if isinstance(move, Move):
            story = measures = KeptMove(program, move, explain)
        else:
            step = 0.0 if move.end is move.origin else length(move.candidate.step)
            measures = {
                "gradient norm": length(gradient),
                "step length": step,
                "radius": move.radius,
            }
            story = partial(explain, move)
        is_best = value <= lowest
        lowest = value if is_best else lowest
        yield Step(x, sign * value, story, measures, 1, oracle.evaluations, False, is_best)


def conclude(
    program: Program, reason: Reason, x: Array, value: float, has_risen: bool = False
) -> Claim:
    where = show_point(x, 4)
    if reason == "undefined":
        what = "f has no slope" if abs(value) < float("inf") else "f is undefined or overflows"
        return Claim("failed", message=f"At the start {where}, {what}: choose another start.")
    if reason == "singular" and has_risen and length(x) > 1e3 * (1 + length(start_point(program))):
        reason = "diverged"  # so far out, the curvature is lost in rounding
    if reason == "singular":
        message = f"The Hessian is singular at {where}, so there is no Newton step: try a search."
        return Claim("failed", message=message)
    if reason == "diverged":
        if has_risen:
            message = f"The iterates diverge to {where}: the steps overshoot, and f grows."
            return Claim("failed", message=message)
        reached = (
            f"The iterates run off to {where}, with the objective {show(program.sign * value, 3)}."
        )
        if not program.is_smooth or (program.constraints and not program.is_linear):
            return Claim("failed", message=f"{reached} There may be no optimum.")
        way = x - start_point(program)
        return Claim("unbounded", x, ray=way / (abs(way).max() or 1.0), message=reached)
    # At a kink, a method that only compares values can come to rest anywhere.
    return Claim("optimal" if program.is_smooth else "feasible", x, duals=np.zeros(0))


def sense(program: Program) -> str:
    return "To maximise, the method minimises f = −objective. " * program.maximize


def opening(program: Program, x: Array, value: float) -> str:
    return f"{sense(program)}Start at {show_point(x)}, where f = {show(value)}."


def _explain_start(program: Program, start: Iterate) -> Detail:
    text = opening(program, start.x, start.value)
    if not start.gradient.any():
        return Detail(f"{text} The gradient is zero already.")
    downhill = Direction(start.x, -start.gradient, role="focus", label="−∇f")
    return Detail(f"{text} The gradient is {show_point(start.gradient, 3)}.", [downhill])
