"""The sentences, marks and tables that the constrained methods share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Direction, Graph, LevelSets, Line, Mark, Role
from optstudio.model.conditions import conditions
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.program import Program

MOST_SHOWN = 12


def convention(program: Program) -> str:
    return " Here f is minus the objective, so that it is minimised." if program.maximize else ""


def revisit(program: Program, x: Array) -> Iterate:
    """Steps keep only their point, and work out the rest again when someone looks."""
    return Iterate(program, Oracle(program), x)


def tidy(values: Array, size: float | None = None) -> Array:
    """Rounding noise reads better as 0."""
    finite = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    return np.where(np.abs(values) <= 1e-14 * (finite if size is None else size), 0.0, values)


def names(program: Program, chosen: Array) -> str:
    labels = conditions(program).labels
    return show_list(labels[i] for i in np.flatnonzero(chosen))


def standing(here: Iterate) -> str:
    """A sentence on the value and the feasibility of a point."""
    value = f"The objective is {show(here.objective)}"
    if not np.isfinite(here.values).all():
        return f"{value}, and a constraint is undefined."
    if not here.violation or (here.is_usable and here.is_feasible):
        return f"{value}, and the point is feasible."
    worst = here.conditions.labels[int(np.argmax(here.violations))]
    return f"{value}, and {worst} is violated by {show(here.violation, 3)}."


def constraint_table(
    here: Iterate,
    columns: Mapping[str, Sequence[Cell] | Array] | None = None,
    marked: Mapping[int, Role] | None = None,
) -> list[Table]:
    if not len(here.values):
        return []
    size = np.abs(here.conditions.level) + np.abs(here.x).max()
    values = np.where(np.abs(here.values) <= 1e-15 * size, 0.0, here.values)
    content: dict[str, Any] = {"g or h": values, **(columns or {})}
    rows = [list(row) for row in zip(*content.values(), strict=True)]
    highlights = {(i, j): role for i, role in (marked or {}).items() for j in range(len(content))}
    found = here.conditions
    return [
        Table(
            "Constraints: g ≤ 0, h = 0",
            list(content),
            rows,
            found.labels,
            highlights,
            row_keys=found.keys,
        )
    ]


def matrix_table(
    title: str, matrix: Array, rows: Sequence[str], columns: Sequence[str]
) -> list[Table]:
    if not matrix.size or max(matrix.shape) > MOST_SHOWN:
        return []
    return [Table(title, columns, tidy(matrix).tolist(), rows)]


def downhill(here: Iterate) -> list[Mark]:
    """The arrow in which the objective improves fastest."""
    if not (np.isfinite(here.gradient).all() and here.gradient.any()):
        return []
    return [Direction(here.x, -here.gradient, role="objective", label="−∇f")]


def tangent(here: Iterate, index: int, **style: Any) -> list[Mark]:
    """The boundary of a condition's linearisation, in the plane or on the axis."""
    normal = here.normals[index]
    if len(normal) > 2 or not normal.any():
        return []
    offset = float(normal @ here.x - here.values[index])
    return [Line((*normal, 0.0)[:2], offset, **style)]


def landscape(
    program: Program, function: Callable[[Array, Array], Array], label: str, around: Array
) -> list[Mark]:
    """A function of the minimand and of the conditions' values, which come stacked on axis 0."""
    found = conditions(program)

    def height(*point: Array) -> Array:
        with np.errstate(all="ignore"):
            parts = np.broadcast_arrays(*program.rows_tape(point), *point)
            shape = (-1,) + (1,) * parts[0].ndim
            values = np.stack(parts)[found.source] - found.level.reshape(shape)
            minimand = program.sign * program.objective_tape(point)[0]
            return function(minimand, found.sign.reshape(shape) * values)

    if len(around) == 1:
        return [Graph(lambda xs: program.sign * height(xs), role="model", label=label)]
    cost = program.objective_tape.cost + program.rows_tape.cost + 5 * len(found)
    return [LevelSets(height, shaded=True, cost=cost, role="model")] if len(around) == 2 else []


def explain_point(program: Program, x: Array, text: str) -> Detail:
    with np.errstate(all="ignore"):
        here = revisit(program, x)
        words = f"{text.format(show_point(x))} {standing(here)}"
        return Detail(words, downhill(here), constraint_table(here))
