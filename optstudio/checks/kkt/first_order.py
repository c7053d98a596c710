"""Whether a feasible point is a KKT point.

A small residual proves nothing by itself, since it shrinks with the units. It is turned into a
distance and a loss of objective, by a Newton step along the active constraints.
"""

from typing import Literal, TypeAlias

import numpy as np

from optstudio.checks.kkt.cones import null_space
from optstudio.checks.kkt.neighbourhood import Neighbourhood, value_tolerance
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, show

# The distances, as shares of the scale, within which a constraint is taken for active.
_NEARNESS = (1e-9, 1e-6, 1e-4)
_LONGEST_STEP = 1e-4
# The value pins down a minimum such as that of x⁴ much less sharply.
_LONGEST_FLAT_STEP = 1e-2
_NOT_STATIONARY = "the gradient is no combination of the active constraints' gradients"
_ASYMPTOTE = "the objective is nearly flat there but goes on improving, as along an asymptote"

Trend: TypeAlias = Literal["turns", "turns far off", "turns late", "levels off", "steepens"]


@frozen(eq=False)
class Balance:
    """How well ∇f + Σ λ∇g = 0 holds. `fault` is a clause, and empty at a KKT point."""

    active: Array
    multipliers: Array
    hessian: Array  # of the Lagrangian
    step: Array  # to the exact KKT point, as far as Newton's method can tell
    residual: float
    gap: float  # the estimated distance from that point's value
    fault: str
    is_inflection: bool = False


def balance_at(near: Neighbourhood) -> Balance:
    """For the narrowest choice of active constraints that works, or else for the narrowest."""
    tried: list[Balance] = []
    for distance in _NEARNESS:
        active = near.active(distance)
        if not tried or (active != tried[-1].active).any():
            tried.append(_balance(near, active))
            if not tried[-1].fault:
                return tried[-1]
    return tried[0]


def is_irregular(near: Neighbourhood, balance: Balance) -> bool:
    """Whether multipliers are missing, or boundless, because a constraint qualification fails."""
    if near.program.has_linear_rows:
        return False
    pull = np.abs(balance.multipliers) @ np.abs(near.normals) @ near.scale
    curved = np.abs(np.diagonal(balance.hessian)) @ near.scale**2 if balance.fault else 0.0
    if not balance.fault and pull <= 1e8 * (np.abs(near.gradient) @ near.scale + curved):
        return False
    # Constraints that only repeat each other cancel too, but leave a true way down.
    active = near.active(1e-6)
    weights = near.dependence(active, 1e-8)
    if weights is None:
        return False
    bend = near.scale @ np.abs(near.hessian(weights, weight=0.0)) @ near.scale
    return bool(bend > 1e-14 or not (weights @ near.normals).any())


def _balance(near: Neighbourhood, active: Array) -> Balance:
    scale, multipliers = near.scale, near.multipliers(active)
    hessian = near.hessian(multipliers)
    finite = np.where(np.isfinite(hessian), hessian, 0.0)
    residual = near.gradient + multipliers @ near.normals
    terms = np.abs(near.gradient) + np.abs(multipliers) @ np.abs(near.normals)
    # Huge multipliers that cancel must not excuse a residual as large as the gradient.
    terms = np.minimum(terms, 100 * np.abs(near.gradient * scale).max() / scale)
    rounding = 2e-15 * np.abs(finite) @ np.abs(near.x)

    held = (multipliers != 0) | near.conditions.is_equation
    tangents = null_space(near.normals[held] * scale)
    # Nearly dependent gradients can leave a residual that neither they nor a step account for.
    across = residual * scale - tangents @ (residual * scale @ tangents)
    is_unbalanced = np.abs(across).max() > 1e-7 * (terms * scale).max() + rounding @ scale
    noise = 1e-10 * terms + rounding + 1e-14 * np.abs(residual * scale).max() / scale
    axes = _Axes(scale[:, None] * tangents, finite, residual, noise)

    gap = axes.gain + float(np.abs(multipliers) @ np.abs(near.values))
    variation = float(np.abs(near.gradient) @ scale + scale @ np.abs(finite) @ scale)
    tolerance = value_tolerance(near.program, near.value, variation)
    # Rounding in x excuses a little, but not a function that is all noise, such as sin(1e100 x).
    blur = 2e-15 * float(np.abs(near.gradient) @ np.abs(near.x))
    tolerance += min(blur, 1e-3 * (1 + abs(near.value)))
    trends = _trends(near, multipliers, held, axes) if gap <= max(tolerance, 1e-9) else set()
    is_far = axes.longest > (_LONGEST_FLAT_STEP if gap <= tolerance else _LONGEST_STEP)
    # At the origin nothing has a size, but a step that leads away from it has one.
    is_far |= np.abs(axes.directions @ axes.lengths).max() > 10 * np.abs(near.x).max() + 1e-12
    fault = ""
    if "levels off" in trends:
        fault = _ASYMPTOTE
    elif is_unbalanced or axes.is_endless or is_far or "turns far off" in trends:
        fault = _NOT_STATIONARY
    elif not gap <= tolerance:
        fault = f"its value is still about {show(gap, 2)} from that of a KKT point"
    size = float(np.max(terms * scale + np.abs(finite) @ scale * scale)) or 1.0
    relative = float(np.abs(residual * scale).max()) / size
    is_inflection = "steepens" in trends
    return Balance(active, multipliers, hessian, axes.step, relative, gap, fault, is_inflection)


