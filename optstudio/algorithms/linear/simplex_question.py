"""The learner's choice of a pivot in the primal simplex method."""

from functools import partial

from optstudio.algorithms.linear.simplex_story import Moment, situation
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.display.marks import Arrow, Point
from optstudio.display.question import Option, Pick, Question, Ruling
from optstudio.model.numbers import show, show_list, show_point

OFF_THE_TABLEAU = Ruling(
    "illegal", "A pivot lies below the cost row and left of the right-hand side."
)


def ask_for_pivot(moment: Moment) -> Question:
    tableau, form = moment.snapshot.restore(), moment.form
    assert moment.row is not None and moment.column is not None
    neighbours = []
    for column in range(tableau.width):
        rows = [] if column in tableau.basis else tableau.limiting_rows(column)
        if rows and tableau.ratios(column)[rows[0]]:
            at = form.vertex(tableau.pivot(rows[0], column))
            neighbours.append(Option(show_point(at), Pick("cell", (rows[0] + 1, column)), at))
    names = show_list(tableau.names[j] for j in tableau.improving_columns())
    return Question(
        "Click the pivot in the tableau, or the next vertex in the picture.",
        f"A column with a negative reduced cost improves the objective: here {names}. In that "
        "column, divide each right-hand side by the positive entry beside it, and take the least.",
        partial(_judge, moment, tableau),
        Pick("cell", (moment.row + 1, moment.column)),
        neighbours,
        situation=situation(moment, tableau),
    )


def picked_entry(tableau: Tableau, pick: Pick) -> tuple[int, int] | None:
    """The tableau's row and column for a cell of its table, if that could be a pivot."""
    row, column = pick.value if pick.kind == "cell" and isinstance(pick.value, tuple) else (0, 0)
    inside = 0 < row <= len(tableau.rows) and 0 <= column < tableau.width
    return (row - 1, column) if inside else None


def _judge(moment: Moment, tableau: Tableau, pick: Pick) -> Ruling:
    if (entry := picked_entry(tableau, pick)) is None:
        return OFF_THE_TABLEAU
    row, column = entry
    name, cost = tableau.names[column], tableau.costs[column]
    if column in tableau.basis:
        return Ruling("illegal", f"{name} is already in the basis.")
    if cost >= 0:
        effect = "makes the objective worse" if cost else "does not improve the objective"
        return Ruling(
            "illegal", f"The reduced cost of {name} is {show(cost)}: raising it {effect}."
        )
    if not tableau.rows[row][column]:
        return Ruling("illegal", "A pivot cannot be 0: the row would be divided by it.")
    after = tableau.pivot(row, column)
    leaving = tableau.names[tableau.basis[row]]
    if row in tableau.limiting_rows(column):
        text = f"{name} enters at {show(after.rows[row][-1])}, and {leaving} leaves."
        return Ruling("legal", text, (row, column))
    z = after.solution()
    negative = [f"{tableau.names[j]} = {show(value)}" for j, value in enumerate(z) if value < 0]
    if not negative:
        return Ruling("illegal", f"This entry is negative, so {leaving} does not limit {name}.")
    start, end = moment.form.vertex(tableau), moment.form.point(z)
    marks = [Arrow(start, end, role="bad", dashed=True), Point(end, "cross", 12, role="bad")]
    text = f"This row makes {show_list(negative)}, which is not feasible."
    return Ruling("illegal", text, marks=marks)
