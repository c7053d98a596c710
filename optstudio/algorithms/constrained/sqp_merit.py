"""The line search of SQP, on the exact penalty function P₁ = f + Σ αᵢ·violationᵢ."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.sqp_model import Proposal
from optstudio.frozen import frozen
from optstudio.model.numbers import Array

SIGMA = 1e-4
_SHORTEST = 1e-12


@frozen(eq=False)
class Arrival:
    there: Iterate
    t: float
    is_corrected: bool = False


def merit(point: Iterate, weights: Array) -> float:
    return point.value + float(weights @ point.violations)


def merit_slope(here: Iterate, step: Array, weights: Array) -> float:
    """The change of P₁ that the linearisation predicts for the whole step."""
    left = here.conditions.violations(here.values + here.normals @ step)
    return float(here.gradient @ step + weights @ (left - here.violations))


def raised_weights(here: Iterate, weights: Array, proposal: Proposal) -> Array:
    """Above the multipliers, which makes the step a descent direction; they sink only slowly."""
    needed = np.abs(proposal.multipliers)
    if proposal.prices is not None:
        return np.maximum(proposal.prices, needed)
    # One wild multiplier must not make the objective count for nothing ever after.
    sizes = here.sizes
    ceiling = (
        1e4 * (np.abs(here.gradient) @ here.scale + needed @ sizes) / np.maximum(sizes, 1e-150)
    )
    return np.maximum(1.5 * needed, (np.minimum(weights, ceiling) + 1.5 * needed) / 2)


def full_step(here: Iterate, proposal: Proposal) -> Arrival | None:
    there = here.within_bounds(here.x + proposal.step)
    return Arrival(there, 1.0) if there.is_usable else None


class Merit:
    """P₁ along one proposed step."""

    def __init__(self, here: Iterate, proposal: Proposal, weights: Array) -> None:
        self.here, self.proposal, self._weights = here, proposal, weights
        self._start = merit(here, weights)
        self.slope = min(merit_slope(here, proposal.step, weights), 0.0)
        slopes = np.abs(here.gradient) + weights @ np.abs(here.normals)
        self.noise = 1e-15 * (abs(here.value) + float(slopes @ np.abs(here.x)))

    def search(self) -> Arrival | None:
        """Armijo's rule. The full step gets a second chance, bent back onto the constraints."""
        here, step, t = self.here, self.proposal.step, 1.0
        while t > 0.5 or t * np.abs(step / here.scale).max() > _SHORTEST:
            there = here.within_bounds(here.x + t * step)
            if self._accepts(there, t):
                return Arrival(there, t)
            change = merit(there, self._weights) - self._start
            if t == 1 and change < 0 and not there.is_usable:
                t = 0.99  # the step ends on a bound that has a value but no slope, as √x at 0
                continue
            if (
                t == 1
                and (bent := _corrected(here, there, self.proposal))
                and self._accepts(bent, t)
            ):
                return Arrival(bent, t, is_corrected=True)
            bend = change - t * self.slope
            t *= min(max(-t * self.slope / (2 * bend), 0.1), 0.5) if bend > 0 else 0.5
        return None

    def _accepts(self, there: Iterate, t: float) -> bool:
        if not merit(there, self._weights) <= self._start + SIGMA * t * self.slope + self.noise:
            return False
        if there.violation > 1:
            # A constraint without a multiplier has no weight yet, but must not be abandoned.
            here = self.here
            sizes = here.sizes + np.abs(here.values) + here.violation
            if (there.violations > 1 + 10 * sizes).any():
                return False
        return there.is_usable


def _corrected(here: Iterate, there: Iterate, proposal: Proposal) -> Iterate | None:
    """The second-order correction, against the Maratos effect."""
    held = here.conditions.is_equation | (proposal.multipliers != 0) | (there.values > 0)
    if proposal.prices is not None or here.program.has_linear_rows:
        return None
    if not held.any() or not np.isfinite(there.values).all():
        return None
    normals = here.normals[held] * here.scale
    lengths = np.maximum(np.abs(normals).max(axis=1), 1e-300)
    back = np.linalg.lstsq(normals / lengths[:, None], -there.values[held] / lengths)[0]
    if not np.abs(back).max() <= np.abs(proposal.step / here.scale).max():
        return None
    return here.within_bounds(there.x + back * here.scale)
