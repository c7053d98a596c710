"""An exact simplex tableau. It is immutable: a pivot gives a new one."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, ZERO


@frozen(slots=True)
class Equation:
    """A row with its right-hand side last, as integers over one positive denominator.

    A pivot then costs one gcd a row instead of one an entry.
    """

    numerators: tuple[int, ...]
    denominator: int

    @staticmethod
    def of(values: Sequence[Fraction]) -> "Equation":
        pairs = [(0, 1) if value is ZERO else value.as_integer_ratio() for value in values]
        common = math.lcm(*[bottom for _, bottom in pairs])
        return Equation(tuple([top and top * (common // bottom) for top, bottom in pairs]), common)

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

    def exchanged(self, column: int, unit: "Equation", basic: int, live: list[int]) -> "Equation":
        """`eliminated` for a tableau's row, which is 0 except at `live` and its 1 at `basic`."""
        own, other = self.numerators, unit.numerators
        factor, scale = own[column], unit.denominator
        if not factor:
            return self
        entries = [own[j] * scale - factor * other[j] for j in live]
        divisor = math.gcd(self.denominator * scale, *entries)
        numerators = [0] * len(own)
        for j, entry in zip(live, entries, strict=True):
            numerators[j] = entry // divisor
        numerators[basic] = self.denominator * scale // divisor
        return Equation(tuple(numerators), numerators[basic])


def _reduced(numerators: Sequence[int], denominator: int) -> Equation:
    divisor = math.gcd(denominator, *numerators) * (1 if denominator > 0 else -1)
    return Equation(tuple([n // divisor for n in numerators]), denominator // divisor)


@frozen(slots=True)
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

    def prices(self, units: Sequence[int], cost: Sequence[Fraction]) -> list[Fraction]:
        """The rows' prices, read under the columns that began as unit vectors."""
        prices = [-self.costs[j] if self.costs.numerators[j] else ZERO for j in units]
        for i, j in enumerate(units):
            if j < len(cost) and cost[j]:
                prices[i] += cost[j]
        return prices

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
        tied: list[int] = []
        top, bottom = 1, 0  # the least ratio so far, which starts infinite
        for i, row in enumerate(self.rows):
            rhs, entry = row.numerators[-1], row.numerators[column]
            if entry > 0 and (excess := rhs * bottom - top * entry) <= 0:
                tied, top, bottom = [i] if excess else [*tied, i], rhs, entry
        return sorted(tied, key=self.basis.__getitem__)

    def pivot(self, row: int, column: int) -> "Tableau":
        checkpoint()
        unit = self.rows[row].normalised(column)
        basis = (*self.basis[:row], column, *self.basis[row + 1 :])
        live = list(set(range(len(self.names) + 1)).difference(basis))
        rows = [
            unit if basic == column else equation.exchanged(column, unit, basic, live)
            for equation, basic in zip(self.rows, basis, strict=True)
        ]
        costs = self.costs.eliminated(column, unit)
        return Tableau(self.names, costs, tuple(rows), basis, self.width)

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


@frozen(slots=True)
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
