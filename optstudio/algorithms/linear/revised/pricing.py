"""Rules for the entering variable. Ties go to the lowest index."""

import numpy as np

from optstudio.algorithms.linear.revised.basis import Basis, Move
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array, Number, magnitude


class Pricing:
    def __init__(self, basis: Basis, rule: str) -> None:
        self._basis, self._rule = basis, rule
        if rule == "steepest-edge":
            self.lengths, self._counted = basis.edge_lengths()

    @property
    def rule(self) -> str:
        return "bland" if self._basis.is_cycling else self._rule

    def entering(self, reduced: Array) -> int | None:
        candidates = self._basis.improving(reduced)
        if not len(candidates):
            return None
        match self.rule:
            case "bland":
                return int(candidates[0])
            case "dantzig":
                merits = np.abs(reduced[candidates])
            case "steepest-edge":
                merits = reduced[candidates] ** 2 / self.lengths[candidates]
            case _:
                merits = np.array([self._gain(j, reduced[j]) for j in candidates])
        return int(candidates[merits.argmax()])

    def _gain(self, candidate: int, reduced_cost: Number) -> Number:
        checkpoint()
        return magnitude(reduced_cost) * self._basis.move(candidate, reduced_cost).length

    def prepare(self, move: Move) -> None:
        """Before a pivot: Goldfarb and Reid's update of the edges' squared lengths."""
        if self._rule != "steepest-edge" or move.row is None:
            return
        basis, counted, pivot = self._basis, self._counted, move.d[move.row]
        seen = move.d * counted[basis.basic]
        length = seen @ seen + int(counted[move.entering])
        unit = 0 * move.d
        unit[move.row] = 1 / pivot
        columns = basis.form.transposed
        shares = columns @ basis.solve_transposed(unit)
        overlaps = columns @ basis.solve_transposed(2 * seen)
        self.lengths = self.lengths + shares * (shares * length - overlaps)
        self.lengths[basis.basic[move.row]] = length / pivot**2
        if self.lengths.dtype != object:
            # Rounding must not take a length below the part of it that is known for certain.
            least = counted + 1e-4 + shares * shares * counted[move.entering]
            np.maximum(self.lengths, least, out=self.lengths)
