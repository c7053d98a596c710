"""The KKT conditions in sparse arithmetic, with the multipliers that the method gives."""

from typing import Any

import numpy as np

from optstudio.checks.kkt.neighbourhood import FEASIBLE, length_unit, value_tolerance
from optstudio.frozen import frozen
from optstudio.model.derivatives import Oracle
from optstudio.model.matrices import quadratic_matrix, sparse_data
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_STATIONARY = 1e-8


@frozen(eq=False)
class Expansion:
    """The program at a point. The Hessian is the Lagrangian's."""

    value: float
    gradient: Array
    rows: Array
    jacobian: Any
    hessian: Any


def _expand(program: Program, x: Array, duals: Array) -> Expansion:
    if program.is_quadratic:
        data, q = sparse_data(program), quadratic_matrix(program)
        value = float(data.cost @ x + x @ (q @ x) / 2 + data.offset)
        return Expansion(value, data.cost + q @ x, program.rows_at(x), data.matrix, q)
    f = Oracle(program)
    hessian = f.lagrangian_hessian(x, duals, sparse=True)
    return Expansion(f.value(x), f.gradient(x), f.rows(x), f.jacobian(x, sparse=True), hessian)


class SparseBalance:
    """For a convex problem, `gap` bounds the distance from the optimal value by weak duality."""

    def __init__(self, program: Program, x: Array, duals: Array) -> None:
        self._program, self._x = program, x
        self._low = np.concatenate([program.row_lower, program.lower])
        self._high = np.concatenate([program.row_upper, program.upper])
        endless = np.isinf(np.where(duals > 0, program.row_lower, program.row_upper))
        self.duals = np.where(endless, 0.0, duals)
        self.at = at = _expand(program, x, self.duals)
        self._values = np.concatenate([at.rows, x])
        self._sizes, self._unit = abs(at.jacobian), length_unit(program, x)
        self._scale = np.maximum(np.abs(x), self._unit)
        self.reduced = at.gradient - at.jacobian.T @ self.duals
        self._terms = np.abs(at.gradient) + self._sizes.T @ np.abs(self.duals)
        self._terms += abs(at.hessian) @ self._scale
        self.violation, self.residual, self.gap = np.inf, np.inf, np.inf
        self.fault = self._feasibility() or self._stationarity()

    def _feasibility(self) -> str:
        program, values, x = self._program, self._values, self._x
        if not np.isfinite([self.at.value, values.sum(), self._terms.sum()]).all():
            return "a function or one of its derivatives is undefined there"
        nearest = np.clip(values, self._low, self._high)
        ones = np.ones(len(x))
        size = np.abs(nearest) + self._unit * np.concatenate([self._sizes @ ones, ones])
        rounding = 2e-13 * np.concatenate([self._sizes @ np.abs(x), np.abs(x)])
        size += np.minimum(rounding / FEASIBLE, 1e3 * size)
        excess = np.abs(values - nearest) / np.maximum(size, 1e-300)
        worst = int(np.argmax(excess))
        self.violation = float(excess[worst])
        if self.violation <= FEASIBLE:
            return ""
        names = [row.name for row in program.rows]
        names += [f"the bounds of {name}" for name in program.variables]
        return f"the point violates {names[worst]}"

    def _stationarity(self) -> str:
        at, count = self.at, len(self.duals)
        weights = np.concatenate([self.duals, self.reduced])
        distances = np.abs(self._values - np.where(weights > 0, self._low, self._high))
        # A variable with no bound on the side that its reduced gradient pushes it to, or only a
        # remote one, must have a reduced gradient that is noise. It is charged over its scale.
        pushes = np.abs(self.reduced)
        floor = np.minimum(1e-2 * np.abs(at.gradient).max(), _own_floor(at.gradient))
        relative = pushes / np.maximum(self._terms + floor, 1e-300)
        is_noise = (relative <= _STATIONARY) & (distances[count:] > self._scale)
        distances[count:] = np.where(is_noise, self._scale, distances[count:])
        self.residual = float(relative[distances[count:] >= self._scale].max(initial=0.0))
        self.gap = float(np.abs(weights)[weights != 0] @ distances[weights != 0])
        if not np.isfinite(self.gap):
            return "the gradient is no combination of the active constraints' gradients"
        variation = float(self._terms @ self._scale)
        rounding = 1e-15 * float(np.abs(at.gradient) @ np.abs(self._x) + variation)
        tolerance = value_tolerance(self._program, at.value, variation)
        if self.gap > tolerance + min(rounding, 100 * tolerance):
            return f"a duality gap of {show(self.gap, 3)} is left"
        return ""

    def is_strict_minimum(self) -> bool:
        """Whether H + ρ A'A is positive definite, for the gradients A of the binding constraints.

        Then H is positive definite on their null space, which holds the critical cone.
        """
        from scipy.sparse import diags_array, eye_array, vstack
        from scipy.sparse.linalg import splu

        width = len(self._x)
        normals = vstack([self.at.jacobian, eye_array(width)]).tocsr() @ diags_array(self._scale)
        lengths = np.maximum(abs(normals) @ np.ones(width), 1e-300)
        weights = np.concatenate([self.duals, self.reduced])
        distances = np.abs(self._values - np.where(weights > 0, self._low, self._high)) / lengths
        pressure = np.abs(weights) * lengths / ((self._terms * self._scale).max() or 1.0)
        binding = (self._low == self._high) | (pressure > 1e-7 + 100 * distances)
        held = diags_array(binding / lengths) @ normals
        hessian = diags_array(self._scale) @ self.at.hessian @ diags_array(self._scale)
        hessian = hessian / (abs(hessian).max() or 1.0)
        shifted = hessian + 1e5 * (held.T @ held) - 1e-8 * eye_array(width)
        symmetric = {"SymmetricMode": True}
        try:
            factors = splu(shifted.tocsc(), "MMD_AT_PLUS_A", 0.0, options=symmetric)
        except RuntimeError:
            return False
        return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())


def _own_floor(gradient: Array) -> Array:
    """A variable's own slope is never noise, however small it is beside the others."""
    return np.where(gradient != 0, 1e4 * np.abs(gradient), np.inf)
