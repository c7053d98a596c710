"""The form that interior-point methods work on, and the way back."""

from functools import cached_property
from typing import Any

import numpy as np

from optstudio.algorithms.linear.floating.scaling import scale
from optstudio.frozen import frozen
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

_DENSE_ENTRIES = 15_000  # up to here a dense product beats SciPy's overhead


@frozen(eq=False)
class Iterate:
    """Or a direction. `s` has the distance to each bound, and `z` that bound's price."""

    x: Array
    y: Array
    s: Array
    z: Array

    @property
    def mu(self) -> float:
        return float(self.s @ self.z) / max(len(self.s), 1)

    def moved(self, way: "Iterate", primal: float, dual: float) -> "Iterate":
        return Iterate(
            self.x + primal * way.x,
            self.y + dual * way.y,
            self.s + primal * way.s,
            self.z + dual * way.z,
        )


class InteriorForm:
    """min cost·x with matrix x = rhs and s = sign·(x[at] − side) ≥ 0, scaled.

    Fixed variables are left out. An inequality a·x in [l, u] becomes a·x − w = 0, with a new
    variable w in [l, u]. Nothing is shifted or split, and no bound becomes a row.
    """

    def __init__(self, original: LinearData) -> None:
        from scipy.sparse import csr_array

        self.scaling = scale(original)
        data = self.scaling.data
        is_fixed, is_equation = data.lower == data.upper, data.row_lower == data.row_upper
        self.kept, self.inequalities = np.flatnonzero(~is_fixed), np.flatnonzero(~is_equation)
        self._fixed = np.where(is_fixed, data.lower, 0.0)
        self.fixed_value = float(data.cost @ self._fixed)
        self.rhs = np.where(is_equation, data.row_lower, 0.0) - data.matrix @ self._fixed
        added = len(self.inequalities)
        self.cost = np.concatenate([data.cost[self.kept], np.zeros(added)])
        self.lower = np.concatenate([data.lower[self.kept], data.row_lower[self.inequalities]])
        self.upper = np.concatenate([data.upper[self.kept], data.row_upper[self.inequalities]])

        old = data.matrix
        stays = ~is_fixed[old.indices]
        rows = np.repeat(np.arange(len(self.rhs)), np.diff(old.indptr))[stays]
        columns = (np.cumsum(~is_fixed) - 1)[old.indices[stays]]
        places = (
            np.concatenate([rows, self.inequalities]).astype(np.int32),
            np.concatenate([columns, len(self.kept) + np.arange(added)]).astype(np.int32),
        )
        entries = np.concatenate([old.data[stays], -np.ones(added)])
        shape = (len(self.rhs), len(self.cost))
        self.is_dense = shape[0] * shape[1] <= _DENSE_ENTRIES
        matrix = csr_array((entries, places), shape=shape)
        self.matrix: Any = matrix.toarray() if self.is_dense else matrix
        self.transposed: Any = self.matrix.T
        self.column_counts = np.bincount(places[1], minlength=shape[1])

        below, above = (np.flatnonzero(np.isfinite(ends)) for ends in (self.lower, self.upper))
        self.at = np.concatenate([below, above])
        self.sign = np.repeat([1.0, -1.0], [len(below), len(above)])
        self.side = np.concatenate([self.lower[below], self.upper[above]])

    @cached_property
    def is_free(self) -> Array:
        return np.isinf(self.lower) & np.isinf(self.upper)

    def distances(self, x: Array) -> Array:
        return self.sign * (x[self.at] - self.side)

    def by_variable(self, values: Array) -> Array:
        """Adds up one value a bound to one value a variable."""
        return np.bincount(self.at, values, len(self.cost)).astype(float, copy=False)

    def residuals(self, point: Iterate) -> tuple[Array, Array, Array]:
        """Of the rows, of the bounds, and of the dual equations."""
        return (
            self.rhs - self.matrix @ point.x,
            self.distances(point.x) - point.s,
            self.cost - self.transposed @ point.y - self.by_variable(self.sign * point.z),
        )

    def dual_value(self, point: Iterate) -> float:
        return float(self.rhs @ point.y + (self.sign * self.side) @ point.z)

    def point(self, x: Array) -> Array:
        """In the user's variables."""
        full = self._fixed.copy()
        full[self.kept] = x[: len(self.kept)]
        return self.scaling.point(full)

    def value(self, scaled: float) -> float:
        """A value of cost·x as one of the user's minimand."""
        return self.scaling.value(scaled + self.fixed_value)

    @cached_property
    def slack_units(self) -> Array:
        """What 1 in `s` is in the user's units."""
        scaling = self.scaling
        return np.concatenate([scaling.columns[self.kept], 1 / scaling.rows[self.inequalities]])[
            self.at
        ]
