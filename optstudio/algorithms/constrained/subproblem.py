"""Minimise f plus a surcharge with the inner minimiser, keeping some bounds exactly."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.surcharges import Surcharge
from optstudio.algorithms.unconstrained.descent import minimise
from optstudio.algorithms.unconstrained.objective import Objective
from optstudio.model.numbers import Array

MOST_STEPS = 400


class Subproblem:
    """`kept` marks the conditions, all of them bounds, that hold at every inner step."""

    def __init__(self, here: Iterate, surcharge: Surcharge, kept: Array | None = None) -> None:
        self.surcharge, self._latest = surcharge, here
        found, count = here.conditions, len(here.rows)
        self._kept = np.zeros(len(found), dtype=bool) if kept is None else kept
        self._lower, self._upper = np.full(len(here.x), -np.inf), np.full(len(here.x), np.inf)
        for ends, side in ((self._lower, found.sign < 0), (self._upper, found.sign > 0)):
            chosen = self._kept & (side | found.is_equation)
            ends[found.source[chosen] - count] = found.level[chosen]

    def at(self, x: Array) -> Iterate:
        x = np.minimum(np.maximum(x, self._lower), self._upper)
        if (x != self._latest.x).any():
            self._latest = self._latest.at(x)
        return self._latest

    def value(self, point: Iterate) -> float:
        return point.value + float(self.surcharge.total(point.values))

    def gradient(self, point: Iterate) -> Array:
        return point.lagrangian_gradient(self.surcharge.slopes(point.values))

    def hessian(self, point: Iterate) -> Array:
        stiff = (point.normals.T * self.surcharge.bends(point.values)) @ point.normals
        return point.hessian(self.surcharge.slopes(point.values)) + stiff

    def multipliers(self, point: Iterate) -> Array:
        """The surcharge's slopes; a kept bound takes up what is left of the gradient."""
        left = point.conditions.multipliers(np.concatenate([0 * point.rows, self.gradient(point)]))
        on_bound = self._kept & (point.values == 0)
        return np.where(on_bound, left, self.surcharge.slopes(point.values))

    def descend(self, start: Iterate) -> Iterator[Iterate]:
        """The inner iterates, down to a local minimum if there is one."""
        return islice(self._descend(self.at(start.x)), MOST_STEPS)

    def _descend(self, point: Iterate) -> Iterator[Iterate]:
        while True:
            free = self._free(point)
            if not free.any():
                return
            base, is_settled = point.x, True
            for move in minimise(self._on_face(base, free), base[free], 1e-15):
                point = self.at(_merged(base, free, move.end.x))
                yield point
                if point.has_diverged:
                    return
                if (self._free(point) != free).any() or (point.x[free] != move.end.x).any():
                    is_settled = False
                    break
            if is_settled:
                lower = self._onto_bound(point, free) or self._off_saddle(point, free)
                if lower is None:
                    return
                yield (point := lower)

    def _free(self, point: Iterate) -> Array:
        slope = self.gradient(point)
        pinned = (point.x <= self._lower) & (slope > 0) | (point.x >= self._upper) & (slope < 0)
        return ~pinned & (self._lower < self._upper)

    def _on_face(self, base: Array, free: Array) -> Objective:
        """Of the free variables. A trial beyond a bound is projected back, so its path bends."""

        def point(values: Array) -> Iterate:
            return self.at(_merged(base, free, values))

        return Objective(
            lambda values: self.value(point(values)),
            lambda values: self.gradient(point(values))[free],
            lambda values: self.hessian(point(values))[free][:, free],
        )

    def _onto_bound(self, point: Iterate, free: Array) -> Iterate | None:
        """Newton's method jams just short of a bound that it is heading for."""
        ends = np.where(self.gradient(point) > 0, self._lower, self._upper)
        close = free & (np.abs(ends - point.x) <= 1e-7 * point.scale) & (ends != point.x)
        if not close.any():
            return None
        moved, value = self.at(np.where(close, ends, point.x)), self.value(point)
        return (
            moved if moved.is_usable and self.value(moved) <= value + 1e-14 * abs(value) else None
        )

    def _off_saddle(self, point: Iterate, free: Array) -> Iterate | None:
        units, value = point.scale[free], self.value(point)
        hessian = self.hessian(point)[free][:, free] * units * units[:, None]
        if not np.isfinite(hessian).all():
            return None
        curvatures, axes = np.linalg.eigh(hessian)
        if curvatures[0] >= -1e-10 * abs(curvatures[-1]):
            return None
        for t in (0.3, -0.3, 0.03, -0.03, 1e-3, -1e-3):
            moved = self.at(_merged(point.x, free, point.x[free] + t * units * axes[:, 0]))
            if moved.is_usable and self.value(moved) < value - 1e-13 * abs(value):
                return moved
        return None


def _merged(base: Array, free: Array, values: Array) -> Array:
    x = base.copy()
    x[free] = values
    return x
