"""A program around one point: its values, its derivatives and the sizes to judge them by."""

from functools import cached_property

import numpy as np

from optstudio.checks.kkt.cones import RANK_TOLERANCE, cone_weights, null_space, unit_rows
from optstudio.model.conditions import conditions
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.program import Program

FEASIBLE = 1e-8


def length_unit(program: Program, x: Array) -> float:
    """What counts as a length for a variable that is near 0."""
    given = max((abs(float(value)) for value in program.start.values()), default=0.0)
    size = max(float(np.abs(x).max()), given)
    if size < 1e-8:
        # Nothing here has a size, so the nearest bound lends one.
        ends = np.abs(np.concatenate([program.lower, program.upper]))
        size = float(ends[ends > 0].min(initial=1.0))
    return min(max(size, 1e-8), 1.0)


def value_tolerance(program: Program, value: float, variation: float) -> float:
    """How far from the optimal value a point may be. `variation` is that of f over its scale."""
    offset = float(getattr(program.minimand, "offset", 0))
    return 1e-7 * min(abs(value), abs(value - offset)) + 2e-8 * min(1.0, variation)


class Neighbourhood:
    """Conditions are g ≤ 0 and h = 0. `normals` holds their gradients, one a row."""

    def __init__(self, program: Program, x: Array, oracle: Oracle | None = None) -> None:
        self.program, self.x = program, x
        self.oracle = oracle or Oracle(program)
        self.conditions = conditions(program)
        self.value, self.gradient = self.oracle.value(x), self.oracle.gradient(x)
        self.values = self.conditions.values(self.oracle.rows(x), x)
        self.normals = self.conditions.gradients(self.oracle.jacobian(x))
        self.is_defined = bool(np.isfinite(self.value) and np.isfinite(self.values).all())
        self._unit = length_unit(program, x)
        self.scale = np.maximum(np.abs(x), self._unit)
        changes = np.vstack([self.gradient, self.normals]) * self.scale
        self.has_slopes = bool((np.abs(changes) < 1e280).all())
        self._slopes = np.where(np.isfinite(self.normals), np.abs(self.normals), 0.0)

    @cached_property
    def rounding(self) -> Array:
        """The error with which each condition's value is known."""
        return 2e-16 * (np.abs(self.conditions.level) + self._slopes @ np.abs(self.x))

    @cached_property
    def violations(self) -> Array:
        """Relative to each condition's own size, so that rescaling it changes nothing."""
        size = np.abs(self.conditions.level) + self._slopes.sum(axis=1) * self._unit
        # Rounding grows with x, but a huge x must not hide a real violation.
        size += np.minimum(1e3 * self.rounding / FEASIBLE, 1e3 * size)
        return self.conditions.violations(self.values) / np.maximum(size, 1e-300)

    @property
    def is_feasible(self) -> bool:
        return self.is_defined and bool((self.violations <= FEASIBLE).all())

    def active(self, distance: float) -> Array:
        """The conditions whose boundary is within that distance, as a share of the scale."""
        near = self.values >= -distance * (self._slopes @ self.scale)
        return near | self.conditions.is_equation

    def multipliers(self, active: Array) -> Array:
        """Those that bring ∇f + Σ λ∇g closest to 0, with the signs that KKT asks for."""
        found = np.zeros(len(active))
        found[active] = cone_weights(
            self.normals[active] * self.scale,
            -self.gradient * self.scale,
            self.conditions.is_equation[active],
        )
        return found

    def hessian(self, multipliers: Array, step: Array | float = 0.0, weight: float = 1.0) -> Array:
        """Of the Lagrangian, at x + step."""
        duals = self.conditions.row_duals(multipliers)
        return self.oracle.lagrangian_hessian(self.x + step, duals, weight)

    def has_licq(self, active: Array) -> bool:
        normals = self.normals[active] * self.scale
        return bool(null_space(normals).shape[1] == len(self.x) - len(normals))

    def dependence(self, active: Array, tolerance: float = RANK_TOLERANCE) -> Array | None:
        """Weights, ≥ 0 on inequalities, with which the active gradients cancel.

        There are some exactly if MFCQ fails; they are Fritz John multipliers with λ₀ = 0.
        """
        rows, lengths = unit_rows(self.normals * self.scale)
        equations = self.conditions.is_equation
        weights = np.zeros(len(rows))
        if not self.has_licq(equations):
            weights[equations] = np.linalg.svd(rows[equations])[0][:, -1]
            return weights / lengths
        if not (active & ~equations).any():
            return None
        lifted = np.column_stack([rows, ~equations])[active]
        weights[active] = cone_weights(lifted, np.eye(len(self.x) + 1)[-1], equations[active])
        return weights / lengths if np.abs(weights @ rows).max() <= tolerance else None
