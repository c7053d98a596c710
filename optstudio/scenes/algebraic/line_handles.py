"""Take hold of the lines and vertices of a region in two variables."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from optstudio.display.marks import Point
from optstudio.display.viewport import XY, Viewport
from optstudio.geometry.halfplanes import Vector
from optstudio.geometry.regions import Side, plane_region
from optstudio.language.writing import write_constraint, write_linear
from optstudio.model.numbers import exact_array, literal, show, show_list, show_point
from optstudio.model.program import Constraint, Program
from optstudio.scenes.algebraic.lines import Inequality, line_along, tidy_level
from optstudio.scenes.algebraic.rewriting import is_editable, rewrite_constraints
from optstudio.scenes.scene import REACH, Change, Handle

_COMPUTED = "comes from a param, a let or a range, so change it in the text."


def vertex_handle(program: Program, point: XY, viewport: Viewport) -> Handle | None:
    sides, planes, region = plane_region(program)
    near = [v for v in region.vertices if viewport.pixels_between(v, point) <= REACH]
    if not near:
        return None
    vertex = min(near, key=lambda v: viewport.pixels_between(v, point))
    tight = {s.constraint: s for s, p in zip(sides, planes, strict=True) if not p.excess(vertex)}
    constraints = [program.constraints[position] for position in tight]
    handle = Handle(
        f"This vertex {_COMPUTED}",
        tuple(constraint.name for constraint in constraints),
        _describe_vertex(program, vertex, constraints),
        [Point(vertex, "ring", 15, role="focus")],
    )
    if not all(is_editable(constraint.source) for constraint in constraints):
        return handle

    def drag(start: XY, end: XY) -> Change:
        x, y = viewport.snap(end)
        return _with_levels(program, [(s, s.a * x + s.b * y) for s in tight.values()])

    return replace(handle, hint="Drag the vertex to move its lines.", drag=drag)


def _describe_vertex(program: Program, vertex: Vector, tight: Sequence[Constraint]) -> str:
    x = exact_array(vertex) if program.is_exact else exact_array(vertex).astype(float)
    lines = [f"({', '.join(program.variables)}) = {show_point(x)}"]
    lines.append(f"objective {show(program.value_of(program.objective, x))}")
    if program.is_linear:
        signs = [c for c in program.constraints if c.is_bound and 0 in (c.lower, c.upper)]
        at_zero = {c.as_bound()[0] for c in signs if c in tight}
        basis = [name for name in program.variables if name not in at_zero]
        basis += [f"slack of {c.name}" for c in program.constraints if c not in (*tight, *signs)]
        lines.append(f"basis: {show_list(basis, 8)}")
    degenerate = " (degenerate)" if len(tight) > 2 else ""
    return "\n".join([*lines, f"tight: {', '.join(c.name for c in tight)}{degenerate}"])


def line_handle(program: Program, point: XY, viewport: Viewport) -> Handle | None:
    sides = [side for side in plane_region(program)[0] if side.a or side.b]
    side = min(
        sides, key=lambda s: pixels_to_line(s.a, s.b, s.level, point, viewport), default=None
    )
    if side is None or pixels_to_line(side.a, side.b, side.level, point, viewport) > REACH:
        return None
    constraint = program.constraints[side.constraint]
    tooltip = f"{constraint.name}: {write_constraint(constraint)}"
    if not is_editable(constraint.source):
        return Handle(f"{constraint.name} {_COMPUTED}", (constraint.name,), tooltip)
    grips = _grips(side, viewport)
    handle = Handle(
        "Drag to slide the line, or a square to turn it. Double-click flips it; Delete removes it.",
        (constraint.name,),
        tooltip,
        [Point(grip, "square", 9, role="focus") for grip in grips],
        drag=partial(_slide, program, side, viewport),
        delete=lambda: Change(rewrite_constraints(program, {constraint: None})),
        double_click=lambda: _rewritten(program, side, _inequality(program, side).flipped()),
    )
    for grip, pivot in zip(grips, reversed(grips), strict=True):
        if viewport.pixels_between(grip, point) <= REACH + 2:
            turn = partial(_turn, program, side, viewport, pivot)
            return replace(handle, hint="Drag to turn the line about the other square.", drag=turn)
    return handle


def pixels_to_line(
    a: Fraction | float, b: Fraction | float, level: Fraction | float, point: XY, viewport: Viewport
) -> float:
    dx, dy = viewport.pixel
    return abs(a * point[0] + b * point[1] - level) / math.hypot(a * dx, b * dy)


def _grips(side: Side, viewport: Viewport) -> list[XY]:
    ends = viewport.cut((side.a, side.b), side.level)
    if ends is None:
        return []
    (x0, y0), (x1, y1) = ends
    # A fitted frame puts corners nearer the ends than this, and a corner would hide a grip.
    return [(x0 + (x1 - x0) * share, y0 + (y1 - y0) * share) for share in (0.27, 0.73)]


def _inequality(program: Program, side: Side) -> Inequality:
    equation = program.constraints[side.constraint].is_equation
    return Inequality(
        side.a, side.b, "=" if equation else "<=" if side.sign > 0 else ">=", side.level
    )


def _rewritten(program: Program, side: Side, line: Inequality) -> Change:
    constraint = program.constraints[side.constraint]
    return Change(rewrite_constraints(program, {constraint: line.write(program.variables)}))


def _with_levels(program: Program, levels: Sequence[tuple[Side, Fraction]]) -> Change:
    new: dict[Constraint, str | None] = {}
    for side, level in levels:
        if level != side.level:
            exact = program.constraints[side.constraint]
            weights = [w if w.denominator < 2**40 else float(w) for w in (side.a, side.b)]
            left = write_linear(zip(weights, program.variables, strict=True))
            shown = level if level.denominator < 2**40 else float(level)
            new[exact] = f"{left} {_inequality(program, side).relation} {literal(shown)}"
    return Change(rewrite_constraints(program, new))


def _slide(program: Program, side: Side, viewport: Viewport, start: XY, end: XY) -> Change:
    level = side.level + side.a * (end[0] - start[0]) + side.b * (end[1] - start[1])
    return _with_levels(program, [(side, tidy_level(side.a, side.b, level, viewport))])


def _turn(
    program: Program, side: Side, viewport: Viewport, pivot: XY, start: XY, end: XY
) -> Change:
    before, after = line_along(pivot, start, viewport), line_along(pivot, end, viewport)
    if before is None or after is None:
        return Change()
    dx, dy = viewport.pixel
    keeps_left = side.sign * (before.a * side.a * dx**2 + before.b * side.b * dy**2) > 0
    if program.constraints[side.constraint].is_equation:
        return _rewritten(program, side, replace(after, relation="="))
    return _rewritten(program, side, after if keeps_left else after.flipped())
