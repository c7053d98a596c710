"""The dual simplex method on the primal tableau, in exact fractions."""

from collections.abc import Generator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from optstudio.algorithms.linear.bases import (
    clash_step,
    infeasible_by,
    optimal_by,
    slack_basis,
)
from optstudio.algorithms.linear.dual.artificial_bound import (
    bound_text,
    first_bound,
    raised,
    slack_name,
)
from optstudio.algorithms.linear.dual.dual_pivoting import DualPivot, dual_pivots, negative_rows
from optstudio.algorithms.linear.dual.dual_simplex_question import ask_for_pivot
from optstudio.algorithms.linear.dual.dual_simplex_story import (
    Moment,
    Stage,
    explain,
    explain_start,
)
from optstudio.algorithms.linear.standard_form import standard_form
from optstudio.algorithms.linear.tableau import Equation, Snapshot, Tableau
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.numbers import ONE, ZERO, show, show_list
from optstudio.model.program import Program


@method(
    "dual-simplex",
    "Dual simplex",
    "Linear",
    description="Keeps every reduced cost ≥ 0 and works towards feasibility, so it walks outside "
    "the region, from points that are too good to be true. Where the slack basis is not dual "
    "feasible, an artificial constraint Σx ≤ M makes it so. Exact fractions.",
    formula="leave a row with b̄ᵢ < 0; enter j with the least reduced cost / −āᵢⱼ over āᵢⱼ < 0",
    rate="Finite: it is the simplex method on the dual. Bland's rule ends a cycle.",
    requires=(*LINEAR_PROGRAM, at_most(500, rows=200)),
    max_iterations=1_000_000,
)
def dual_simplex(program: Program) -> Run:
    form = standard_form(program)
    start = slack_basis(form)
    tableau, units = start.tableau, start.units
    if start.clash is not None:
        yield clash_step(form, start.clash, units)
        return infeasible_by(form, start.clash, units)
    stage, extra, pivoted = Stage(form), tableau.width, False
    remark = f"{form.describe(signs=False)} {_first_basis(tableau)}".strip()

    if improving := tableau.improving_columns():
        # One pivot in the row of Σ nonbasic ≤ M lifts every reduced cost to ≥ 0.
        summed = tuple(j for j in range(extra) if j not in tableau.basis)
        stage = Stage(form, summed, first_bound(form))
        ones = [ONE if j in summed else ZERO for j in range(extra)]
        tableau = tableau.with_row(slack_name(form), ones, Fraction(stage.bound))
        units = tuple(j + (j >= extra) for j in units)
        row, column = len(tableau.rows) - 1, min(improving, key=tableau.costs.__getitem__)
        remark += (
            " It is not dual feasible, as a reduced cost is negative, so the artificial "
            f"constraint {bound_text(form, summed, stage.bound)} is added."
        )
        moment = Moment(stage, Snapshot(tableau), row, column, remark=remark)
        yield _step(tableau, moment, partial(explain_start, moment), pivoted=False)
        tableau, remark, pivoted = tableau.pivot(row, column), "", True

    while True:
        last = yield from _pivot_to_the_end(stage, tableau, remark, pivoted)
        tableau = last.tableau
        # The column of the artificial constraint's slack says what a larger M would change.
        if last.row is not None:
            proof = tableau.rows[last.row]
            if not stage.bound or not proof.numerators[extra]:
                return infeasible_by(form, proof, units)
            needed = -proof[-1] / proof[extra]
        elif not stage.bound or not tableau.costs.numerators[extra]:
            return optimal_by(form, tableau, units)
        elif limits := [-r[-1] / r[extra] for r in tableau.rows if r.numerators[extra] < 0]:
            needed = min(limits)
        else:
            ray = -form.direction(tableau.edge(extra))
            return Claim("unbounded", form.vertex(tableau), ray=ray)
        bound = raised(stage.bound, needed)
        tableau = _loosened(tableau, extra, bound - stage.bound)
        stage, remark, pivoted = replace(stage, bound=bound), f"M rises to {show(bound)}.", False


def _pivot_to_the_end(
    stage: Stage, tableau: Tableau, remark: str, pivoted: bool
) -> Generator[Step, Any, DualPivot]:
    pivots, snapshot = dual_pivots(tableau), Snapshot(tableau)
    now = next(pivots)
    while True:
        moment = Moment(stage, snapshot, now.row, now.column, now.is_bland, remark)
        step = _step(now.tableau, moment, partial(explain, moment), pivoted)
        if now.row is None or now.column is None:
            yield step
            return now
        move = yield replace(step, ask=partial(ask_for_pivot, moment))
        row, column = move or (now.row, now.column)
        now = pivots.send((row, column))
        snapshot, remark, pivoted = snapshot.after(row, column, now.tableau), "", True


def _step(tableau: Tableau, moment: Moment, story: Any, pivoted: bool) -> Step:
    form = moment.stage.form
    shortfall = -sum(tableau.rows[i][-1] for i in negative_rows(tableau))
    return Step(
        form.vertex(tableau),
        form.program.sign * tableau.value,
        story,
        {"infeasibility": float(min(shortfall, 1e300))},
        iterations=int(pivoted),
    )


def _first_basis(tableau: Tableau) -> str:
    names = show_list(tableau.names[j] for j in tableau.basis) or "empty"
    return f"The first basis is {names}; negative values are allowed."


def _loosened(tableau: Tableau, slack: int, amount: int) -> Tableau:
    """The tableau after the right-hand side of that slack's constraint has grown."""

    def moved(row: Equation) -> Equation:
        *entries, rhs = row.numerators
        return Equation((*entries, rhs + amount * entries[slack]), row.denominator)

    return replace(tableau, costs=moved(tableau.costs), rows=tuple(map(moved, tableau.rows)))
