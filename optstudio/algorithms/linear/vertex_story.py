"""The sentences, marks and tables of vertex enumeration."""

import math

import numpy as np

from optstudio.algorithms.linear.bases import with_columns
from optstudio.algorithms.linear.column_lines import zero_line
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Mark, Point, Points, Role
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, Number, plural, show, show_list, show_point

_RECENT = 6
_MOST_DRAWN = 500


@frozen(eq=False, slots=True)
class Trial:
    """Singular columns have no point, and an infeasible basic solution has no value."""

    basis: tuple[int, ...]
    x: Array | None = None
    value: Number | None = None


@frozen(eq=False)
class Survey:
    """`trials` only ever grows, so a step reads the part that was there in its time."""

    form: StandardForm
    start: Tableau
    trials: list[Trial]


def explain_start(survey: Survey) -> Detail:
    form, start = survey.form, survey.start
    rows, columns = len(start.rows), start.width
    text = (
        f"{form.describe(signs=False)} With {plural(rows, 'independent row')} and "
        f"{plural(columns, 'column')}, a basis can be chosen in "
        f"{plural(math.comb(columns, rows), 'way')}."
    )
    cells: list[list[Cell]] = [[*row.coefficients, row.rhs] for row in form.rows]
    names = [row.name for row in form.rows]
    table = Table(
        "Equations", [*start.names[:columns], "rhs"], cells, names, rules_before=(columns,)
    )
    return Detail(text.strip(), tables=[table] if cells else [])


def explain(survey: Survey, number: int, best: int | None) -> Detail:
    form, start, trial = survey.form, survey.start, survey.trials[number]
    total = math.comb(start.width, len(start.rows))
    nonbasic = [j for j in range(start.width) if j not in trial.basis]
    zeros = show_list(start.names[j] for j in nonbasic)
    text = f"Choice {number + 1:,} of {total:,} sets {zeros or 'nothing'} to 0. "
    marks = _seen(survey.trials[max(number - _MOST_DRAWN, 0) : number])
    if len(nonbasic) <= 2:
        marks += [line for j in nonbasic for line in zero_line(form, j, "focus")]
    if trial.x is None:
        text += "The other columns are dependent, so they are no basis and fix no point."
    elif trial.value is None:
        z = with_columns(start, trial.basis).solution()
        negative = show_list(f"{start.names[j]} = {show(v)}" for j, v in enumerate(z) if v < 0)
        text += f"That gives {show_point(trial.x)}, which is not feasible: {negative}."
        marks.append(Point(trial.x, "cross", 14, role="bad", label="infeasible"))
    else:
        text += f"That gives the feasible {show_point(trial.x)}, with the value {show(trial.value)}"
        text += ": the best so far." if best == number else ", which is no better than the best."
        marks.append(Point(trial.x, "ring", 18, role="focus", label=show(trial.value)))
    recent = range(max(number + 1 - _RECENT, 0), number + 1)
    return Detail(text, marks, [_table(survey, "Latest choices", list(recent), number)])


def explain_end(survey: Survey, best: int | None, claim: Claim) -> Detail:
    trials, sign = survey.trials, survey.form.program.sign
    feasible = {i: t.value for i, t in enumerate(trials) if t.value is not None}
    singular = sum(trial.x is None for trial in trials)
    text = (
        f"Of {plural(len(trials), 'choice')}: {singular:,} singular, "
        f"{len(trials) - singular - len(feasible):,} infeasible, {len(feasible):,} feasible. "
    )
    marks = _seen(trials[:_MOST_DRAWN] + [trials[i] for i in feasible][:_MOST_DRAWN])
    if best is None or claim.x is None:
        text += "A standard form without a feasible basis has no feasible point."
    elif claim.ray is not None:
        text += (
            f"But from {show_point(claim.x)} an improving edge runs along "
            f"{show_point(claim.ray)} without end, so no vertex is optimal."
        )
    else:
        text += f"The best is {show_point(claim.x)}, with the value {show(feasible[best])}."
    order = sorted(range(len(trials)), key=lambda i: (i not in feasible, sign * feasible.get(i, 0)))
    return Detail(text, marks, [_table(survey, "All choices, the best first", order[:2000], best)])


def _seen(trials: list[Trial]) -> list[Mark]:
    inside = [t.x for t in trials if t.value is not None and t.x is not None]
    outside = [t.x for t in trials if t.value is None and t.x is not None]
    groups: list[tuple[list[Array], Role]] = [(outside, "bad"), (inside, "good")]
    return [Points(np.array(xs, dtype=float), 7, role=role) for xs, role in groups if xs]


def _table(survey: Survey, title: str, numbers: list[int], marked: int | None) -> Table:
    names, variables = survey.start.names, survey.form.program.variables
    rows: list[list[Cell]] = []
    highlights: dict[tuple[int, int], Role] = {}
    for i, number in enumerate(numbers):
        trial = survey.trials[number]
        kind = (
            "singular" if trial.x is None else "infeasible" if trial.value is None else "feasible"
        )
        x: list[Cell] = [None] * len(variables) if trial.x is None else list(trial.x)
        rows.append([" ".join(names[j] for j in trial.basis), kind, *x, trial.value])
        if number == marked or trial.value is None:
            highlights |= {
                (i, j): "path" if number == marked else "muted" for j in range(len(rows[i]))
            }
    columns = ["basis", "outcome", *variables, "objective"]
    return Table(title, columns, rows, [str(number + 1) for number in numbers], highlights)
