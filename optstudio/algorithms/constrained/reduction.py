"""Linear equations Ax = b reduced away, x = Yb + Zu, and Newton steps in u."""

from typing import Literal, TypeAlias

import numpy as np

from optstudio.algorithms.constrained.iterate import Functions
from optstudio.frozen import frozen
from optstudio.model.numbers import Array

Kind: TypeAlias = Literal["newton", "modified", "curved", "flat"]


def bases(matrix: Array, by_elimination: bool = False) -> tuple[Array, Array]:
    """Y with AY = I, and Z with AZ = 0, for independent rows A."""
    count, width = matrix.shape
    if not by_elimination:
        q, r = np.linalg.qr(matrix.T, mode="complete")
        return np.linalg.solve(r[:count], q[:, :count].T).T, q[:, count:]
    basic = _pivot_columns(matrix)
    others = [j for j in range(width) if j not in basic]
    y, z = np.zeros((width, count)), np.eye(width)[:, others]
    y[basic] = np.linalg.inv(matrix[:, basic])
    return y, z - y @ matrix[:, others]


def _pivot_columns(matrix: Array) -> list[int]:
    """The leftmost columns that make a safely invertible block A₁."""
    rest, chosen = matrix.copy(), []
    for i in range(len(rest)):
        sizes = np.abs(rest[i])
        j = int(np.argmax(sizes >= 0.01 * sizes.max()))
        chosen.append(j)
        rest[i + 1 :] -= np.outer(rest[i + 1 :, j] / rest[i, j], rest[i])
    return chosen


@frozen(slots=True, eq=False)
class Heading:
    """`curved` is a direction of negative curvature, and `flat` a sloping one without any."""

    direction: Array
    kind: Kind

    @property
    def is_ray(self) -> bool:
        return self.kind in ("curved", "flat")


def reduced_heading(
    z: Array, hessian: Array, gradient: Array, x: Array, scale: Array, is_quadratic: bool
) -> Heading | None:
    """Z u with Z'HZ u = −Z'∇f, or what serves instead. None at the minimum over x + range(Z)."""
    if not z.shape[1]:
        return None
    hessian = np.where(np.isfinite(hessian), hessian, 0.0)
    # Evening out the diagonal keeps a small curvature from being taken for none.
    sizes = np.sqrt((np.abs(z) * (np.abs(hessian) @ np.abs(z))).sum(axis=0))
    z = z / np.where(sizes > 1e-12 * sizes.max(), sizes, sizes.max() or 1.0)
    curvatures, turn = np.linalg.eigh(z.T @ hessian @ z)
    axes = z @ turn
    noise = 4e-15 * (np.abs(gradient).max() * z.any(axis=1) + np.abs(hessian) @ np.abs(x))
    slopes = gradient @ axes
    slopes[np.abs(slopes) <= noise @ np.abs(axes)] = 0.0
    is_flat = np.abs(curvatures) <= 1e-14
    step = axes[:, ~is_flat] @ (-slopes[~is_flat] / np.abs(curvatures[~is_flat]))
    is_still = (np.abs(step) <= 1e-11 * scale).all()

    def ray(direction: Array, kind: Kind) -> Heading:
        return Heading(direction / np.abs(direction / scale).max(), kind)

    if curvatures[0] < -1e-10 and (is_quadratic or is_still):
        return ray(-axes[:, 0] if slopes[0] > 0 else axes[:, 0], "curved")
    if (np.abs(slopes) > 100 * noise @ np.abs(axes))[is_flat].any():
        return ray(axes[:, is_flat] @ -slopes[is_flat], "flat")
    return None if is_still else Heading(step, "modified" if curvatures[0] < -1e-10 else "newton")


def step_length(f: Functions, x: Array, heading: Heading, longest: float) -> float:
    """By Armijo's rule, and at most `longest`; 0 if no step helps."""
    direction, value = heading.direction, f.value(x)
    slope, t = float(f.gradient(x) @ direction), min(1.0, longest)
    for _ in range(60):
        trial = x + t * direction
        change, new_slope = f.value(trial) - value, float(f.gradient(trial) @ direction)
        # Near a minimum the values drown in rounding long before the slopes do.
        is_lost = abs(change) <= 1e-14 * abs(value)
        is_progress = abs(new_slope) < 0.7 * abs(slope) or t == longest
        if np.isfinite(new_slope) and (is_progress if is_lost else change < 1e-4 * t * slope):
            return t
        t /= 2
    return 0.0


def describe(heading: Heading) -> str:
    """How the direction came about, as a clause."""
    return {
        "newton": "The Newton step on the reduced problem is",
        "modified": "The reduced Hessian is indefinite; with its negative eigenvalues mirrored, "
        "the step is",
        "curved": "The reduced Hessian has a negative eigenvalue, so f falls ever faster along",
        "flat": "f slopes but does not curve along",
    }[heading.kind]
