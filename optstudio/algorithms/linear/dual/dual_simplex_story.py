"""The sentences, marks and tables of the dual simplex method."""

from optstudio.algorithms.linear.column_lines import zero_line
from optstudio.algorithms.linear.dual.artificial_bound import bound_marks
from optstudio.algorithms.linear.dual.dual_pivoting import (
    dual_ratios,
    limiting_columns,
    negative_rows,
)
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Snapshot, Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Arrow, Mark
from optstudio.frozen import frozen
from optstudio.model.numbers import show, show_list, show_point


@frozen(slots=True)
class Stage:
    """The form, and the artificial constraint on the columns `summed`; bound 0: there is none."""

    form: StandardForm
    summed: tuple[int, ...] = ()
    bound: int = 0

    @property
    def marks(self) -> list[Mark]:
        return bound_marks(self.form, self.summed, self.bound)


@frozen(slots=True)
class Moment:
    stage: Stage
    snapshot: Snapshot
    row: int | None
    column: int | None
    is_bland: bool = False
    remark: str = ""


def explain_start(moment: Moment) -> Detail:
    tableau = moment.snapshot.restore()
    assert moment.column is not None
    text = (
        f"{moment.remark} {tableau.names[moment.column]} enters in that row: its reduced cost, "
        f"{show(tableau.costs[moment.column])}, is the least, so the pivot makes them all ≥ 0."
    )
    shown = _table(moment.stage.form, tableau, moment.row, moment.column)
    return Detail(text, [*moment.stage.marks, *_arrow(moment, tableau)], [shown])


def explain(moment: Moment) -> Detail:
    tableau, form, row = moment.snapshot.restore(), moment.stage.form, moment.row
    marks = [*moment.stage.marks, *_arrow(moment, tableau)]
    if row is None:
        outlook = _ending(moment.stage, tableau)
    else:
        outlook = f"{_leaving(moment, tableau, row)} {_entering(moment, tableau, row)}"
        marks += zero_line(form, tableau.basis[row], "bad")
    text = " ".join(filter(None, [moment.remark, _position(form, tableau), outlook]))
    return Detail(text, marks, [_table(form, tableau, row, moment.column, row is not None)])


def situation(moment: Moment, tableau: Tableau) -> Detail:
    """The tableau before the choice, with nothing given away."""
    form = moment.stage.form
    text = f"{moment.remark} {_position(form, tableau)}".strip()
    return Detail(text, moment.stage.marks, [_table(form, tableau, None, None)])


def _table(
    form: StandardForm, tableau: Tableau, row: int | None, column: int | None, ratios: bool = False
) -> Table:
    return tableau_table(
        tableau,
        "Tableau",
        form.cost_label,
        row=row,
        column=column,
        dual_ratios=dual_ratios(tableau, row) if ratios and row is not None else None,
        decimals=not form.program.is_exact,
    )


def _arrow(moment: Moment, tableau: Tableau) -> list[Mark]:
    if moment.row is None or moment.column is None:
        return []
    form = moment.stage.form
    start, end = form.vertex(tableau), form.vertex(tableau.pivot(moment.row, moment.column))
    return [Arrow(start, end, role="focus", dashed=True)] if (start != end).any() else []


def _position(form: StandardForm, tableau: Tableau) -> str:
    value = show(form.program.sign * tableau.value)
    return f"At {show_point(form.vertex(tableau))} the objective is {value}."


def _leaving(moment: Moment, tableau: Tableau, row: int) -> str:
    value = f"{tableau.names[tableau.basis[row]]} = {show(tableau.rows[row][-1])}"
    if moment.is_bland:
        return f"A basis has come round again, so Bland's rule picks the first negative, {value}."
    which = "only" if len(negative_rows(tableau)) == 1 else "most"
    return f"The point is not feasible: {value} is the {which} negative value."


def _entering(moment: Moment, tableau: Tableau, row: int) -> str:
    equation, column = tableau.rows[row], moment.column
    if column is None:
        text = "Its row has no negative entry, so nothing can raise it: "
        if moment.stage.bound and equation.numerators[tableau.width - 1]:
            return text + "M is too small for any feasible point."
        return text + "the dual is unbounded, and no point is feasible."
    ratio = dual_ratios(tableau, row)[column]
    division = f"{show(tableau.costs[column])} ÷ {show(-equation[column])} = {show(ratio)}"
    text = f"It leaves, and {tableau.names[column]} enters: its ratio, {division}, is the smallest"
    if tied := [tableau.names[j] for j in limiting_columns(tableau, row) if j != column]:
        text += f" (tied with {show_list(tied)})"
    if not ratio:
        return text + ". The pivot is degenerate for the dual: the objective stays."
    return text + ", so the reduced costs stay ≥ 0."


def _ending(stage: Stage, tableau: Tableau) -> str:
    extra = tableau.width - 1
    if not stage.bound or not tableau.costs.numerators[extra]:
        return "No value and no reduced cost is negative: the point is feasible, and so optimal."
    text = "The point is feasible, but only the artificial constraint holds it back"
    if any(row.numerators[extra] < 0 for row in tableau.rows):
        return f"{text}, so M is too small."
    return f"{text}. It stays feasible however far M grows, so the objective is unbounded."
