"""Constraints that can be deleted without changing the feasible region."""

from dataclasses import replace
from fractions import Fraction

from optstudio.algorithms.linear.tableau import Tableau
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.exact import levers, minimised, solution_of
from optstudio.analysis.linear.sides import Side, is_small_lp, sides_of
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Line, Mark
from optstudio.frozen import frozen
from optstudio.model.numbers import ONE, ZERO, show_list
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@frozen
class Redundancy:
    room: Fraction  # the least slack that it has anywhere in the region
    causes: list[Side]  # the sides that imply it


@analysis(
    "redundancy",
    "Redundant constraints",
    help="The constraints that follow from the others, and from which ones.",
    applies=is_small_lp,
    order=16,
)
def redundancy(program: Program, inquiry: Inquiry) -> Detail:
    if solution_of(program).tableau is None:
        return Detail("No point is feasible, so there is no region that a constraint could shape.")
    found = redundant_sides(program)
    if not found:
        return Detail("No constraint is redundant: without any one of them the region would grow.")
    sides = [side for side in sides_of(program) if side in found]
    rows: list[list[Cell]] = [
        [
            found[s].room,
            show_list(cause.label for cause in found[s].causes) or "nothing: it always holds",
        ]
        for s in sides
    ]
    labels = [side.label for side in sides]
    table = Table(
        "Redundant", ["least slack", "follows from"], rows, labels, row_keys=[s.key for s in sides]
    )
    text = f"The region stays the same without {show_list(labels)}."
    if touching := show_list(side.label for side in sides if not found[side].room):
        text += (
            f" The least slack of {touching} is 0: where the region is touched, it is degenerate."
        )
    marks: list[Mark] = [
        Line([side.terms.get(j, 0) for j in (0, 1)], side.rhs, role="model", bold=True, dashed=True)
        for side in sides
        if len(program.variables) == 2 and side.terms
    ]
    return Detail(text, marks, [table])


@per_problem
def redundant_sides(program: Program) -> dict[Side, Redundancy]:
    """Each is deleted before the next is tested, so of two equal ones only the later is named."""
    solution, lever = solution_of(program), levers(program)
    tableau, form = solution.tableau, solution.form
    assert tableau is not None
    equations = [side for side in lever if side.relation == "="]
    found = {}
    for row in solution.start.dependent:
        # Its own artificial variable is still basic, and so appears in no other row.
        used = [side for side in equations if row.numerators[lever[side].column]]
        others = [r for r in (*solution.start.dependent, *tableau.rows) if r is not row]
        spare = [s for s in used if not any(r.numerators[lever[s].column] for r in others)][-1]
        found[spare] = Redundancy(ZERO, [side for side in used if side is not spare])
    inequalities = [side for side in reversed(lever) if side.relation != "="]
    for side in sorted(inequalities, key=lambda side: side.is_sign):
        column = lever[side].column
        cost = [ONE if j == column else ZERO for j in range(len(form.columns))]
        if (freed := _without_sign(tableau.priced(cost), column)) is None:
            continue
        least, stays_feasible = minimised(freed, floor=ZERO)
        if stays_feasible:
            causes = [s for s in lever if s is not side and lever[s].price(least, cost)]
            found[side], tableau = Redundancy(least.value / abs(lever[side].factor), causes), least
    return found


def _without_sign(tableau: Tableau, column: int) -> Tableau | None:
    """The tableau in which this variable may be negative; None if it plainly can fall below 0."""
    if column not in tableau.basis:
        blocking = (
            i for i, r in enumerate(tableau.rows) if r.numerators[column] < 0 == r.numerators[-1]
        )
        if (row := next(blocking, None)) is None:
            return None
        tableau = tableau.pivot(row, column)
    i = tableau.basis.index(column)
    rows, basis = tableau.rows, tableau.basis
    return replace(tableau, rows=rows[:i] + rows[i + 1 :], basis=basis[:i] + basis[i + 1 :])
