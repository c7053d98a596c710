"""The curvature of the Lagrangian over the critical cone of a KKT point."""

from typing import Literal

import numpy as np

from optstudio.checks.kkt.cones import least_curvature
from optstudio.checks.kkt.first_order import Balance
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.frozen import frozen
from optstudio.model.numbers import Array

_CLEAR = 1e-10


@frozen(eq=False)
class Curvature:
    """`kind` refers to the minimand. `least` is per unit length, and ∞ if the cone is {0}."""

    kind: Literal["minimum", "maximum", "saddle", "undecided"]
    least: float
    direction: Array | None = None  # critical, and of the least curvature


def curvature_at(near: Neighbourhood, balance: Balance) -> Curvature:
    multipliers, equations = balance.multipliers, near.conditions.is_equation
    hessian, moved = balance.hessian, near.hessian(multipliers, balance.step)
    # Curvature that the last Newton step would change, or that is left over from a cancellation
    # between f and the constraints, may well be 0 at the exact point.
    doubt = 4 * np.abs(moved - hessian)
    doubt += _CLEAR * (np.abs(hessian) + np.abs(near.hessian(multipliers, weight=0.0)))
    is_known = np.isfinite(doubt)
    hessian, doubt = np.where(is_known, hessian, 0.0), np.where(is_known, doubt, 0.0)

    pull = np.abs(multipliers[:, None] * near.normals)
    noise = 1e-8 * (np.abs(near.gradient) + pull.sum(axis=0))
    noise += np.abs(hessian) @ (1e-13 * np.abs(near.x) + 4 * np.abs(balance.step))
    pressing = equations | (pull > noise).any(axis=1)
    # A multiplier that would vanish on the way to the boundary does not pin its constraint.
    distances = np.abs(near.values) / np.maximum(np.abs(near.normals).max(axis=1), 1e-300)
    slide = (4 * distances[:, None] + 1e-13 * near.scale) * np.abs(hessian).sum(axis=0)
    firm = equations | (pull > noise + slide).any(axis=1)

    diagonal = np.abs(np.diagonal(hessian)) * near.scale**2
    largest = diagonal.max() or 1.0
    units = near.scale / np.sqrt(np.where(diagonal > 0, np.maximum(diagonal / largest, 1e-12), 1.0))
    normals, square = near.normals * units, units[:, None] * units
    curved, margin = hessian * square, np.diag((doubt * square).sum(axis=1))

    def least(matrix: Array, held: Array) -> tuple[float, Array | None]:
        return least_curvature(matrix, normals[held], normals[balance.active & ~held])

    def described(kind: Literal["minimum", "maximum", "saddle", "undecided"]) -> Curvature:
        if direction is None:
            return Curvature(kind, lowest)
        way = direction * units / np.linalg.norm(direction * units)
        return Curvature(kind, float(way @ hessian @ way), way)

    lowest, direction = least(curved - margin, firm)
    if not is_known.all() and not _pins_all(near, firm, ~is_known.all(axis=0)):
        return Curvature("undecided", np.nan)
    if lowest > 0:
        return described("minimum")
    upper, downward = least(curved + margin, pressing)
    # Without independent gradients, other multipliers could give another curvature.
    is_regular = near.program.has_linear_rows or near.has_licq(balance.active)
    if upper >= 0 or downward is None or not is_regular:
        return described("undecided")
    direction = downward
    is_peak = not (pressing & ~equations).any() and least(-curved - margin, pressing)[0] > 0
    return described("maximum" if is_peak else "saddle")


def _pins_all(near: Neighbourhood, firm: Array, variables: Array) -> bool:
    """Whether each of these variables is held at a bound."""
    return bool(near.normals[firm & near.conditions.is_bound][:, variables].any(axis=0).all())
