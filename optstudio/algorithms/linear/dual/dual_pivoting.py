"""The dual simplex loop on a tableau whose reduced costs are all ≥ 0."""

from collections.abc import Generator
from fractions import Fraction

from optstudio.algorithms.linear.tableau import Tableau
from optstudio.frozen import frozen


@frozen(slots=True)
class DualPivot:
    """A tableau, and the pivot to make from it.

    No row: the tableau is optimal. A row but no column: that row shows that nothing is feasible.
    """

    tableau: Tableau
    row: int | None
    column: int | None
    is_bland: bool = False  # a basis came round again, so the lowest index leaves


def negative_rows(tableau: Tableau) -> list[int]:
    return [i for i, row in enumerate(tableau.rows) if row.numerators[-1] < 0]


def dual_ratios(tableau: Tableau, row: int) -> dict[int, Fraction]:
    """For each negative entry of the row, its reduced cost over its size."""
    costs, entries = tableau.costs, tableau.rows[row]
    return {
        j: Fraction(costs.numerators[j] * entries.denominator, -entry * costs.denominator)
        for j, entry in enumerate(entries.numerators[: tableau.width])
        if entry < 0
    }


def limiting_columns(tableau: Tableau, row: int) -> list[int]:
    """The columns with the least dual ratio, in order."""
    ratios = dual_ratios(tableau, row)
    least = min(ratios.values(), default=None)
    return [j for j, ratio in ratios.items() if ratio == least]


def dual_pivots(tableau: Tableau) -> Generator[DualPivot, tuple[int, int] | None, None]:
    """Every tableau on the way, the last one included. Send (row, column) to choose a pivot."""
    visited: set[frozenset[int]] = set()  # the bases since the objective last moved
    cycling = False
    while True:
        cycling = cycling or frozenset(tableau.basis) in visited
        visited.add(frozenset(tableau.basis))
        row = _leaving_row(tableau, cycling)
        column = None if row is None else next(iter(limiting_columns(tableau, row)), None)
        move = yield DualPivot(tableau, row, column, cycling)
        if row is None or column is None:
            return
        row, column = move or (row, column)
        if tableau.costs.numerators[column]:
            visited.clear()
            cycling = False
        tableau = tableau.pivot(row, column)


def _leaving_row(tableau: Tableau, is_bland: bool) -> int | None:
    rows = sorted(negative_rows(tableau), key=tableau.basis.__getitem__)
    return min(rows, key=lambda i: 0 if is_bland else tableau.rows[i][-1], default=None)
