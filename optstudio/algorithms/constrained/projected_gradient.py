"""Gradient steps, each followed by the projection onto the feasible set."""

from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.iterate import Aimless, Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, remark
from optstudio.algorithms.constrained.sqp_loop import run_sqp
from optstudio.algorithms.constrained.story import constraint_table, names, revisit, tidy
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow, Mark, Point, Role
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program


@method(
    "projected-gradient",
    "Projected gradient",
    "Constrained",
    description="Steps against the gradient and returns to the nearest feasible point. That is "
    "cheap for a box, a QP for a polyhedron, and a problem of its own for a curved set, where the "
    "nearest point is unique only if the set is convex.",
    formula="x ← P(x − t ∇f(x)), with t shortened until f falls by σ ∇f·(x − x⁺)",
    rate="Linear, and slow in a narrow valley.",
    requires=DENSE_SMOOTH,
    options=(
        Real("t", 1.0, "The first step length to try. It grows again after an easy step."),
        Real("sigma", 0.4, "The share of the predicted decrease that a step must reach.", below=1),
        Real("beta", 0.5, "The factor by which a rejected step shrinks.", below=1),
    ),
    max_iterations=3000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def projected_gradient(program: Program, *, t: float, sigma: float, beta: float) -> Run:
    f = Oracle(program)
    start = yield from begin(program, f, within_bounds=False)
    if isinstance(start, Claim):
        return start
    found = _project(start, start.x)
    if found is None:
        return endings.no_feasible_point(start)
    here, multipliers = found
    if not here.is_usable:
        return endings.undefined(here)
    if not start.is_feasible:
        yield remark(here, "The start is not feasible, so it is projected to {}.")
    count = 0
    while True:
        # A step far beyond the point's own scale only makes the projection hard.
        t = min(t, 1e3 / max(float(np.abs(here.gradient / here.scale).max()), 1e-300))
        first = t
        while True:
            if (t * np.abs(here.gradient) <= 1e-14 * here.scale).all():
                return here.converged(multipliers)
            if found := _project(here, here.x - t * here.gradient):
                there, multipliers = found[0], found[1] / t
                if (np.abs(there.x - here.x) <= 1e-13 * here.scale).all():
                    return here.converged(multipliers)
                if there.is_usable and _falls(here, there, sigma):
                    break
            t *= beta
        story = partial(_explain, program, here.x, there.x, t, multipliers)
        measures = {"projected step": float(np.linalg.norm(there.x - here.x)) / t}
        yield Step(there.x, there.objective, story, measures, 1, f.evaluations)
        if there.has_diverged:
            return endings.divergence(program, there.x)
        # On a ray the steps stay short, so the iterates would take very long to give it away.
        if (count := count + 1) % 200 == 0 and (claim := endings.improving_ray(program, there.x)):
            return claim
        here, t = there, t / beta if t == first else t


def _falls(here: Iterate, there: Iterate, sigma: float) -> bool:
    predicted = float(here.gradient @ (there.x - here.x))
    return there.value < here.value and there.value <= here.value + sigma * predicted


def _project(near: Iterate, target: Array) -> tuple[Iterate, Array] | None:
    """The feasible point nearest to the target, with the multipliers of that problem."""
    program, found = near.program, near.conditions
    clipped = near.within_bounds(target)
    if not clipped.violation:
        duals = np.concatenate([np.zeros(len(near.rows)), clipped.x - target])
        return clipped, found.multipliers(duals)
    if program.has_linear_rows:
        solution = endings.solve_linear_part(program, np.eye(len(target)), -target, near.x)
        multipliers = found.multipliers(np.concatenate([solution.duals, solution.bound_duals]))
        return (near.at(solution.x), multipliers) if solution.status == "optimal" else None
    x = near.within_bounds(near.x).x
    for nudge in (0.0, 0.1):  # at the centre of a circle, no direction leads to it
        moved = np.clip(x + nudge * near.scale, program.lower, program.upper)
        stop = run_sqp(Iterate(program, Aimless(near.f, target), moved))
        if stop is not None and stop.ending in ("converged", "cusp"):
            return near.at(stop.here.x), stop.multipliers
    return None


def _explain(program: Program, x: Array, new_x: Array, t: float, multipliers: Array) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(program, x)
        there, target = here.at(new_x), x - t * here.gradient
        marks: list[Mark] = [Arrow(x, target, role="focus", label="−t ∇f")]
        text = f"The gradient step with t = {show(t, 3)} leads to {show_point(target)}"
        if multipliers.any():
            text += (
                f", which is not feasible. The nearest feasible point is "
                f"{show_point(tidy(new_x))}, on {names(program, multipliers != 0)}."
            )
            marks += [
                Point(target, "ring", role="bad"),
                Arrow(target, new_x, role="model", dashed=True),
            ]
        else:
            text += ", which is feasible, so the projection leaves it there."
        text += f" The objective goes from {show(here.objective)} to {show(there.objective)}."
        marked: dict[int, Role] = dict.fromkeys(np.flatnonzero(multipliers).tolist(), "focus")
        columns = {"multiplier estimate": tidy(multipliers)}
        return Detail(text, marks, constraint_table(there, columns, marked))
