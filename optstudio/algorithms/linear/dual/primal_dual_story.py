"""The state of the primal-dual simplex method, and its sentences, marks and tables."""

from dataclasses import replace
from fractions import Fraction

from optstudio.algorithms.linear.dual.artificial_bound import bound_marks
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.linear.tableau import Snapshot, Tableau
from optstudio.algorithms.linear.tableau_table import tableau_table
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Arrow, Line, Role
from optstudio.frozen import frozen
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ONE, Array, show, show_list, show_point

_PRICES_IN_A_SENTENCE = 6


@frozen(slots=True)
class Stage:
    """With a bound, the form's last row is the artificial constraint on the columns `summed`."""

    form: StandardForm
    summed: tuple[int, ...] = ()
    bound: int = 0

    def alpha(self, tableau: Tableau) -> list[Fraction]:
        """The restricted problem's prices."""
        return [ONE - tableau.costs[j] for j in range(len(self.form.columns), tableau.width)]

    def ray(self, tableau: Tableau) -> Array | None:
        """How the point moves as M grows, if it stays feasible for good."""
        real = len(self.form.columns)
        rates = [row.numerators[real - 1] for row in tableau.rows]
        if any(
            rate < 0 or (rate and j >= real) for j, rate in zip(tableau.basis, rates, strict=True)
        ):
            return None
        return -self.form.direction(tableau.edge(real - 1))


@frozen(slots=True)
class Prices:
    """Dual feasible prices π, and the reduced costs c − Aᵀπ ≥ 0."""

    pi: tuple[Fraction, ...]
    reduced: tuple[Fraction, ...]

    def ratios(self, tableau: Tableau) -> dict[int, Fraction]:
        """How long a dual step each column allows."""
        return {j: self.reduced[j] / -tableau.costs[j] for j in tableau.improving_columns()}


@frozen(slots=True)
class Moment:
    """A tableau of the restricted problem. Without a pivot, that problem is solved."""

    stage: Stage
    snapshot: Snapshot
    prices: Prices
    row: int | None
    column: int | None
    remark: str


def explain(moment: Moment) -> Detail:
    stage, form, tableau = moment.stage, moment.stage.form, moment.snapshot.restore()
    x, data = form.vertex(tableau), exact_data(form.program)
    level = form.offset + sum(p * r.rhs for p, r in zip(moment.prices.pi, form.rows, strict=True))
    marks = bound_marks(form, stage.summed, stage.bound)
    if len(x) == 2 and data.cost.any():
        label = f"dual value {show(form.program.sign * level)}"
        marks.append(Line(data.cost, level - data.offset, role="focus", label=label))
    admissible = [c.name for c, d in zip(form.columns, moment.prices.reduced, strict=True) if not d]
    text = (
        f"{moment.remark} The prices π = {show_point(moment.prices.pi)} have the dual value "
        f"{show(form.program.sign * level)} and admit {show_list(admissible) or 'no column'}. "
    )
    if moment.row is not None and moment.column is not None:
        entering, leaving = tableau.names[moment.column], tableau.names[tableau.basis[moment.row]]
        text += (
            f"The restricted problem has {form.auxiliary} = {show(tableau.value)}. {entering} can "
            f"lower it and enters; {leaving} has the least ratio and leaves."
        )
        if ((end := form.vertex(tableau.pivot(moment.row, moment.column))) != x).any():
            marks.append(Arrow(x, end, role="focus", dashed=True))
    else:
        text += _dual_step(moment, tableau) if tableau.value else _ending(moment, tableau)
    tables = [_table(moment, tableau)]
    if len(form.rows) > _PRICES_IN_A_SENTENCE:
        tables.append(_price_table(moment, tableau))
    return Detail(text.strip(), marks, tables)


def _dual_step(moment: Moment, tableau: Tableau) -> str:
    stage, ratios = moment.stage, moment.prices.ratios(tableau)
    text = f"With them {stage.form.auxiliary} cannot fall below {show(tableau.value)}, "
    if not ratios:
        text += "and no column limits a step along α: "
        if stage.bound and stage.alpha(tableau)[-1]:
            return text + "M is too small for any feasible point."
        return text + "the dual is unbounded, and no point is feasible."
    delta = min(ratios.values())
    names = show_list(tableau.names[j] for j, ratio in ratios.items() if ratio == delta)
    return (
        f"{text}so π is not optimal. The step π + δα, with α = {show_point(stage.alpha(tableau))} "
        f"and δ = {show(delta)}, moves the dual value by "
        f"{show(delta * tableau.value)} and admits {names}."
    )


def _ending(moment: Moment, tableau: Tableau) -> str:
    stage = moment.stage
    text = f"They give the feasible point {show_point(stage.form.vertex(tableau))}"
    if not stage.bound or not moment.prices.pi[-1]:
        return f"{text}, which is optimal by complementary slackness."
    text += ", but the artificial constraint still has a price"
    if stage.ray(tableau) is None:
        return f"{text}, so M may be too small."
    return f"{text}. The point stays feasible however far M grows: the objective is unbounded."


def _table(moment: Moment, tableau: Tableau) -> Table:
    """The restricted problem, with the true reduced costs below it. Barred columns are grey."""
    form, reduced = moment.stage.form, moment.prices.reduced
    shown = tableau_table(
        replace(tableau, width=max(len(reduced), (moment.column or 0) + 1)),
        "Restricted problem",
        f"-{form.auxiliary}",
        row=moment.row,
        column=moment.column,
        decimals=not form.program.is_exact,
    )
    rows: list[list[Cell]] = [*map(list, shown.rows), list(reduced)]
    labels = [*shown.row_labels, "c − Aᵀπ"]
    grey: dict[tuple[int, int], Role] = {
        (i, j): "muted" for i in range(len(shown.rows)) for j, d in enumerate(reduced) if d
    }
    highlights = {**shown.highlights, **grey}
    if moment.column is None and tableau.value and (ratios := moment.prices.ratios(tableau)):
        least = min(ratios.values())
        highlights |= {(len(rows), j): "good" for j, ratio in ratios.items() if ratio == least}
        rows.append([ratios.get(j, "–") for j in range(len(reduced))])
        labels.append("δ")
    rows = [row + [None] * (len(shown.columns) - len(row)) for row in rows]
    rules = (0, len(tableau.rows))
    return replace(shown, rows=rows, row_labels=labels, highlights=highlights, rules_below=rules)


def _price_table(moment: Moment, tableau: Tableau) -> Table:
    names = [row.name for row in moment.stage.form.rows]
    rows = [list(pair) for pair in zip(moment.prices.pi, moment.stage.alpha(tableau), strict=True)]
    return Table("Prices", ["π", "α"], rows, names)
