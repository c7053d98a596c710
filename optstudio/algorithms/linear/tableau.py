"""An exact simplex tableau. It is immutable: a pivot gives a new one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, ZERO


@dataclass(frozen=True, slots=True)
class Equation:
    """A row with its right-hand side last, as integers over one positive denominator.

    A pivot then costs one gcd a row instead of one an entry.
    """

    numerators: tuple[int, ...]
    denominator: int

    @staticmethod
    def of(values: Sequence[Fraction]) -> "Equation":
        common = math.lcm(*(value.denominator for value in values))
        return Equation(tuple(v.numerator * (common // v.denominator) for v in values), common)

    def __getitem__(self, column: int) -> Fraction:
        return Fraction(self.numerators[column], self.denominator)

    def values(self) -> list[Fraction]:
        return [Fraction(numerator, self.denominator) for numerator in self.numerators]

    def normalised(self, column: int) -> "Equation":
        """Divided by its entry in the column."""
        return _reduced(self.numerators, self.numerators[column])

    def eliminated(self, column: int, unit: "Equation") -> "Equation":
        """Minus the multiple of `unit`, which has a 1 in the column, that clears the column."""
        factor, scale = self.numerators[column], unit.denominator
        if not factor:
            return self
        pairs = zip(self.numerators, unit.numerators, strict=True)
        return _reduced([a * scale - factor * b for a, b in pairs], self.denominator * scale)


def _reduced(numerators: Sequence[int], denominator: int) -> Equation:
    divisor = math.gcd(denominator, *numerators) * (1 if denominator > 0 else -1)
    return Equation(tuple([n // divisor for n in numerators]), denominator // divisor)


@dataclass(frozen=True, slots=True)
class Tableau:
    """`costs` holds the reduced costs and, last, minus the objective's value."""

    names: tuple[str, ...]
    costs: Equation
    rows: tuple[Equation, ...]
    basis: tuple[int, ...]
    width: int  # columns from here on are kept only for the prices; they never enter

    @property
    def value(self) -> Fraction:
        return -self.costs[-1]

    def solution(self) -> list[Fraction]:
        z = [ZERO] * len(self.names)
        for column, row in zip(self.basis, self.rows, strict=True):
            z[column] = row[-1]
        return z

    def edge(self, column: int) -> list[Fraction]:
        """How all variables change as the nonbasic one in this column grows by 1."""
        z = [ZERO] * len(self.names)
        z[column] = ONE
        for basic, row in zip(self.basis, self.rows, strict=True):
            z[basic] = -row[column]
        return z

    def priced(self, cost: Sequence[Fraction], offset: Fraction = ZERO) -> "Tableau":
        """With a new objective, expressed in the nonbasic variables."""
        costs = Equation.of([*cost, *[ZERO] * (len(self.names) - len(cost)), -offset])
        for column, row in zip(self.basis, self.rows, strict=True):
            costs = costs.eliminated(column, row)
        return replace(self, costs=costs)

    def improving_columns(self) -> list[int]:
        return [j for j in range(self.width) if self.costs.numerators[j] < 0]

    def ratios(self, column: int) -> dict[int, Fraction]:
        """For each row that limits the column's variable, how far it lets it grow."""
        return {
            i: Fraction(row.numerators[-1], row.numerators[column])
            for i, row in enumerate(self.rows)
            if row.numerators[column] > 0
        }

    def limiting_rows(self, column: int) -> list[int]:
        """The rows with the least ratio; that of the lowest basic index first."""
        ratios = self.ratios(column)
        least = min(ratios.values(), default=None)
        return sorted((i for i in ratios if ratios[i] == least), key=self.basis.__getitem__)

    def pivot(self, row: int, column: int) -> "Tableau":
        checkpoint()
        unit = self.rows[row].normalised(column)
        rows = tuple(
            unit if i == row else r.eliminated(column, unit) for i, r in enumerate(self.rows)
        )
        basis = (*self.basis[:row], column, *self.basis[row + 1 :])
        return Tableau(self.names, self.costs.eliminated(column, unit), rows, basis, self.width)

    def with_row(self, slack: str, coefficients: Sequence[Fraction], rhs: Fraction) -> "Tableau":
        """With coefficients·z ≤ rhs as a last row, whose basic slack is the new column `width`."""
        at = self.width

        def widened(row: Equation) -> Equation:
            return Equation((*row.numerators[:at], 0, *row.numerators[at:]), row.denominator)

        rows = tuple(map(widened, self.rows))
        basis = tuple(j + (j >= at) for j in self.basis)
        before, after = [ZERO] * (at - len(coefficients)), [ZERO] * (len(self.names) - at)
        added = Equation.of([*coefficients, *before, ONE, *after, rhs])
        for column, row in zip(basis, rows, strict=True):
            added = added.eliminated(column, row)
        names = (*self.names[:at], slack, *self.names[at:])
        return Tableau(names, widened(self.costs), (*rows, added), (*basis, at), at + 1)


@dataclass(frozen=True, slots=True)
class Snapshot:
    """A tableau kept as an earlier one and the pivots since, so that a long run stays small."""

    anchor: Tableau
    pivots: tuple[tuple[int, int], ...] = ()

    def after(self, row: int, column: int, result: Tableau) -> "Snapshot":
        if len(self.pivots) >= 31:
            return Snapshot(result)
        return Snapshot(self.anchor, (*self.pivots, (row, column)))

    def restore(self) -> Tableau:
        tableau = self.anchor
        for row, column in self.pivots:
            tableau = tableau.pivot(row, column)
        return tableau
