"""Try every basis of the standard form, and keep the best feasible one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from optstudio.algorithms.linear.bases import (
    clash_step,
    infeasible_by,
    optimal_by,
    slack_basis,
    unbounded_by,
    with_columns,
)
from optstudio.algorithms.linear.dual.dual_pivoting import dual_ratios, negative_rows
from optstudio.algorithms.linear.standard_form import StandardForm, standard_form, standard_size
from optstudio.algorithms.linear.tableau import Tableau
from optstudio.algorithms.linear.vertex_story import (
    Survey,
    Trial,
    explain,
    explain_end,
    explain_start,
)
from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import algebraic, at_most, continuous
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.concavity import is_concave, objective_at_vertex
from optstudio.model.numbers import show, show_point
from optstudio.model.program import Program

MOST_BASES = 20_000


def _few_bases(program: Program) -> str | None:
    if not program.has_linear_rows:
        return "needs linear constraints"
    rows, columns = standard_size(program)
    if (count := math.comb(columns, rows)) > MOST_BASES:
        return f"would try {show(count, 2)} bases, and is meant for at most {MOST_BASES:,}"
    return None


def _optimal_at_a_vertex(program: Program) -> str | None:
    if program.is_linear:
        return None
    if len(program.constraints) * 2 <= len(program.variables) or not is_concave(program):
        return "needs a linear objective, or a convex one to maximise over a polytope"
    return None


@method(
    "vertex-enumeration",
    "Vertex enumeration",
    "Linear",
    description="Tries every choice of basic columns of the standard form. Each is singular, "
    "infeasible or a vertex, and the best vertex is optimal. That also holds when a convex "
    "function is maximised, or a concave one minimised, over a polytope.",
    formula="for each set B of m columns: solve A_B x_B = b, and test x_B ≥ 0",
    rate="n! / (m! (n − m)!) bases, which grows exponentially.",
    requires=(algebraic, continuous, at_most(40, rows=200), _few_bases, _optimal_at_a_vertex),
    rank=lambda program: None if program.is_linear else 5,
    max_iterations=5 * MOST_BASES,
)
def vertex_enumeration(program: Program) -> Run:
    claim = yield from _enumerate(standard_form(program))
    return claim if program.is_linear else replace(claim, evidence={"vertices": True})


def _enumerate(form: StandardForm) -> Run:
    program, start = form.program, slack_basis(form)
    if start.clash is not None:
        yield clash_step(form, start.clash, start.units)
        return infeasible_by(form, start.clash, start.units)
    survey, best, proof = Survey(form, start.tableau, []), None, None
    x = value = None
    yield Step(None, None, partial(explain_start, survey), iterations=0)
    for basis, tableau in _bases(start.tableau):
        trial = Trial(basis)
        if tableau is not None and negative_rows(tableau):
            trial = Trial(basis, form.vertex(tableau))
            proof = proof or _infeasibility(form, tableau, start.units)
        elif tableau is not None:
            vertex = form.vertex(tableau)
            found = objective_at_vertex(program, vertex)
            trial = Trial(basis, vertex, found)
            if obstacle := _obstacle(form, tableau, trial):
                yield Step(vertex, None, partial(Detail, obstacle), is_best=False)
                return Claim("failed", message=obstacle)
            if value is None or program.sign * found < program.sign * value:
                best, x, value = len(survey.trials), vertex, found
            proof = proof or _linear_proof(form, tableau, start.units)
        survey.trials.append(trial)
        yield Step(x, value, partial(explain, survey, len(survey.trials) - 1, best))
    claim = proof or Claim("optimal", x)
    if claim.outcome == "optimal":
        claim = replace(claim, x=x)
    yield Step(x, value, partial(explain_end, survey, best, claim), iterations=0)
    return claim


def _bases(tableau: Tableau) -> Iterator[tuple[tuple[int, ...], Tableau | None]]:
    """Each set of columns with its tableau, which a few pivots give; None if it is singular."""
    for basis in combinations(range(tableau.width), len(tableau.rows)):
        staying = set(basis).intersection(tableau.basis)
        tableau = with_columns(tableau, sorted(basis, key=lambda j: j not in staying))
        yield basis, tableau if set(tableau.basis) == set(basis) else None


def _endless_columns(tableau: Tableau, columns: list[int]) -> list[int]:
    return [j for j in columns if all(row.numerators[j] <= 0 for row in tableau.rows)]


def _infeasibility(form: StandardForm, tableau: Tableau, units: tuple[int, ...]) -> Claim | None:
    """If nothing is feasible, some basis has a negative row that nothing can raise."""
    stuck = (tableau.rows[i] for i in negative_rows(tableau) if not dual_ratios(tableau, i))
    return next((infeasible_by(form, row, units) for row in stuck), None)


def _linear_proof(form: StandardForm, tableau: Tableau, units: tuple[int, ...]) -> Claim | None:
    """Some feasible basis has either no improving edge, or one without end."""
    if not form.program.is_linear:
        return None
    if not (improving := tableau.improving_columns()):
        return optimal_by(form, tableau, units)
    endless = _endless_columns(tableau, improving)
    return unbounded_by(form, tableau, endless[0]) if endless else None


def _obstacle(form: StandardForm, tableau: Tableau, trial: Trial) -> str | None:
    """Why the best vertex need not be the optimum of a curved objective."""
    if form.program.is_linear or trial.x is None:
        return None
    if isinstance(trial.value, float) and not math.isfinite(trial.value):
        return f"The objective is undefined at the feasible point {show_point(trial.x)}."
    for column in _endless_columns(tableau, list(range(tableau.width))):
        if (ray := form.direction(tableau.edge(column))).any():
            return (
                f"The region has no end in the direction {show_point(ray)}, so its vertices do "
                "not decide the optimum of a curved objective."
            )
    return None
