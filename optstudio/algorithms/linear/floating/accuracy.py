"""The solvers' own tests of an answer, in the user's units. They decide when to stop."""

import numpy as np

from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

_TINY = 1e-300


class Accuracy:
    """Rows and variables are treated alike: the rows come first in `lower` and `upper`."""

    def __init__(self, data: LinearData) -> None:
        self._cost, self._offset, self._matrix = data.cost, float(data.offset), data.matrix
        self._sizes = abs(data.matrix)
        self._transposed, self._transposed_sizes = data.matrix.T, self._sizes.T
        self.lower = np.concatenate([data.row_lower, data.lower])
        self.upper = np.concatenate([data.row_upper, data.upper])
        self.norms = np.concatenate(
            [self._sizes @ np.ones(len(data.cost)), np.ones(len(data.cost))]
        )

    def values(self, x: Array) -> Array:
        return np.concatenate([self._matrix @ x, x])

    def infeasibility(self, x: Array, rounding: float = 1e-5) -> float:
        """The worst violation, relative to its side and to `rounding` times its terms."""
        values = self.values(x)
        allowed = np.clip(values, self.lower, self.upper)
        size = np.abs(allowed) + np.minimum(self.norms, 1.0) + _TINY
        size[: -len(x)] += np.minimum(
            rounding * (self._sizes @ np.abs(x)), 1e8 * rounding * size[: -len(x)]
        )
        return float(np.max(np.abs(values - allowed) / size))

    def error(self, x: Array, duals: Array) -> float:
        """The largest of the relative primal residual, dual residual and gap."""
        duals, reduced, sides, terms = self._priced(self._cost, duals)
        costs = np.abs(self._cost)
        terms += np.minimum(0.01 * costs.max(), np.where(costs > 0, 1e4 * costs, np.inf))
        unsupported = np.isinf(sides[len(duals) :])
        residual = np.max(np.abs(reduced) / terms, where=unsupported, initial=0.0)
        # With c = A'y + reduced, the gap is the sum of the products of prices and slacks.
        weights, value = np.concatenate([duals, reduced]), float(self._cost @ x)
        counted = np.isfinite(sides)
        counted[len(duals) :] &= np.abs(reduced) > 1e-13 * terms
        gap = abs(weights[counted] @ (self.values(x) - sides)[counted])
        gap += abs(reduced[unsupported] @ x[unsupported])
        size = min(abs(value), abs(value + self._offset)) + (min(1.0, costs.max()) or 1.0)
        errors = [self.infeasibility(x), residual, gap / (size + 1e-7 * (costs @ np.abs(x)))]
        return float(np.max(np.nan_to_num(errors, nan=np.inf)))

    def farkas(self, duals: Array) -> Array | None:
        """The weights without their noise, if they add the constraints up to 0 ≥ margin > 0."""
        strength = np.abs(duals) * self.norms[: len(duals)]
        for noise in (1e-15, 1e-12, 1e-9, 1e-6):
            kept = (strength >= noise * strength.max(initial=0.0)) | (strength == 0)
            y, reduced, sides, terms = self._priced(0 * self._cost, duals * kept)
            left = np.max(np.abs(reduced) / terms, where=np.isinf(sides[len(y) :]), initial=0.0)
            parts = np.concatenate([y, reduced]) * np.where(np.isinf(sides), 0.0, sides)
            if left < 8e-12 and parts.sum() > np.abs(parts).sum() * max(2e-13, 2e3 * left):
                return y
        return None

    def _priced(self, cost: Array, duals: Array) -> tuple[Array, Array, Array, Array]:
        """Duals of the right sign, reduced costs, the side that each presses on, their terms."""
        count = len(duals)
        pressed = np.where(duals > 0, self.lower[:count], self.upper[:count])
        duals = np.where(np.isfinite(pressed), duals, 0.0)
        reduced = cost - self._transposed @ duals
        sides = np.where(np.concatenate([duals, reduced]) > 0, self.lower, self.upper)
        terms = np.abs(cost) + self._transposed_sizes @ np.abs(duals) + _TINY
        return duals, reduced, sides, terms
