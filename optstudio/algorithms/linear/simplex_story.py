"""The sentences, marks and tables of the primal simplex method."""

from optstudio.algorithms.linear.pivot_rules import why_it_enters
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Snapshot, Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Arrow, Mark, Ray
from optstudio.frozen import frozen
from optstudio.model.numbers import show, show_list, show_point


@frozen(slots=True)
class Moment:
    """A tableau, and the pivot that the rule makes from it. No row: nothing limits the column."""

    form: StandardForm
    snapshot: Snapshot
    phase: int
    rule: str
    row: int | None
    column: int | None
    remark: str = ""


def explain(moment: Moment) -> Detail:
    tableau, form = moment.snapshot.restore(), moment.form
    x = form.vertex(tableau)
    marks: list[Mark] = []
    if moment.column is None:
        outlook = _ending(tableau, moment.phase)
    else:
        edge = form.direction(tableau.edge(moment.column))
        entering = tableau.names[moment.column]
        outlook = f"{entering} enters: {why_it_enters(tableau, moment.column, moment.rule)}. "
        if moment.row is None:
            outlook += "No entry of its column is positive, so it can grow without end."
            marks.append(Ray(x, edge, role="focus", bold=True))
        else:
            outlook += _leaving(tableau, moment.row, moment.column)
            if length := tableau.ratios(moment.column)[moment.row]:
                marks.append(Arrow(x, x + length * edge, role="focus", dashed=True))
    text = " ".join(filter(None, [moment.remark, _position(moment, tableau), outlook]))
    return Detail(text, marks, [table(moment, tableau)])


def situation(moment: Moment, tableau: Tableau) -> Detail:
    """The tableau before the choice, with nothing given away."""
    text = f"{moment.remark} {_position(moment, tableau)}".strip()
    return Detail(text, tables=[table(moment, tableau, marked=False)])


def table(moment: Moment, tableau: Tableau, *, marked: bool = True) -> Table:
    program = moment.form.program
    column = moment.column if marked else None
    exact_ratios = None if column is None else tableau.ratios(column)
    return tableau_table(
        tableau,
        "Phase 1 tableau" if moment.phase == 1 else "Tableau",
        f"-{moment.form.auxiliary}" if moment.phase == 1 else moment.form.cost_label,
        row=moment.row if marked else None,
        column=column,
        ratios=exact_ratios,
        decimals=not program.is_exact,
    )


def _position(moment: Moment, tableau: Tableau) -> str:
    program = moment.form.program
    point = show_point(moment.form.vertex(tableau))
    if moment.phase == 1:
        return f"At {point} the artificial variables sum to {show(tableau.value)}."
    return f"At {point} the objective is {show(program.sign * tableau.value)}."


def _leaving(tableau: Tableau, row: int, column: int) -> str:
    equation, name = tableau.rows[row], tableau.names[tableau.basis[row]]
    ratio = tableau.ratios(column)[row]
    division = f"{show(equation[-1])} ÷ {show(equation[column])} = {show(ratio)}"
    text = f"{name} leaves: its ratio, {division}, is the smallest"
    if tied := [tableau.names[tableau.basis[i]] for i in tableau.limiting_rows(column) if i != row]:
        text += f" (tied with {show_list(tied)}; the lowest index goes)"
    if not ratio:
        return text + ". The pivot is degenerate: the basis changes, but the point stays."
    return text + "."


def _ending(tableau: Tableau, phase: int) -> str:
    if phase == 1 and tableau.value:
        return "No reduced cost is negative, so the sum cannot reach 0: no point is feasible."
    if phase == 1:
        return "So the point is feasible, and phase 1 is done."
    return "No reduced cost is negative, so no edge improves it: this basis is optimal."


def explain_removal(moment: Moment) -> Detail:
    """The pivot that takes an artificial variable with value 0 out of the basis."""
    tableau = moment.snapshot.restore()
    assert moment.row is not None and moment.column is not None
    text = (
        f"The point is now feasible, but {tableau.names[tableau.basis[moment.row]]} "
        f"is still basic, at 0. A degenerate pivot swaps it for {tableau.names[moment.column]}."
    )
    shown = tableau_table(
        tableau,
        "Phase 1 tableau",
        f"-{moment.form.auxiliary}",
        row=moment.row,
        column=moment.column,
    )
    return Detail(f"{moment.remark} {text}".strip(), tables=[shown])
