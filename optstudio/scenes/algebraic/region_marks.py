"""The feasible region and its labelled boundaries."""

from functools import partial

import numpy as np

from optstudio.display.marks import Curve, LevelSets, Line, Mark, Point, Polygon, Role, Shade
from optstudio.display.viewport import Viewport
from optstudio.geometry.halfplanes import clipped
from optstudio.language.writing import display_name
from optstudio.model.evaluate import Tape
from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Constraint, Program
from optstudio.scenes.algebraic.slices import Slice

_MOST_LABELS = 24
_MOST_CURVES = 16


def region_marks(cut: Slice, viewport: Viewport) -> list[Mark]:
    if not cut.program.constraints:
        return []
    fill = _polygon(cut, viewport) if cut.program.has_linear_rows else _curved_region(cut)
    lines = _lines(cut)
    areas = [mark for mark in fill if isinstance(mark, Polygon | Shade)]
    return [*areas, *lines, *(mark for mark in fill if mark not in areas)]


def _lines(cut: Slice) -> list[Mark]:
    marks: list[Mark] = []
    for side in cut.linear_part[0]:
        constraint = cut.program.constraints[side.constraint]
        if (side.a or side.b) and not (constraint.is_equation and side.sign < 0):
            a, b, level = (side.sign * float(value) for value in (side.a, side.b, side.level))
            label = display_name(constraint) if len(cut.program.constraints) <= _MOST_LABELS else ""
            marks.append(
                Line((a, b), level, not constraint.is_equation, label=label, key=constraint.name)
            )
    return marks


def _polygon(cut: Slice, viewport: Viewport) -> list[Mark]:
    """Clipped a little outside the view, so that an open region shows no false edge."""
    dx, dy = (20 * size for size in viewport.pixel)
    box = (viewport.left - dx, viewport.right + dx, viewport.bottom - dy, viewport.top + dy)
    corners = np.array(clipped(cut.linear_part[1], box), dtype=float).reshape(-1, 2)
    dots = [Point(corner, size=6 if len(corners) > 1 else 16, role="region") for corner in corners]
    if len(corners) == 2:
        return [Polygon(corners, role="region"), Curve(corners, role="region", bold=True), *dots]
    return [Polygon(corners, role="region", outlined=False), *dots]


@per_problem
def _curved_rows(program: Program) -> list[tuple[Constraint, Tape]]:
    curved = [
        row for row, terms in zip(program.rows, program.row_terms, strict=True) if terms is None
    ]
    return [(row, Tape([row.body], program.variables)) for row in curved[:_MOST_CURVES]]


def _curved_region(cut: Slice) -> list[Mark]:
    """An equation has no area. With one, the feasible set is the bold part of its curve."""
    program = cut.program
    whole = (program.text or program, tuple(p.value for p in program.params), cut.identity)
    cost, rows = program.rows_tape.cost, _curved_rows(program)
    equations = [c.is_equation for c in program.constraints]
    marks: list[Mark] = []
    if not any(equations) or not all(row.is_equation for row, _ in rows):
        role: Role = "muted" if any(equations) else "region"
        marks.append(Shade(partial(_violation, cut), cost=cost, identity=whole, role=role))
    for row, tape in rows:
        levels = sorted({float(end) for end in (row.lower, row.upper) if np.isfinite(float(end))})
        curve = partial(LevelSets, levels=levels, key=row.name)
        if not (row.is_equation and all(equations)):
            name = (whole, row.name)
            marks.append(curve(cut.field(tape), cost=tape.cost, identity=name, label=row.name))
        if row.is_equation:
            marks.append(
                curve(
                    partial(_where_allowed, cut, tape),
                    cost=cost + tape.cost,
                    identity=(whole, row.name, "feasible"),
                    role="region",
                    bold=True,
                    label=row.name if all(equations) else "",
                )
            )
    return marks


def _where_allowed(cut: Slice, tape: Tape, across: Array, up: Array) -> Array:
    return np.where(_violation(cut, across, up) <= 0, cut.values(tape, across, up)[0], np.nan)


def _violation(cut: Slice, across: Array, up: Array) -> Array:
    """≤ 0 where all inequalities hold."""
    program = cut.program
    worst = np.full(np.broadcast_shapes(across.shape, up.shape), -1e300)
    axes = list(cut.axes)
    lower, upper = (
        [*program.lower[axes], *program.row_lower],
        [*program.upper[axes], *program.row_upper],
    )
    bodies = [across, up, *cut.values(program.rows_tape, across, up)]
    for low, high, values in zip(lower, upper, bodies, strict=True):
        excess = np.maximum(low - values, values - high)
        # A constraint that the slice does not cut must not empty it by rounding.
        if low != high and (np.ndim(values) or not excess <= 1e-6):
            worst = np.maximum(worst, excess)
    return worst