class _Axes:
    """Newton's step along the active constraints, split by the eigenvectors of the Hessian there.

    Lengths are shares of the variables' scale, and 0 where the slope is noise.
    """

    def __init__(self, basis: Array, hessian: Array, residual: Array, noise: Array) -> None:
        curvatures, turn = np.linalg.eigh(basis.T @ hessian @ basis)
        self.directions = basis @ turn
        sizes = np.abs(self.directions)
        slopes, blur = residual @ self.directions, noise @ sizes
        is_flat = np.abs(curvatures) <= 1e-14 * (sizes * (np.abs(hessian) @ sizes)).sum(axis=0)
        is_sloping = np.abs(slopes) > blur
        curvatures = np.where(is_flat, np.inf, curvatures)
        self.is_endless = bool((is_sloping & is_flat).any())
        self.lengths = np.where(is_sloping, -slopes / curvatures, 0.0)
        self.longest = float(np.abs(self.lengths).max(initial=0.0))
        self.gain = float(np.abs(slopes * self.lengths).sum())
        # The noise is added, since the exact point may lie that much further off.
        self.step = self.directions @ (-(slopes + np.copysign(blur, slopes)) / curvatures)


def _trends(near: Neighbourhood, multipliers: Array, held: Array, axes: _Axes) -> set[Trend]:
    trends = set[Trend]()
    for axis, length in zip(axes.directions.T, axes.lengths, strict=True):
        if abs(length) > 1e-10:
            trend = _trend_of_slope(near, multipliers, axis * length)
            trends.add(
                "turns far off" if trend == "turns" and abs(length) > _LONGEST_STEP else trend
            )
        elif not length and not near.program.is_quadratic:
            trends |= {_trend_of_value(near, multipliers, held, way) for way in (axis, -axis)}
    return trends


def _trend_of_slope(near: Neighbourhood, multipliers: Array, step: Array) -> Trend:
    """How the Lagrangian goes on, well beyond the Newton step at which it should turn."""
    x = near.x + 30 * step
    normals = near.conditions.gradients(near.oracle.jacobian(x))
    before = near.gradient + multipliers @ near.normals
    ratio = (near.oracle.gradient(x) + multipliers @ normals) @ step / (before @ step)
    if ratio >= 0:
        return "steepens" if ratio > 2 else "levels off"
    return "turns late" if ratio < -100 else "turns"


def _trend_of_value(near: Neighbourhood, multipliers: Array, held: Array, axis: Array) -> Trend:
    """The same along an axis whose slope is lost in rounding."""
    start = near.value + multipliers @ near.values
    noise = 1e-14 * abs(near.value) + 50 * np.abs(multipliers) @ near.rounding

    def drop_at(distance: float) -> float:
        """NaN if a constraint is in the way."""
        x = near.x + distance * axis
        values = near.conditions.values(near.oracle.rows(x), x)
        is_blocked = distance > 0 and (values[~held] > 0).any()
        return np.nan if is_blocked else start - near.oracle.value(x) - multipliers @ values

    if not (first := drop_at(0.01)) >= -noise:
        return "turns"
    second, third = drop_at(0.04), drop_at(0.16)
    if first > noise and second >= first - noise and third >= second - noise:
        return "steepens" if third > 6 * second else "levels off"
    # A smooth function that is level all the way ahead, but not behind, has only run out of digits.
    reach = 1 / np.abs(axis / near.scale).max()
    is_level = abs(third) <= noise and abs(drop_at(4 * reach)) <= noise
    behind = (-drop_at(-share * reach) for share in (0.5, 1.0, 2.0))
    is_slope = is_level and any(rise > 1e8 * noise + 1e-20 for rise in behind)
    return "levels off" if is_slope else "turns"
