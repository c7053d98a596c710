"""Newton's method on the KKT conditions."""

from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.kkt_system import KKTSystem, first_guess, newton_moves
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin
from optstudio.algorithms.constrained.story import (
    constraint_table,
    matrix_table,
    revisit,
    tangent,
    tidy,
)
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Flag
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow, Mark
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program


@method(
    "lagrange-newton",
    "Lagrange-Newton",
    "Constrained",
    description="Applies Newton's method to the KKT conditions, in x and the multipliers at once. "
    "An NCP function turns each inequality into an equation. It never looks at the value of f, so "
    "it is drawn to maxima and saddles as much as to minima.",
    formula="Φ′(x, λ, μ) Δ = −Φ, with Φ = (∇L, h, φ(−g, λ))",
    rate="Quadratic near a regular KKT point.",
    requires=DENSE_SMOOTH,
    options=(
        Choice(
            "ncp",
            ("fischer-burmeister", "min"),
            "φ(a, b) is a + b − √(a² + b²), or 2 min(a, b).",
        ),
        Flag("damping", True, "Halve a step that leaves ‖Φ‖ above its last few values."),
    ),
    max_iterations=500,
    imports=("casadi",),
)
@endings.ends_on_overflow
def lagrange_newton(program: Program, *, ncp: str, damping: bool) -> Run:
    f = Oracle(program)
    start = yield from begin(program, f, within_bounds=False)
    if isinstance(start, Claim):
        return start
    system = first_guess(start, ncp == "min")
    first_error, is_singular = system.error, False
    for move in newton_moves(system, damping):
        system, here, is_singular = move.end, move.end.point, move.is_singular
        origin = (move.origin.point.x, move.origin.multipliers, system.uses_min)
        story = partial(_explain, program, *origin, move.t)
        measures = {"KKT residual": system.error, "violation": here.violation}
        yield Step(here.x, here.objective, story, measures, 1, f.evaluations)
    here = system.point
    if here.has_diverged:
        return endings.divergence(program, here.x)
    if here.is_feasible and (system.is_solved or system.error <= 1e-7 * first_error):
        return here.converged(system.multipliers)
    cause = "Φ′ is singular" if is_singular or system.newton_step()[1] else "no step lowers it"
    return endings.improving_ray(program) or endings.failure(
        program,
        f"The KKT residual stays at {show(system.error, 3)} near {show_point(here.x, 4)}, where "
        f"{cause}. The method is only local: another start may succeed, if there is a KKT point.",
    )


def _explain(program: Program, x: Array, multipliers: Array, uses_min: bool, t: float) -> Detail:
    with np.errstate(all="ignore"):
        system = KKTSystem(revisit(program, x), multipliers, uses_min)
        step, is_singular = system.newton_step()
        end, found = system.moved(t * step), system.point.conditions
        text = (
            "Φ′ is singular, so the shortest best fit to Φ′Δ = −Φ is taken: "
            if is_singular
            else "The linear system Φ′Δ = −Φ gives "
        )
        text += f"Δx = {show_point(tidy(step[: len(x)]), 4)}. "
        text += "The full step" if t == 1 else f"The step, cut to t = {show(t, 3)},"
        text += (
            f" leads to {show_point(tidy(end.point.x))}, and the residual ‖Φ‖ goes from "
            f"{show(system.error, 3)} to {show(end.error, 3)}."
        )
        marks: list[Mark] = [Arrow(x, x + step[: len(x)], role="focus", label="Δx")]
        for i in np.flatnonzero(found.is_equation & ~found.is_bound).tolist():
            marks += tangent(system.point, i, role="model", dashed=True)
        letters = ["μ" if is_equation else "λ" for is_equation in found.is_equation]
        unknowns = [*program.variables, *(f"{s}{i}" for i, s in enumerate(letters, 1))]
        equations = [*(f"∂L/∂{name}" for name in program.variables), *found.labels]
        whole = np.column_stack([system.matrix, -system.residual, step])
        tables = matrix_table("Φ′ Δ = −Φ", whole, equations, [*unknowns, "−Φ", "Δ"])
        tables += constraint_table(end.point, {"multiplier": tidy(end.multipliers)})
        return Detail(text, marks, tables)
