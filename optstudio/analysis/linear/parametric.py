"""The optimal value as a function of one right-hand side or one cost, by parametric pivoting.

A piece ends only where the slope changes, not where the basis does. So ranges do not depend on
the basis that a degenerate vertex happens to have, nor on the parts of a free variable.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from optstudio.algorithms.linear.dual.dual_pivoting import limiting_columns
from optstudio.analysis.linear.exact import levers, solution_of
from optstudio.analysis.linear.sides import Side
from optstudio.frozen import frozen
from optstudio.model.numbers import ZERO, Array, Number
from optstudio.model.program import Program


@frozen(eq=False)
class Piece:
    """Up to a change of size `end`, the optimal value changes at `slope` with the parameter."""

    end: Number
    slope: Number
    x: Array | None = None  # an optimal point at that end


def rhs_pieces(program: Program, side: Side, way: int) -> Iterator[Piece]:
    """As the right-hand side rises (way 1) or falls (-1). After the last, nothing is feasible."""
    solution, lever = solution_of(program), levers(program)[side]
    form, tableau, j = solution.form, solution.tableau, lever.column
    assert tableau is not None
    if any(row.numerators[j] for row in solution.start.dependent):
        return
    start, factor = ZERO, way * lever.factor
    while True:
        slope = program.sign * lever.price(tableau, form.cost)
        # The change at which each falling basic variable reaches 0.
        ends = [
            (Fraction(-row.numerators[-1], row.numerators[j]) / factor, tableau.basis[i], i)
            for i, row in enumerate(tableau.rows)
            if row.numerators[j] * factor.numerator < 0
        ]
        if not ends:
            yield Piece(math.inf, slope)
            return
        end, _, row = min(ends)
        column = next(iter(limiting_columns(tableau, row)), None)
        if end > start and (column is None or tableau.costs.numerators[column]):
            z = [ZERO] * len(tableau.names)
            for basic, equation in zip(tableau.basis, tableau.rows, strict=True):
                z[basic] = equation[-1] + end * factor * equation[j]
            z[j] -= end * factor * lever.is_anchor
            yield Piece(end, slope, form.point(z))
            start = end
        if column is None:
            return
        tableau = tableau.pivot(row, column)


def cost_pieces(program: Program, variable: int, way: int) -> Iterator[Piece]:
    """As the objective's coefficient rises or falls. After the last, there is no optimum."""
    solution = solution_of(program)
    form, tableau, start = solution.form, solution.tableau, ZERO
    assert tableau is not None
    change = [
        Fraction(way * program.sign * c.sign * (c.variable == variable)) for c in form.columns
    ]
    while True:
        x, rates = form.vertex(tableau), tableau.priced(change)
        # The change at which each falling reduced cost reaches 0.
        ends = [(tableau.costs[j] / -rates.costs[j], j) for j in rates.improving_columns()]
        if not ends:
            yield Piece(math.inf, x[variable], x)
            return
        end, column = min(ends)
        row = next(iter(tableau.limiting_rows(column)), None)
        if end > start and (row is None or tableau.rows[row].numerators[-1]):
            yield Piece(end, x[variable], x)
            start = end
        if row is None:
            return
        tableau = tableau.pivot(row, column)
