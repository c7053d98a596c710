"""Descent: a direction times a step rule. Other methods use it as their inner minimiser."""

from collections.abc import Generator
from typing import NamedTuple, TypeAlias

from optstudio.algorithms.unconstrained.directions import Bfgs, Directions, Newton, Proposal
from optstudio.algorithms.unconstrained.objective import (
    TOLERANCE,
    Ending,
    Iterate,
    Objective,
    Progress,
    length,
)
from optstudio.algorithms.unconstrained.step_rules import (
    Armijo,
    Constant,
    Line,
    StepRule,
    WolfePowell,
)
from optstudio.model.numbers import Array


class Move(NamedTuple):
    """end.x = origin.x + t·proposal.direction"""

    origin: Iterate
    proposal: Proposal
    t: float
    end: Iterate
    distance: float
    slope: float  # the gradient's norm at the end


Descent: TypeAlias = Generator[Move, None, Ending]


def descend(
    f: Objective, at: Iterate, directions: Directions, rule: StepRule, tolerance: float = TOLERANCE
) -> Descent:
    """Yields every step. There is no limit on their number: the caller may stop at any time."""
    if not at.is_defined:
        return Ending("undefined", at)
    progress = Progress(at.x, at.value, tolerance, directions.patience)
    slope = length(at.gradient)
    must_fall = not isinstance(rule, Constant)
    retried_at = None
    while slope > 1e-300:
        proposal = directions.propose(at)
        if proposal is None:
            return Ending("singular", at)
        line = Line(f, at, proposal.direction)
        is_downhill = -1e308 < line.slope < 0 and 0 < proposal.first < 1e300
        is_usable = is_downhill or not must_fall
        t = rule.search(line, proposal.first) if is_usable else 0.0
        distance = t * length(proposal.direction)
        if t and progress.is_negligible(distance, abs(t * line.slope)):
            return Ending("converged", at)
        if not t:
            # What was learnt may be stale. One fresh start is allowed for each real gain.
            is_new = retried_at is None or at.value < retried_at - 1e-9 * abs(retried_at)
            if is_new and directions.forget():
                retried_at = at.value
                continue
            return Ending("stalled", at)
        origin, at = at, line.reached()
        slope = length(at.gradient)
        yield Move(origin, proposal, t, at, distance, slope)
        if reason := progress.record(at.x, at.value, slope):
            return Ending(reason, at)
        directions.learn(origin, at)
    return Ending("converged", at)


def minimise(f: Objective, x: Array, tolerance: float = TOLERANCE) -> Descent:
    """Damped Newton if f has a Hessian, and BFGS if not."""
    if f.hessian is None:
        return descend(f, f.at(x), Bfgs(), WolfePowell(), tolerance)
    return descend(f, f.at(x), Newton(f.hessian), Armijo(), tolerance)
