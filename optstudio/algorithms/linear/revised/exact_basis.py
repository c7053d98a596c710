"""A small basis in fractions, with B⁻¹ written out as in the textbooks."""

import math

import numpy as np

from optstudio.algorithms.linear.revised.basis import Basis, Move
from optstudio.algorithms.linear.revised.form import BoundedForm
from optstudio.model.numbers import Array, Number


class ExactBasis(Basis):
    """It never changes `inverse` in place, so a step may keep it."""

    def __init__(self, form: BoundedForm) -> None:
        super().__init__(form)
        self.inverse = form.transposed[form.width :]  # a diagonal of ±1 is its own inverse
        self.x[self.basic] = 0
        self.x[self.basic] = self.inverse @ (form.rhs - self.x @ form.transposed)
        self.note_freedom()
        self._visited = {frozenset(self.basic)}  # the bases since the point last moved

    def solve_transposed(self, vector: Array) -> Array:
        return vector @ self.inverse

    def move(self, entering: int, reduced_cost: Number) -> Move:
        way, d = 1 if reduced_cost < 0 else -1, self.inverse @ self.form.transposed[entering]
        own_bound = (self.upper if way > 0 else self.lower)[entering]
        length = way * (own_bound - self.x[entering])
        stops = self.stops(-way * d)
        ratios = [
            ((self.x[self.basic[i]] - end) / (way * d[i]), self.basic[i], i)
            for i, end in stops.items()
        ]
        if not ratios or length <= min(ratios)[0]:
            return Move(entering, way, reduced_cost, d, length, None, own_bound)
        length, _, row = min(ratios)  # a tie goes to the lowest index
        return Move(entering, way, reduced_cost, d, length, row, stops[row])

    def stops(self, rates: Array) -> dict[int, Number]:
        """For each row, the first bound that its variable meets, also from outside."""
        found = {}
        for row, (j, rate) in enumerate(zip(self.basic, rates, strict=True)):
            x, lower, upper = self.x[j], self.lower[j], self.upper[j]
            if rate > 0 and x <= upper:
                found[row] = lower if x < lower else upper
            elif rate < 0 and x >= lower:
                found[row] = upper if x > upper else lower
        return {row: end for row, end in found.items() if abs(end) < math.inf}

    def apply(self, move: Move) -> None:
        super().apply(move)
        if move.length:
            self._visited.clear()
            self.is_cycling = False
        self.is_cycling |= frozenset(self.basic) in self._visited
        self._visited.add(frozenset(self.basic))

    def edge_lengths(self) -> tuple[Array, Array]:
        return 1 + (self.form.transposed**2).sum(axis=1), np.ones(len(self.x), dtype=bool)

    def _exchanged(self, row: int, d: Array) -> None:
        pivot_row = self.inverse[row] / d[row]
        self.inverse = self.inverse.copy()
        for i in np.flatnonzero(d):
            self.inverse[i] -= d[i] * pivot_row
        self.inverse[row] = pivot_row
