"""A point with its values and first derivatives, as every constrained method needs it."""

import math
from functools import cached_property
from typing import Protocol

import numpy as np

from optstudio.model.claim import Claim
from optstudio.model.conditions import conditions
from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.model.start import start_point

_FEASIBLE = 2e-9
_FAR = 1e15


class Functions(Protocol):
    """What a method asks of an Oracle."""

    def value(self, x: Array) -> float: ...
    def gradient(self, x: Array) -> Array: ...
    def rows(self, x: Array) -> Array: ...
    def jacobian(self, x: Array) -> Array: ...
    def lagrangian_hessian(self, x: Array, duals: Array, weight: float = 1.0) -> Array: ...


class Aimless:
    """The same constraints with the objective 0, or with half the squared distance to a point."""

    def __init__(self, f: Functions, target: Array | None = None) -> None:
        self._f, self._target = f, target

    def value(self, x: Array) -> float:
        return float(np.square(self.gradient(x)).sum()) / 2

    def gradient(self, x: Array) -> Array:
        return np.zeros(len(x)) if self._target is None else x - self._target

    def rows(self, x: Array) -> Array:
        return self._f.rows(x)

    def jacobian(self, x: Array) -> Array:
        return self._f.jacobian(x)

    def lagrangian_hessian(self, x: Array, duals: Array, weight: float = 1.0) -> Array:
        own = 0.0 if self._target is None else weight
        return self._f.lagrangian_hessian(x, duals, 0.0) + own * np.eye(len(x))


class Iterate:
    """`values` and `normals` are those of the conditions g ≤ 0 and h = 0."""

    def __init__(self, program: Program, f: Functions, x: Array) -> None:
        self.program, self.f, self.x = program, f, x
        self.conditions = conditions(program)
        self.value, self.rows = f.value(x), f.rows(x)
        self.values = self.conditions.values(self.rows, x)
        self.violations = self.conditions.violations(self.values)

    def at(self, x: Array) -> "Iterate":
        return Iterate(self.program, self.f, x)

    def within_bounds(self, x: Array) -> "Iterate":
        return self.at(np.minimum(np.maximum(x, self.program.lower), self.program.upper))

    @cached_property
    def gradient(self) -> Array:
        return self.f.gradient(self.x)

    @cached_property
    def jacobian(self) -> Array:
        return self.f.jacobian(self.x)

    @cached_property
    def normals(self) -> Array:
        return self.conditions.gradients(self.jacobian)

    @cached_property
    def scale(self) -> Array:
        """A length for each variable, by which steps are called long or short."""
        return scale_at(self.program, self.x)

    @cached_property
    def sizes(self) -> Array:
        """How much each condition changes over that length."""
        return np.abs(self.normals) @ self.scale

    @property
    def objective(self) -> float:
        return self.program.sign * self.value + 0.0

    @cached_property
    def violation(self) -> float:
        return float(self.violations.max(initial=0.0))

    @cached_property
    def is_usable(self) -> bool:
        return math.isfinite(
            self.value + self.rows.sum() + self.gradient.sum() + self.jacobian.sum()
        )

    @cached_property
    def is_feasible(self) -> bool:
        if not self.violation:
            return True
        slopes, unit = np.abs(self.normals), np.minimum(self.scale, 1.0)
        size = np.abs(self.conditions.level) + slopes @ unit
        return bool((self.violations <= _FEASIBLE * size + 1e-14 * slopes @ np.abs(self.x)).all())

    @property
    def has_diverged(self) -> bool:
        start = max(1.0, _start_size(self.program))
        return bool(np.abs(self.x).max() > _FAR * start or self.value < -1e100)

    def hessian(self, multipliers: Array) -> Array:
        """Of the Lagrangian. An infinite entry, as of x^1.5 at 0, counts as 0."""
        found = self.f.lagrangian_hessian(self.x, self.conditions.row_duals(multipliers))
        return np.where(np.isfinite(found), found, 0.0)

    def lagrangian_gradient(self, multipliers: Array) -> Array:
        return self.gradient + multipliers @ self.normals

    def measures(self, multipliers: Array) -> dict[str, float]:
        stationarity = float(np.abs(self.lagrangian_gradient(multipliers)).max())
        slackness = float(np.abs(multipliers * self.values).max(initial=0.0))
        error = max(stationarity, slackness, self.violation)
        return {"KKT residual": error, "violation": self.violation}

    def converged(self, multipliers: Array) -> Claim:
        return Claim("optimal", self.x, self.conditions.row_duals(multipliers))


@per_problem
def _start_size(program: Program) -> float:
    return float(np.abs(start_point(program)).max())


def scale_at(program: Program, x: Array) -> Array:
    sizes = np.abs(x)
    unit = max(sizes.max(), _start_size(program))
    return np.maximum(sizes, min(unit, 1.0) if unit > 1e-8 else 1.0)


def rounded(point: Iterate) -> Array:
    """The round point next to x, if it lies on the same boundaries at least as exactly.

    Newton's method ends a rounding error away from it, and much further at a cusp.
    """
    was_on = np.abs(point.values) <= 1e-12 * point.sizes
    reach = 1e-6 * (1 + point.scale) if was_on.sum() >= len(point.x) else 1e-13 * point.scale
    for digits in (5, 12):
        near = point.at(np.round(point.x, digits) + 0.0)
        is_as_good = (np.abs(near.values) <= np.abs(point.values))[was_on].all()
        if is_as_good and (np.abs(near.x - point.x) <= reach).all():
            return near.x
    return point.x
