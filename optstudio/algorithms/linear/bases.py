"""Basic solutions that need not be feasible, and what their tableaus prove."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from optstudio.algorithms.linear.simplex import first_tableau
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Equation, Tableau
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import show_list


@frozen
class SlackBasis:
    """A priced tableau in which every slack is basic, and one more variable for each equation."""

    tableau: Tableau
    units: tuple[int, ...]  # the columns under which the rows' prices stand
    dependent: tuple[Equation, ...]  # combinations of equations in which every variable cancels

    @property
    def clash(self) -> Equation | None:
        """A combination of the equations that reads 0 = b with b ≠ 0."""
        return next((row for row in self.dependent if row.numerators[-1]), None)


def slack_basis(form: StandardForm) -> SlackBasis:
    tableau, real = first_tableau(form), len(form.columns)
    units = tableau.basis
    for j, column in enumerate(form.columns):
        if column.row is not None and units[column.row] >= real:
            tableau = tableau.pivot(column.row, j)
    tableau = tableau.priced(form.cost, form.offset)
    for i in [i for i, basic in enumerate(tableau.basis) if basic >= real]:
        row = tableau.rows[i]
        # The least ratio keeps reduced costs ≥ 0 where they are so.
        ratios = [(abs(tableau.costs[j] / row[j]), j) for j in range(real) if row.numerators[j]]
        if ratios:
            tableau = tableau.pivot(i, min(ratios)[1])
    pairs = list(zip(tableau.basis, tableau.rows, strict=True))
    basis, rows = tuple(j for j, _ in pairs if j < real), tuple(r for j, r in pairs if j < real)
    dependent = tuple(row for j, row in pairs if j >= real)
    return SlackBasis(replace(tableau, rows=rows, basis=basis, width=real), units, dependent)


def with_columns(tableau: Tableau, wanted: Iterable[int]) -> Tableau:
    """Make these columns basic, in this order, except where one depends on those before it."""
    open_rows = list(range(len(tableau.rows)))
    for column in wanted:
        row = next((i for i in open_rows if tableau.rows[i].numerators[column]), None)
        if row is not None:
            open_rows.remove(row)
            tableau = tableau if tableau.basis[row] == column else tableau.pivot(row, column)
    return tableau


def infeasible_by(form: StandardForm, row: Equation, units: Sequence[int]) -> Claim:
    """From a row whose entries cannot add up to its right-hand side, as z ≥ 0."""
    sign = 1 if row.numerators[-1] > 0 else -1
    return Claim("infeasible", duals=form.duals([sign * row[j] for j in units]))


def optimal_by(form: StandardForm, tableau: Tableau, units: Sequence[int]) -> Claim:
    return Claim("optimal", form.vertex(tableau), form.duals(tableau.prices(units, form.cost)))


def unbounded_by(form: StandardForm, tableau: Tableau, column: int) -> Claim:
    return Claim("unbounded", form.vertex(tableau), ray=form.direction(tableau.edge(column)))


def clash_step(form: StandardForm, clash: Equation, units: Sequence[int]) -> Step:
    names = show_list(r.name for r, j in zip(form.rows, units, strict=True) if clash.numerators[j])
    text = f"Elimination turns {names} into 0 = 1, so the equations alone have no solution."
    return Step(None, None, lambda: Detail(text), iterations=0)
