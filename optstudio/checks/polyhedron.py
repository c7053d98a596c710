"""Certificates about linear constraints: feasibility, duality, Farkas vectors and rays.

An exact claim on exact data is checked with no tolerance. Otherwise every residual is measured
against the size of the terms that make it up, so that rescaling a row changes nothing.
"""

from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.matrices import LinearData, dense_data, exact_data, sparse_data
from optstudio.model.numbers import Array, is_exact
from optstudio.model.program import Program

TOLERANCE = 1e-7
_ROUNDING = 1e-12
_UNCANCELLED = 1e-11  # of a Farkas vector: nearly parallel constraints still meet, far away


@frozen
class Duality:
    """`bound` holds for the minimum of gradient·x, up to the dual `residual`."""

    duals: Array
    reduced: Array
    residual: float
    bound: Any


class Polyhedron:
    """A program's linear rows and bounds, in the arithmetic that suits the vectors to check."""

    def __init__(self, program: Program, *vectors: Array | None) -> None:
        self.program = program
        self.exact = program.is_exact and all(map(is_exact, vectors))
        small = len(program.rows) * len(program.variables) <= 10_000
        load = exact_data if self.exact else dense_data if small else sparse_data
        self.data: LinearData = load(program)
        self.tolerance = 0.0 if self.exact else TOLERANCE
        if not self.exact:
            self._sizes = abs(self.data.matrix)

    def read(self, vector: Array | None, length: int) -> Array | None:
        """The vector in this arithmetic; None if it is missing, misshapen or not finite."""
        if vector is None or np.shape(vector) != (length,):
            return None
        if self.exact:
            return vector
        floats = np.asarray(vector, dtype=float)
        return floats if np.isfinite(floats).all() else None

    def violation(self, x: Array) -> tuple[float, str]:
        """The worst relative violation, and the name of what is violated."""
        data = self.data
        values = np.concatenate([data.matrix @ x, x])
        lower = np.concatenate([data.row_lower, data.lower])
        upper = np.concatenate([data.row_upper, data.upper])
        nearest = np.minimum(np.maximum(values, lower), upper)
        excess = np.abs(values - nearest)
        if not self.exact:
            row_floor = np.minimum(self._sizes @ np.ones(len(x)), 1.0)
            allowance = np.abs(nearest) + np.concatenate([row_floor, np.ones(len(x))])
            # Rounding grows with x, but a huge x must not hide a real violation.
            rounding = np.concatenate([self._sizes @ np.abs(x), np.abs(x)]) * _ROUNDING / TOLERANCE
            allowance += np.minimum(rounding, 1e3 * allowance)
            excess = excess / np.maximum(allowance, 1e-300)
        worst, rows = int(np.argmax(excess)), self.program.rows
        if worst < len(rows):
            return _size(excess[worst]), rows[worst].name
        return _size(excess[worst]), f"the bounds of {self.program.variables[worst - len(rows)]}"

    def duality(self, gradient: Array, duals: Array, x: Array) -> Duality:
        """The lower bound on gradient·x that the duals give by weak duality."""
        data = self.data
        duals = np.where(_points_at_infinity(duals, data.row_lower, data.row_upper), 0, duals)
        reduced = gradient - data.matrix.T @ duals
        wrong = _points_at_infinity(reduced, data.lower, data.upper)
        excess = np.where(wrong, np.abs(reduced), 0)
        if not self.exact:
            size = np.abs(gradient)
            terms = size + self._sizes.T @ np.abs(duals)
            # A column's own cost is never noise, however small it is beside the others.
            floor = np.minimum(1e-2 * size.max(), np.where(size > 0, 1e4 * size, np.inf))
            excess = excess / np.maximum(terms + floor, 1e-300)
            wrong |= np.abs(reduced) <= _ROUNDING * terms
        bound = _least(duals, data.row_lower, data.row_upper) + reduced[wrong] @ x[wrong]
        bound += _least(np.where(wrong, 0, reduced), data.lower, data.upper)
        return Duality(duals, reduced, _size(excess.max()), bound)

    def contradiction(self, farkas: Array) -> Duality | None:
        """The combination of constraints that reads 0 ≥ bound > 0, if the vector gives one."""
        data = self.data
        farkas = np.where(_points_at_infinity(farkas, data.row_lower, data.row_upper), 0, farkas)
        if self.exact:
            zero = np.zeros(len(data.cost), dtype=object)
            found = self.duality(zero, farkas, zero)
            return found if not found.residual and found.bound > 0 else None
        weight = np.abs(farkas) * (self._sizes @ np.ones(len(data.cost)))
        for noise in (0.0, 1e-13, 1e-10, 1e-7):
            cleaned = np.where(weight >= noise * weight.max(initial=0.0), farkas, 0.0)
            if found_in_floats := self._float_contradiction(cleaned):
                return found_in_floats
        return None

    def _float_contradiction(self, farkas: Array) -> Duality | None:
        data = self.data
        reduced = -(data.matrix.T @ farkas)
        terms = np.maximum(self._sizes.T @ np.abs(farkas), 1e-300)
        wrong = _points_at_infinity(reduced, data.lower, data.upper)
        residual = float(np.max(np.abs(reduced[wrong]) / terms[wrong], initial=0.0))
        reduced = np.where(wrong, 0.0, reduced)
        parts = [(farkas, data.row_lower, data.row_upper), (reduced, data.lower, data.upper)]
        summands = np.concatenate([_summands(*part) for part in parts])
        margin, size = float(summands.sum()), float(np.abs(summands).sum())
        # The contradiction must dwarf both the rounding and what was left uncancelled.
        if residual > _UNCANCELLED or margin <= size * max(1e-13, 1e3 * residual):
            return None
        return Duality(farkas, reduced, residual, margin)

    def ray_violation(self, ray: Array) -> float:
        """How far, relatively, the direction leaves the constraints."""
        data = self.data
        rates = np.concatenate([data.matrix @ ray, ray])
        lower = np.concatenate([data.row_lower, data.lower])
        upper = np.concatenate([data.row_upper, data.upper])
        blocked = ((rates < 0) & (lower > -np.inf)) | ((rates > 0) & (upper < np.inf))
        excess = np.where(blocked, np.abs(rates), 0)
        if not self.exact:
            terms = np.concatenate([self._sizes @ np.abs(ray), np.abs(ray)])
            excess = excess / np.maximum(terms, 1e-300)
        return _size(excess.max())


def _size(value: Any) -> float:
    """As a float that is 0 only for 0."""
    return max(float(min(value, 1e300)), 1e-300) if value else 0.0


def _points_at_infinity(weights: Array, lower: Array, upper: Array) -> Array:
    result: Array = ((weights > 0) & (lower == -np.inf)) | ((weights < 0) & (upper == np.inf))
    return result


def _summands(weights: Array, lower: Array, upper: Array) -> Array:
    result: Array = weights * np.where(weights > 0, lower, np.where(weights < 0, upper, 0))
    return result


def _least(weights: Array, lower: Array, upper: Array) -> Any:
    """The least value of weights·v over lower ≤ v ≤ upper."""
    return _summands(weights, lower, upper).sum()
