"""The learner's choice of a pivot in the dual simplex method."""

from functools import partial

from optstudio.algorithms.linear.dual.dual_pivoting import limiting_columns, negative_rows
from optstudio.algorithms.linear.dual.dual_simplex_story import Moment, situation
from optstudio.algorithms.linear.simplex_question import OFF_THE_TABLEAU, picked_entry
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.display.question import Option, Pick, Question, Ruling
from optstudio.model.numbers import show, show_list, show_point


def ask_for_pivot(moment: Moment) -> Question:
    tableau, form = moment.snapshot.restore(), moment.stage.form
    assert moment.row is not None and moment.column is not None
    names = show_list(tableau.names[tableau.basis[i]] for i in negative_rows(tableau))
    crossings = []
    for row in negative_rows(tableau):
        for column in range(tableau.width):
            if tableau.rows[row].numerators[column] < 0 and len(form.shift) <= 3:
                at = form.vertex(tableau.pivot(row, column))
                crossings.append(Option(show_point(at), Pick("cell", (row + 1, column)), at))
    return Question(
        "Click the pivot in the tableau, or the next basic solution in the picture.",
        f"Take a row with a negative right-hand side: here {names}. For each negative entry in "
        "it, divide the reduced cost above by the entry's size, and take the least.",
        partial(_judge, tableau),
        Pick("cell", (moment.row + 1, moment.column)),
        crossings if len(crossings) <= 8 else [],
        situation=situation(moment, tableau),
    )


def _judge(tableau: Tableau, pick: Pick) -> Ruling:
    if (entry := picked_entry(tableau, pick)) is None:
        return OFF_THE_TABLEAU
    row, column = entry
    entering, leaving = tableau.names[column], tableau.names[tableau.basis[row]]
    value, pivot = tableau.rows[row][-1], tableau.rows[row][column]
    if value >= 0:
        return Ruling(
            "illegal", f"{leaving} = {show(value)} is not negative, so it need not leave."
        )
    if column in tableau.basis:
        return Ruling("illegal", f"{entering} is already in the basis.")
    if pivot >= 0:
        effect = f"makes {leaving} more negative" if pivot else f"does not change {leaving}"
        return Ruling("illegal", f"The pivot must be negative: raising {entering} {effect}.")
    after = tableau.pivot(row, column)
    if column in limiting_columns(tableau, row):
        return Ruling(
            "legal", f"{leaving} leaves, and {entering} enters at {show(value / pivot)}.", entry
        )
    spoilt = [f"{tableau.names[j]} ({show(after.costs[j])})" for j in after.improving_columns()]
    text = (
        f"This ratio is not the least: it makes the reduced cost of {show_list(spoilt)} negative."
    )
    return Ruling("illegal", text)
