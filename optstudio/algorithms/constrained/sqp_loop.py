"""The SQP iteration itself. It also projects onto curved sets, so it takes any Functions."""

from collections.abc import Generator
from typing import Literal, TypeAlias

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate, rounded
from optstudio.algorithms.constrained.sqp_merit import (
    Arrival,
    Merit,
    full_step,
    raised_weights,
)
from optstudio.algorithms.constrained.sqp_model import (
    Proposal,
    convexified,
    damped_bfgs,
    solve_elastic,
    solve_subproblem,
)
from optstudio.algorithms.constrained.sqp_shortcut import guess_subproblem
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

Ending: TypeAlias = Literal["converged", "cusp", "stuck", "diverged", "undefined", "no subproblem"]
_SETTLED = 1e-10
_HIGHEST_PRICE = 1e7


@frozen(eq=False)
class Move:
    here: Iterate
    model: Array
    is_modified: bool
    proposal: Proposal
    weights: Array
    arrival: Arrival


@frozen(eq=False)
class Stop:
    ending: Ending
    here: Iterate
    multipliers: Array


def iterate_sqp(
    here: Iterate, *, exact: bool = True, with_merit: bool = True
) -> Generator[Move, object, Stop]:
    multipliers, weights = _first_multipliers(here), np.zeros(len(here.values))
    model, latest = np.eye(len(here.x)), multipliers
    radius, price, last_t, progress = 10.0, 10.0, 1.0, _Progress(here)
    while True:
        checkpoint()
        hessian = here.hessian(multipliers) if exact else model
        binding, may_guess = here.conditions.is_equation | (latest != 0), last_t > 1e-3
        proposal = guess_subproblem(here, hessian, binding) if may_guess else None
        model = hessian if proposal or not exact else convexified(here, hessian, binding, radius)
        if model is not hessian and may_guess:
            proposal = guess_subproblem(here, model, binding)
        proposal = proposal or _propose(here, model, latest, price, last_t)
        if proposal is None:
            return Stop("no subproblem", here, multipliers)
        weights, latest = raised_weights(here, weights, proposal), proposal.multipliers
        length = float(np.abs(proposal.step / here.scale).max())

        merit = Merit(here, proposal, weights)
        is_still = progress.is_still(merit, length, hessian)
        if _is_cusp(here, proposal, length) and here.is_feasible:
            return Stop("cusp", here.at(rounded(here)), proposal.multipliers)
        if is_still and here.is_feasible:
            there = here.within_bounds(here.x + proposal.step)
            return Stop("converged", there if there.is_usable else here, proposal.multipliers)

        arrival = merit.search() if with_merit else full_step(here, proposal)
        if arrival is None and not with_merit:
            return Stop("undefined", here.within_bounds(here.x + proposal.step), multipliers)
        if proposal.prices is not None and (arrival is None or _gains_little(here, arrival.there)):
            price *= 10
        if price > _HIGHEST_PRICE or progress.is_idle or (arrival is None and not last_t):
            return Stop("converged" if here.is_feasible else "stuck", here, proposal.multipliers)
        if arrival is None or (is_still and proposal.prices is not None):
            # One more try, with nothing left of what was learnt.
            model, multipliers = np.eye(len(here.x)), np.zeros(len(multipliers))
            radius, last_t = radius / 100, 0.0
            continue
        yield Move(here, model, model is not hessian, proposal, weights, arrival)

        there, last_t = arrival.there, arrival.t
        if there.has_diverged:
            return Stop("diverged", there, multipliers)
        if exact and last_t == 1 and progress.is_last and there.is_feasible:
            return Stop("converged", there, latest)
        multipliers = multipliers + max(last_t, 0.1) * (proposal.multipliers - multipliers)
        radius = max(radius, 3 * length) if last_t == 1 else max(2 * last_t * length, radius / 10)
        if not exact:
            change = there.lagrangian_gradient(multipliers) - here.lagrangian_gradient(multipliers)
            model = damped_bfgs(model, there.x - here.x, change)
        here = there


def _first_multipliers(start: Iterate) -> Array:
    """The best fit for the equations, unless the start is so far off that it would mislead."""
    equations, found = start.conditions.is_equation, np.zeros(len(start.values))
    normals = start.normals[equations] * start.scale
    is_near = (start.violations[equations] <= 0.1 * np.abs(normals).sum(axis=1)).all()
    if equations.any() and is_near and not start.program.has_linear_rows:
        found[equations] = np.linalg.lstsq(normals.T, -start.gradient * start.scale, rcond=1e-6)[0]
    return found


def _propose(
    here: Iterate, model: Array, guess: Array, price: float, last_t: float
) -> Proposal | None:
    """Linearisations that barely meet give steps so long that they are relaxed as well."""
    is_jammed = last_t < 1e-3 and not here.is_feasible
    proposal = None if is_jammed else solve_subproblem(here, model, guess)
    if proposal is None or (
        np.abs(proposal.step / here.scale).max() > 1e8 and not here.is_feasible
    ):
        return solve_elastic(here, model, price)
    return proposal


class _Progress:
    """Steps are over when they are tiny, or when they stop shrinking and gain only rounding."""

    def __init__(self, start: Iterate) -> None:
        self._unit = min(1.0, float(np.abs(start.gradient) @ start.scale) + abs(start.value) or 1.0)
        self._last_length, self._idle_steps = np.inf, 0
        self.is_last = False  # at Newton's rate, the step after this one would be tiny

    @property
    def is_idle(self) -> bool:
        return self._idle_steps > 2

    def is_still(self, merit: Merit, length: float, hessian: Array) -> bool:
        here, gain = merit.here, -merit.slope - merit.noise - 1e-40 * self._unit
        gain -= 1e-15 * float(np.abs(merit.proposal.step) @ np.abs(hessian) @ np.abs(here.x))
        is_idle = gain <= 0 and length > 0.95 * self._last_length
        is_quadratic = length <= min(1e-5, 3e-3 * self._last_length) and self._last_length < 1
        self.is_last = is_quadratic and gain <= 1e-8 * (abs(here.value) + self._unit)
        self._last_length, self._idle_steps = length, self._idle_steps + 1 if is_idle else 0
        is_tiny = length <= _SETTLED and gain <= _SETTLED * (abs(here.value) + self._unit)
        return bool(is_tiny or self.is_idle)


def _is_cusp(here: Iterate, proposal: Proposal, length: float) -> bool:
    """Multipliers this large say that the active gradients are about to cancel exactly."""
    if length > 1e-6:
        return False
    pull = np.abs(proposal.multipliers) @ np.abs(here.normals) @ here.scale
    return bool(pull > 1e13 * np.abs(here.gradient) @ here.scale > 0)


def _gains_little(here: Iterate, there: Iterate) -> bool:
    return bool(there.violations.sum() > 0.9 * here.violations.sum() > 0)


def run_sqp(start: Iterate, most: int = 100) -> Stop | None:
    """Straight to the end; None if that takes more than `most` steps."""
    moves = iterate_sqp(start)
    try:
        for _ in range(most if start.is_usable else 0):
            next(moves)
    except StopIteration as ended:
        stop: Stop = ended.value
        return stop
    except np.linalg.LinAlgError:
        pass  # the numbers overflow
    return None
