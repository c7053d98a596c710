"""The two-phase simplex method on a full tableau, in exact fractions."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import Any

from optstudio.algorithms.linear.pivot_rules import RULES, entering_column
from optstudio.algorithms.linear.simplex_question import ask_for_pivot
from optstudio.algorithms.linear.simplex_story import Moment, explain, explain_removal
from optstudio.algorithms.linear.standard_form import StandardForm, standard_form, unused_name
from optstudio.algorithms.linear.tableau import Equation, Snapshot, Tableau
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.numbers import ONE, ZERO, plural, show_list
from optstudio.model.program import Program


@method(
    "simplex",
    "Simplex",
    "Linear",
    description="Walks from vertex to vertex along improving edges, in exact fractions. Phase 1 "
    "finds a first vertex by driving artificial variables to zero. Bland's rule ends a cycle.",
    formula="enter j with reduced cost dⱼ < 0; leave the row with the least b̄ᵢ / āᵢⱼ over āᵢⱼ > 0",
    rate="Finite. Usually a small multiple of the number of rows; 2ⁿ − 1 pivots at worst.",
    requires=(*LINEAR_PROGRAM, at_most(2000, rows=500)),
    options=(Choice("rule", RULES, "Which of the improving variables enters the basis."),),
    rank=lambda program: None if program.is_large else 10,
    max_iterations=1_000_000,
)
def simplex(program: Program, *, rule: str) -> Run:
    form = standard_form(program)
    tableau = first_tableau(form)
    units, real = tableau.basis, len(form.columns)
    remark = form.describe()

    if artificials := tableau.names[real:]:
        # Phase 1: minimise the sum of the artificial variables.
        cost = [ZERO] * real + [ONE] * len(artificials)
        names = show_list(artificials)
        remark += f" Phase 1 minimises the sum {form.auxiliary} of the artificial {names}."
        tableau, _ = yield from optimise(form, tableau.priced(cost), 1, rule, remark.strip())
        if tableau.value > 0:
            return Claim("infeasible", duals=form.duals(tableau.prices(units, cost)))
        tableau, remark = _without_artificials(form, tableau)

    # Phase 2: minimise the objective.
    tableau = tableau.priced(form.cost, form.offset)
    tableau, endless = yield from optimise(form, tableau, 2, rule, remark)
    x = form.vertex(tableau)
    if endless is not None:
        return Claim("unbounded", x, ray=form.direction(tableau.edge(endless)))
    return Claim("optimal", x, form.duals(tableau.prices(units, form.cost)))


def first_tableau(form: StandardForm) -> Tableau:
    """Each row's basic variable is its slack, another unit column, or else an artificial one."""
    real = len(form.columns)
    names = [column.name for column in form.columns]
    taken = {*names, *form.program.variables}
    slacks = {column.row: j for j, column in enumerate(form.columns) if column.row is not None}
    lonely: list[int] = []
    if len(slacks) < len(form.rows):
        lonely = [j for j in range(real) if sum(bool(r.coefficients[j]) for r in form.rows) == 1]
    basis = []
    for i, row in enumerate(form.rows):
        # In an inequality the user's own variables start at 0, as in the textbooks.
        units = [j for j in ([slacks[i]] if i in slacks else lonely) if row.coefficients[j] == 1]
        basis.append(units[-1] if units else len(names))
        if not units:
            names.append(unused_name(f"a{i + 1}", taken))
    rows = []
    for row, basic in zip(form.rows, basis, strict=True):
        entries = [*row.coefficients, *[ZERO] * (len(names) - real), row.rhs]
        entries[basic] = ONE
        rows.append(Equation.of(entries))
    no_costs = Equation((0,) * (len(names) + 1), 1)
    return Tableau(tuple(names), no_costs, tuple(rows), tuple(basis), len(names))


def optimise(
    form: StandardForm, tableau: Tableau, phase: int, rule: str, remark: str
) -> Generator[Step, Any, tuple[Tableau, int | None]]:
    """Pivot to the end of a phase. Returns the last tableau, and an endless column if any."""
    snapshot, pivots = Snapshot(tableau), 0
    visited: dict[frozenset[int], int] = {}  # the bases since the objective last moved
    cycling = False
    while True:
        basis = frozenset(tableau.basis)
        if basis in visited and not cycling:
            cycling = True
            remark = (
                f"This basis was met {plural(pivots - visited[basis], 'pivot')} ago: the rule is "
                "caught in a cycle. Bland's rule takes over until the objective moves."
            )
        visited[basis] = pivots
        active_rule = "bland" if cycling else rule
        feasible_now = phase == 1 and not tableau.costs.numerators[-1]
        column = None if feasible_now else entering_column(tableau, active_rule)
        row = None if column is None else next(iter(tableau.limiting_rows(column)), None)
        story = explain
        if feasible_now and (removal := _removal(form, tableau)):
            (row, column), story = removal, explain_removal
        moment = Moment(form, snapshot, phase, active_rule, row, column, remark)
        has_choice = row is not None and not feasible_now
        move = yield _step(moment, tableau, partial(story, moment), pivots > 0, has_choice)
        if row is None or column is None:
            return tableau, column
        row, column = move or (row, column)
        if tableau.rows[row].numerators[-1]:
            visited.clear()
            cycling = False
        tableau = tableau.pivot(row, column)
        snapshot, pivots, remark = snapshot.after(row, column, tableau), pivots + 1, ""


def _step(moment: Moment, tableau: Tableau, story: Any, pivoted: bool, has_choice: bool) -> Step:
    form = moment.form
    x, value = form.vertex(tableau), tableau.value
    return Step(
        x,
        form.objective(x) if moment.phase == 1 else -value if form.program.maximize else value,
        story,
        {"infeasibility": float(value)} if moment.phase == 1 else {},
        iterations=int(pivoted),
        ask=partial(ask_for_pivot, moment) if has_choice else None,
    )


def _removal(form: StandardForm, tableau: Tableau) -> tuple[int, int] | None:
    """A pivot that takes an artificial variable out of the basis."""
    real = len(form.columns)
    candidates = (
        (i, j)
        for i, basic in enumerate(tableau.basis)
        if basic >= real
        for j in range(real)
        if tableau.rows[i].numerators[j]
    )
    return next(candidates, None)


def _without_artificials(form: StandardForm, tableau: Tableau) -> tuple[Tableau, str]:
    """A row whose artificial variable cannot leave reads 0 = 0, and is dropped."""
    real = len(form.columns)
    kept = [i for i, basic in enumerate(tableau.basis) if basic < real]
    remark = "Phase 2 drops the artificial columns and prices the true objective."
    if len(kept) < len(tableau.rows):
        names = show_list(row.name for i, row in enumerate(form.rows) if i not in kept)
        remark += f" The other rows imply {names}, which is dropped."
    rows, basis = tuple(tableau.rows[i] for i in kept), tuple(tableau.basis[i] for i in kept)
    return replace(tableau, rows=rows, basis=basis, width=real), remark
