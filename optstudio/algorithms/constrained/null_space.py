"""The null-space method for linear equations."""

from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, linear_constraints
from optstudio.algorithms.constrained.reduction import (
    Heading,
    bases,
    describe,
    reduced_heading,
    step_length,
)
from optstudio.algorithms.constrained.story import downhill, matrix_table, names, revisit, tidy
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.quadratic.face import independent
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Arrow, Curve, Direction, Mark, Point
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, plural, show, show_point
from optstudio.model.program import Program


def _equations_only(program: Program) -> str | None:
    if all(constraint.is_equation for constraint in program.constraints):
        return None
    return "takes equations only, and no inequalities or bounds"


@method(
    "null-space",
    "Null-space method",
    "Constrained",
    description="Writes the solutions of Ax = b as x = Yb + Zu, which leaves a smaller problem in "
    "u without constraints, and solves that by Newton's method.",
    formula="Z'∇²f Z u = −Z'∇f, x ← x + t Z u; the multipliers are μ = −Y'∇f",
    rate="One step for a quadratic, and otherwise quadratic.",
    requires=(*DENSE_SMOOTH, linear_constraints, _equations_only),
    options=(
        Choice(
            "basis",
            ("elimination", "qr"),
            "Z comes from solving for some of the variables, or is orthonormal from A' = QR.",
        ),
    ),
    max_iterations=1000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def null_space(program: Program, *, basis: str) -> Run:
    f = Oracle(program)
    start = yield from begin(program, f, within_bounds=False)
    if isinstance(start, Claim):
        return start
    if claim := endings.contradiction(program):
        return claim
    reduction = _Reduction(start, basis == "elimination")
    here = reduction.feasible_point(start)
    story = partial(_explain_reduction, reduction, start.x, here.x)
    yield Step(here.x, here.objective, story, reduction.measures(here), iterations=0)
    if not here.is_usable:
        return endings.undefined(here)
    is_quadratic = program.is_quadratic or program.is_linear
    while heading := reduced_heading(
        reduction.z, f.hessian(here.x), here.gradient, here.x, here.scale, is_quadratic
    ):
        if is_quadratic and heading.is_ray:
            return Claim("unbounded", here.x, ray=heading.direction)
        if not (t := step_length(f, here.x, heading, np.inf)):
            break
        origin, here = here.x, here.at(here.x + t * heading.direction)
        story = partial(_explain_step, reduction, origin, heading, t)
        yield Step(here.x, here.objective, story, reduction.measures(here), 1, f.evaluations)
        if here.has_diverged:
            return endings.divergence(program, here.x)
    return here.converged(reduction.multipliers(here))


class _Reduction:
    def __init__(self, start: Iterate, by_elimination: bool) -> None:
        self.program = start.program
        lengths = np.maximum(np.linalg.norm(start.normals, axis=1, keepdims=True), 1e-300)
        self.rows = independent(start.normals / lengths, np.arange(len(lengths)))
        self.y, self.z = bases(start.normals[self.rows], by_elimination)

    def feasible_point(self, start: Iterate) -> Iterate:
        """Yb + Zu for the start's u; or, if f is undefined there, for the nearest point's."""
        moved = start.at(start.x - self.y @ start.values[self.rows])
        if moved.is_usable:
            return moved
        return start.at(start.x - bases(start.normals[self.rows])[0] @ start.values[self.rows])

    def multipliers(self, here: Iterate) -> Array:
        found = np.zeros(len(here.values))
        found[self.rows] = -here.gradient @ self.y
        return found

    def measures(self, here: Iterate) -> dict[str, float]:
        return {"reduced gradient": float(np.linalg.norm(here.gradient @ self.z))}

    def tables(self, here: Iterate) -> list[Table]:
        """Y and Z side by side; under them stand Y'∇f and the reduced gradient Z'∇f."""
        labels = [f"Y: {here.conditions.labels[i]}" for i in self.rows]
        labels += [f"Z: u{k + 1}" for k in range(self.z.shape[1])]
        both = np.column_stack([self.y, self.z])
        content = np.vstack([both, here.gradient @ both])
        return matrix_table("The bases", content, [*self.program.variables, "∇f · column"], labels)


def _explain_reduction(reduction: _Reduction, start: Array, x: Array) -> Detail:
    with np.errstate(all="ignore"):
        here, free = revisit(reduction.program, x), reduction.z.shape[1]
        text = f"The equations leave {plural(free, 'free direction')}, the columns of Z."
        spare = ~np.isin(np.arange(len(here.values)), reduction.rows)
        if spare.any():
            text += f" Left out, as a combination of the others: {names(here.program, spare)}."
        marks: list[Mark] = [
            Direction(x, column, role="model", label=f"z{k}")
            for k, column in enumerate(reduction.z.T[:4], 1)
        ]
        if not np.allclose(start, x):
            text += f" A step along Y leads onto the equations, to {show_point(tidy(x))}."
            marks.append(Arrow(start, x, role="focus", label="Y"))
        text += f" The reduced gradient Z'∇f is {show_point(tidy(here.gradient @ reduction.z), 4)}."
        return Detail(text, [*marks, *downhill(here)], reduction.tables(here))


def _explain_step(reduction: _Reduction, x: Array, heading: Heading, t: float) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(reduction.program, x)
        there = here.at(x + t * heading.direction)
        reduced = tidy(there.gradient @ reduction.z, float(np.abs(here.gradient).max()))
        text = (
            f"{describe(heading)} Zu = {show_point(tidy(heading.direction), 4)}. With "
            f"t = {show(t, 3)} it leads to {show_point(tidy(there.x))}, where the objective is "
            f"{show(there.objective)} and the reduced gradient is {show_point(reduced, 3)}. "
            f"The multipliers −Y'∇f are {show_point(tidy(reduction.multipliers(there)), 4)}."
        )
        ts = np.linspace(-0.25 * t, 2 * t, 61)
        values = [here.at(x + share * heading.direction).objective for share in ts]
        graph = [
            Curve(np.column_stack([ts, values]), role="objective", bold=True),
            Point((0, here.objective), "ring", role="path"),
            Point((t, there.objective), role="good"),
        ]
        marks = [Arrow(x, there.x, role="focus", label="Zu"), *downhill(there)]
        return Detail(text, marks, reduction.tables(there), [Chart("f along Zu", graph, "t")])
