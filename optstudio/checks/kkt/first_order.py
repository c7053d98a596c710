"""Whether a feasible point is a KKT point.

A small residual proves nothing by itself, since it shrinks with the units. It is turned into a
distance and a loss of objective, by a Newton step along the active constraints.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from optstudio.checks.kkt.cones import null_space
from optstudio.checks.kkt.neighbourhood import Neighbourhood, value_tolerance
from optstudio.model.numbers import Array, show

# The distances, as shares of the scale, within which a constraint is taken for active.
_NEARNESS = (1e-9, 1e-6, 1e-4)
_LONGEST_STEP = 1e-4
# The value pins down a minimum such as that of x⁴ much less sharply.
_LONGEST_FLAT_STEP = 1e-2
_NOT_STATIONARY = "the gradient is no combination of the active constraints' gradients"
_ASYMPTOTE = "the objective is nearly flat there but goes on improving, as along an asymptote"

Trend: TypeAlias = Literal["turns", "turns late", "levels off", "steepens"]


@dataclass(frozen=True, eq=False)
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
    basis = scale[:, None] * null_space(near.normals[held] * scale)
    curvatures, turn = np.linalg.eigh(basis.T @ finite @ basis)
    axes = basis @ turn
    sizes = np.abs(axes)
    slopes = residual @ axes
    is_flat = np.abs(curvatures) <= 1e-14 * (sizes * (np.abs(finite) @ sizes)).sum(axis=0)
    leftover = np.abs(residual * scale).max()
    is_sloping = np.abs(slopes) > (1e-10 * terms + rounding) @ sizes + 1e-14 * leftover * is_flat
    lengths = np.where(is_flat | ~is_sloping, 0.0, -slopes / np.where(is_flat, 1.0, curvatures))

    gap = float(np.abs(slopes * lengths).sum() + np.abs(multipliers) @ np.abs(near.values))
    variation = float(np.abs(near.gradient) @ scale + scale @ np.abs(finite) @ scale)
    tolerance = value_tolerance(near.program, near.value, variation)
    tolerance += 10 * float(np.abs(near.gradient) @ np.abs(near.x)) * 2e-16
    fault, trends = "", []
    if (is_sloping & is_flat).any() or np.abs(lengths).max(initial=0.0) > _LONGEST_FLAT_STEP:
        fault = _NOT_STATIONARY
    elif not gap <= tolerance:
        fault = f"its value is still about {show(gap, 2)} from that of a KKT point"
    else:
        for axis, length in zip(axes.T, lengths, strict=True):
            if abs(length) > 1e-10:
                trends.append(_trend_of_slope(near, multipliers, axis * length))
                if abs(length) > _LONGEST_STEP and trends[-1] == "turns":
                    fault = _NOT_STATIONARY
            elif not length and not near.program.is_quadratic:
                trends += [_trend_of_value(near, multipliers, held, s * axis) for s in (-1, 1)]
        fault = _ASYMPTOTE if "levels off" in trends else fault
    is_inflection = "steepens" in trends
    size = float(np.max(terms * scale + np.abs(finite) @ scale * scale)) or 1.0
    relative = float(leftover) / size
    return Balance(
        active, multipliers, hessian, axes @ lengths, relative, gap, fault, is_inflection
    )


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
    drops: list[float] = []
    for distance in (0.01, 0.04, 0.16):
        x = near.x + distance * axis
        values = near.conditions.values(near.oracle.rows(x), x)
        drop = start - near.oracle.value(x) - multipliers @ values
        if not drop > max([noise, *(d - noise for d in drops)]) or (values[~held] > 0).any():
            return "turns"
        drops.append(drop)
    return "steepens" if drops[2] > 6 * drops[1] else "levels off"
