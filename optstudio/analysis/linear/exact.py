"""A small linear program solved in fractions without steps, and how its sides enter the tableau."""

from collections.abc import Sequence
from fractions import Fraction

from optstudio.algorithms.linear.bases import SlackBasis, slack_basis
from optstudio.algorithms.linear.dual.dual_pivoting import dual_pivots
from optstudio.algorithms.linear.pivot_rules import entering_column
from optstudio.algorithms.linear.standard_form import StandardForm, standard_form
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.analysis.linear.sides import Side, sides_of
from optstudio.frozen import frozen
from optstudio.model.numbers import ZERO
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@frozen
class Lever:
    """Raising a side's right-hand side by t adds t·factor·column to the tableau's.

    `is_anchor`: the side is the bound from which that column's variable is measured.
    """

    column: int
    factor: Fraction
    is_anchor: bool

    def price(self, tableau: Tableau, cost: Sequence[Fraction]) -> Fraction:
        """The rate of the tableau's value with t. `cost` is what the tableau was priced with."""
        return self.factor * tableau.prices([self.column], () if self.is_anchor else cost)[0]


@frozen(eq=False)
class Solution:
    """The tableau is None if nothing is feasible, and optimal unless the problem is unbounded."""

    form: StandardForm
    start: SlackBasis
    tableau: Tableau | None
    is_bounded: bool


def minimised(tableau: Tableau, floor: Fraction | None = None) -> tuple[Tableau, bool]:
    """Pivot from a feasible tableau. False: the value has no minimum, or fell below the floor."""
    rule = "dantzig"
    while floor is None or tableau.value >= floor:
        if (column := entering_column(tableau, rule)) is None:
            return tableau, True
        if not (rows := tableau.limiting_rows(column)):
            break
        rule = "dantzig" if tableau.rows[rows[0]].numerators[-1] else "bland"
        tableau = tableau.pivot(rows[0], column)
    return tableau, False


@per_problem
def solution_of(program: Program) -> Solution:
    form = standard_form(program)
    start = slack_basis(form)
    if start.clash is not None:
        return Solution(form, start, None, True)
    # Dual pivots reach a feasible basis under any costs that are ≥ 0.
    harmless = [abs(cost) for cost in start.tableau.costs.values()[: start.tableau.width]]
    for last in dual_pivots(start.tableau.priced(harmless)):
        if last.row is not None and last.column is None:
            return Solution(form, start, None, True)
    return Solution(form, start, *minimised(last.tableau.priced(form.cost, form.offset)))


@per_problem
def levers(program: Program) -> dict[Side, Lever]:
    solution = solution_of(program)
    form = solution.form
    slacks = {column.row: j for j, column in enumerate(form.columns) if column.row is not None}
    owners = {column.variable: j for j, column in enumerate(form.columns)}
    places = {}
    for i, row in enumerate(form.rows):
        way = row.coefficients[slacks[i]] * row.sign if i in slacks else ZERO
        places[row.name, "<=" if way > 0 else ">=" if way < 0 else "="] = i
    found = {}
    for side in sides_of(program):
        if (place := places.get((side.constraint.name, side.relation))) is None:
            ((variable, weight),) = side.terms.items()
            j = owners[variable]
            found[side] = Lever(j, -form.columns[j].sign / Fraction(weight), True)
        elif place in slacks:
            found[side] = Lever(slacks[place], Fraction(1 if side.relation == "<=" else -1), False)
        else:
            found[side] = Lever(solution.start.units[place], Fraction(form.rows[place].sign), False)
    return found
