"""The primal-dual simplex method: keep dual feasibility and complementary slackness."""

from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from optstudio.algorithms.linear.dual.artificial_bound import (
    bound_text,
    first_bound,
    raised,
    slack_name,
)
from optstudio.algorithms.linear.dual.primal_dual_story import Moment, Prices, Stage, explain
from optstudio.algorithms.linear.standard_form import (
    Column,
    Row,
    StandardForm,
    standard_form,
    unused_name,
)
from optstudio.algorithms.linear.tableau import Equation, Snapshot, Tableau
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.numbers import ONE, ZERO, show
from optstudio.model.program import Program


@method(
    "primal-dual-simplex",
    "Primal-dual simplex",
    "Linear",
    description="Holds dual feasible prices π, and seeks a feasible point among the admissible "
    "columns, those with reduced cost 0. If there is none, the restricted problem's own prices α "
    "show how to improve π until another column is admissible. Exact fractions.",
    formula="π ← π + δ α with δ = min (cⱼ − Aⱼᵀπ) / Aⱼᵀα over Aⱼᵀα > 0",
    rate="Finite, with lexicographic ties: the restricted problem never meets a basis twice.",
    requires=(*LINEAR_PROGRAM, at_most(300, rows=120)),
    max_iterations=1_000_000,
)
def primal_dual_simplex(program: Program) -> Run:
    stage, prices, remark = _start(standard_form(program))
    while True:
        form = stage.form
        tableau, prices = yield from _improve(stage, prices, remark)
        if tableau.value:
            alpha = stage.alpha(tableau)
            if not stage.bound or not alpha[-1]:
                return Claim("infeasible", duals=form.duals(alpha))
            needed = tableau.value / -alpha[-1]
        elif not stage.bound or not prices.pi[-1]:
            return Claim("optimal", form.vertex(tableau), form.duals(prices.pi))
        elif (ray := stage.ray(tableau)) is not None:
            return Claim("unbounded", form.vertex(tableau), ray=ray)
        else:
            needed = ZERO
        # M was too small. The prices stay dual feasible when it grows.
        bound = raised(stage.bound, needed)
        rows = (*form.rows[:-1], replace(form.rows[-1], rhs=Fraction(bound)))
        stage = replace(stage, form=replace(form, rows=rows), bound=bound)
        remark = f"M rises to {show(bound)}, and the restricted problem begins again."


def _improve(
    stage: Stage, prices: Prices, remark: str
) -> Generator[Step, Any, tuple[Tableau, Prices]]:
    """Runs until w = 0, or until no column limits the dual step."""
    form, real = stage.form, len(stage.form.columns)
    tableau = _restricted_problem(form)
    snapshot, iterations = Snapshot(tableau), 0
    while True:
        helpful = tableau.improving_columns() if tableau.value else []
        admissible = [j for j in helpful if j >= real or not prices.reduced[j]]
        column = min(admissible, key=tableau.costs.numerators.__getitem__, default=None)
        row = None if column is None else _leaving_row(tableau, column, real)
        moment = Moment(stage, snapshot, prices, row, column, remark)
        x = form.vertex(tableau)
        measures = {"infeasibility": float(min(tableau.value, 10**300 * ONE))}
        yield Step(x, form.objective(x), partial(explain, moment), measures, iterations)
        if not helpful:
            return tableau, prices
        if row is not None and column is not None:
            # The restricted problem is not solved yet.
            tableau = tableau.pivot(row, column)
            snapshot = snapshot.after(row, column, tableau)
        else:
            # Its optimum is w > 0, and Aⱼᵀα is minus its reduced cost of column j.
            delta = min(prices.ratios(tableau).values())
            prices = Prices(
                tuple(p + delta * a for p, a in zip(prices.pi, stage.alpha(tableau), strict=True)),
                tuple(c + delta * tableau.costs[j] for j, c in enumerate(prices.reduced)),
            )
        remark, iterations = "", 1


def _start(form: StandardForm) -> tuple[Stage, Prices, str]:
    """π = 0 is dual feasible if c ≥ 0. Otherwise the least cost is the price of Σx ≤ M."""
    zeros, least = (ZERO,) * len(form.rows), min(form.cost)
    if least >= 0:
        remark = f"{form.describe()} No cost is negative, so π = 0 is dual feasible."
        return Stage(form), Prices(zeros, form.cost), remark.strip()
    summed = tuple(j for j, column in enumerate(form.columns) if column.variable is not None)
    bound = first_bound(form)
    remark = (
        f"{form.describe()} A cost is negative, so the artificial constraint "
        f"{bound_text(form, summed, bound)} is added: its price {show(least)} is dual feasible."
    )
    ones = (*(ONE if j in summed else ZERO for j in range(len(form.columns))), ONE)
    rows = [replace(row, coefficients=(*row.coefficients, ZERO)) for row in form.rows]
    bounded = replace(
        form,
        columns=(*form.columns, Column(slack_name(form), row=len(rows))),
        rows=(*rows, Row("M", ones, Fraction(bound), 1, None)),
        cost=(*form.cost, ZERO),
    )
    reduced = tuple(c - least * a for c, a in zip(bounded.cost, ones, strict=True))
    return Stage(bounded, summed, bound), Prices((*zeros, least), reduced), remark.strip()


def _restricted_problem(form: StandardForm) -> Tableau:
    """Minimise the sum w of one artificial variable a row."""
    real, count = len(form.columns), len(form.rows)
    names = [column.name for column in form.columns]
    taken = {*names, *form.program.variables}
    names += [unused_name(f"a{i + 1}", taken) for i in range(count)]
    rows = tuple(
        Equation.of([*row.coefficients, *[ZERO] * i, ONE, *[ZERO] * (count - i - 1), row.rhs])
        for i, row in enumerate(form.rows)
    )
    no_costs = Equation((0,) * (len(names) + 1), 1)
    tableau = Tableau(tuple(names), no_costs, rows, tuple(range(real, len(names))), len(names))
    return tableau.priced([ZERO] * real + [ONE] * count)


def _leaving_row(tableau: Tableau, column: int, real: int) -> int:
    """Lexicographic ties rule out a cycle, whichever columns are admissible."""
    rows = tableau.limiting_rows(column)

    def inverse_row(i: int) -> list[Fraction]:
        entries = tableau.rows[i].numerators
        return [Fraction(entry, entries[column]) for entry in entries[real:-1]]

    return rows[0] if len(rows) == 1 else min(rows, key=inverse_row)
