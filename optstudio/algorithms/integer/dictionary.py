"""An exact simplex dictionary that takes new constraints, with the lexicographic dual rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from optstudio.algorithms.integer.quantities import Quantity, combine, variables_of
from optstudio.frozen import frozen
from optstudio.model.integer_proof import Combination
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, Array, exact_array
from optstudio.model.program import Program


@frozen(slots=True, eq=False)
class Dictionary:
    """Every quantity in terms of the nonbasic ones, as whole numbers over one denominator.

    Row 0 is the minimand, then come the variables, then the slacks. Column 0 is the constant, and
    column j belongs to `nonbasic[j - 1]`. It is immutable: a pivot gives a new one.
    """

    program: Program
    quantities: tuple[Quantity, ...]
    nonbasic: tuple[Quantity, ...]
    table: Array
    denominator: int = 1

    @staticmethod
    def of(program: Program, objective: Quantity) -> "Dictionary":
        rows = (objective, *variables_of(program))
        table = np.array([[0, *quantity.weights] for quantity in rows], dtype=object)
        return Dictionary(program, rows, rows[1:], table)

    @property
    def slack_rows(self) -> range:
        return range(len(self.nonbasic) + 1, len(self.quantities))

    def entry(self, row: int, column: int = 0) -> Fraction:
        return Fraction(self.table[row, column], self.denominator)

    def point(self, column: int = 0) -> Array:
        """The basic solution; for another column, the edge along which its quantity grows."""
        return exact_array(self.entry(j + 1, column) for j in range(len(self.nonbasic)))

    @property
    def cost(self) -> Fraction:
        return self.entry(0) / self.quantities[0].scale

    def columns(self, kind: str) -> list[int]:
        return [j for j, quantity in enumerate(self.nonbasic, 1) if quantity.kind == kind]

    def pivot(self, row: int, column: int) -> "Dictionary":
        """Fraction-free: every entry is a minor of the data, so the division is exact."""
        checkpoint()
        old, pivot = self.table, self.table[row, column]
        table = (old * pivot - np.outer(old[:, column], old[row])) // self.denominator
        table[:, column] = old[:, column]
        nonbasic = (*self.nonbasic[: column - 1], self.quantities[row], *self.nonbasic[column:])
        table = table if pivot > 0 else -table
        return Dictionary(self.program, self.quantities, nonbasic, table, abs(pivot))

    def with_slack(self, slack: Quantity) -> "Dictionary":
        """A free variable that the slack depends on becomes basic, and then stays so."""
        terms = (w * self.table[j] for j, w in enumerate(slack.weights, 1) if w)
        row = sum(terms, np.zeros(len(slack.weights) + 1, dtype=object))
        row[0] -= slack.limit * self.denominator
        free = next((j for j in self.columns("free") if row[j]), None)
        if free is None and slack.kind == "equation" and row[0] > 0:
            slack, row = slack.negated(), -row  # it contradicts the other equations
        table = np.vstack([self.table, row])
        grown = replace(self, quantities=(*self.quantities, slack), table=table)
        return grown if free is None else grown.pivot(len(self.quantities), free)

    def with_rows(self, rows: Sequence[int]) -> "Dictionary":
        """Only these slacks, in this order."""
        kept = [*range(self.slack_rows.start), *rows]
        quantities = tuple(self.quantities[i] for i in kept)
        return replace(self, quantities=quantities, table=self.table[kept])

    def nonbasic_first(self) -> "Dictionary":
        """This makes every column lexicographically positive in the slacks' rows."""
        rows = sorted(self.slack_rows, key=lambda i: self.quantities[i] not in self.nonbasic)
        return self.with_rows(rows)

    def violated_row(self) -> int | None:
        row = min(self.slack_rows, key=lambda i: self.table[i, 0], default=None)
        return row if row is not None and self.table[row, 0] < 0 else None

    def entering_column(self, row: int, priced: bool = True) -> int | None:
        """The dual ratio test. Ties go by the slacks' rows in turn, so no basis comes twice."""
        tied = [j for j in self.columns("slack") if self.table[row, j] > 0]
        for i in [*[0] * priced, *self.slack_rows]:
            if len(tied) < 2:
                break
            ratios = {j: Fraction(self.table[i, j], self.table[row, j]) for j in tied}
            least = min(ratios.values())
            tied = [j for j in tied if ratios[j] == least]
        return tied[0] if tied else None

    def dual_pivots(self, priced: bool = True) -> Iterator["Dictionary"]:
        """This one, and each after it. The last is feasible, or has a row that cannot be mended."""
        current = self
        while True:
            yield current
            row = current.violated_row()
            if row is None or (column := current.entering_column(row, priced)) is None:
                return
            current = current.pivot(row, column)

    def prices(self) -> Combination:
        """The dual solution, or a Farkas vector if a row is violated."""
        row = self.violated_row()
        if row is None:
            row, factor, own = 0, 1 / self.quantities[0].scale, []
        else:
            factor, own = -ONE, [(self.quantities[row], ONE)]
        weights = [(q, factor * self.entry(row, j)) for j, q in enumerate(self.nonbasic, 1)]
        return combine(self.program, [*own, *weights])
