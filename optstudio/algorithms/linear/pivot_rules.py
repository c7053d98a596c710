"""Rules for the entering variable. Ties go to the lowest index."""

import math
from collections.abc import Callable
from fractions import Fraction

from optstudio.algorithms.linear.tableau import Tableau
from optstudio.model.numbers import ONE, Number, show


def _gain(tableau: Tableau, column: int) -> Number:
    step = min(tableau.ratios(column).values(), default=math.inf)
    return -tableau.costs[column] * step


def _squared_slope(tableau: Tableau, column: int) -> Fraction:
    length = sum((row[column] ** 2 for row in tableau.rows if row.numerators[column]), ONE)
    return tableau.costs[column] ** 2 / length


_MERITS: dict[str, Callable[[Tableau, int], Number]] = {
    "dantzig": lambda tableau, column: -tableau.costs.numerators[column],
    "bland": lambda tableau, column: -column,
    "greatest-improvement": _gain,
    "steepest-edge": _squared_slope,
}
RULES = tuple(_MERITS)


def entering_column(tableau: Tableau, rule: str) -> int | None:
    merit = _MERITS[rule]
    return max(tableau.improving_columns(), key=lambda j: merit(tableau, j), default=None)


def why_it_enters(tableau: Tableau, column: int, rule: str) -> str:
    cost = show(tableau.costs[column])
    if len(tableau.improving_columns()) == 1:
        return f"its reduced cost, {cost}, is the only negative one"
    match rule:
        case "bland":
            return f"it is the first with a negative reduced cost, {cost} (Bland's rule)"
        case "greatest-improvement":
            gain = show(_gain(tableau, column))
            return f"with reduced cost {cost}, its edge gains the most in all, {gain}"
        case "steepest-edge":
            slope = show(-math.sqrt(_squared_slope(tableau, column)), 4)
            return f"with reduced cost {cost}, its edge is the steepest, {slope} per unit of length"
    return f"its reduced cost, {cost}, is the most negative"
