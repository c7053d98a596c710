"""Marks for a part of the region of a problem with one, two or three variables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from optstudio.display.marks import Curve, Line, Mark, Point, Polygon, Role, Segments, Text
from optstudio.geometry.halfplanes import HalfPlane, clipped, intersect
from optstudio.geometry.polytope import WALL, half_spaces, long_edges
from optstudio.geometry.regions import plane_region
from optstudio.language.writing import write_linear
from optstudio.model.numbers import show
from optstudio.model.program import Program

Inequality: TypeAlias = tuple[Sequence[Any], Any]  # weights·x ≥ limit


def inequality_text(program: Program, inequality: Inequality) -> str:
    """Turned round where that leaves fewer minus signs."""
    weights, limit = inequality
    sign = -1 if sum(w < 0 for w in weights) * 2 >= sum(w != 0 for w in weights) > 0 else 1
    terms = zip((sign * w for w in weights), program.variables, strict=True)
    return f"{write_linear(terms)} {'≥' if sign > 0 else '≤'} {show(sign * limit)}"


def boundary(program: Program, inequality: Inequality, role: Role, label: str = "") -> list[Mark]:
    weights, limit = inequality
    if len(program.variables) > 2 or not (size := max(map(abs, weights))):
        return []
    normal = [float(-w / size) for w in (*weights, 0)][:2]
    return [Line(normal, float(-limit / size), hatched=bool(label), role=role, label=label)]


def part_marks(
    program: Program, within: Sequence[Inequality], role: Role, label: str = "", bold: bool = False
) -> list[Mark]:
    """The feasible points that also meet these inequalities."""
    if len(program.variables) == 3:
        return _wire_frame(program, within, role, bold)
    if len(program.variables) != 2:
        return []
    planes = [*plane_region(program)[1], *(HalfPlane.of(-a, -b, -c) for (a, b), c in within)]
    vertices = np.array(intersect(planes).vertices, dtype=float).reshape(-1, 2)
    far = 1000 * (1 + np.abs(vertices).max(initial=0))
    corners = np.array(clipped(planes, (-far, far, -far, far)), dtype=float).reshape(-1, 2)
    if len(corners) == 1:
        return [Point(corners[0], "square", 11, role=role, label=label)]
    shape: Mark = Curve(corners, bold=True) if len(corners) == 2 else Polygon(corners, bold=bold)
    names = [Text(vertices.mean(axis=0), role=role, label=label)] if len(vertices) else []
    return [replace(shape, role=role), *names] if len(corners) else []


def _wire_frame(
    program: Program, within: Sequence[Inequality], role: Role, bold: bool
) -> list[Mark]:
    extra = [([-float(w) for w in weights], -float(limit)) for weights, limit in within]
    edges = long_edges(half_spaces(program).plus(extra, WALL))
    return [Segments(edges[:, 0], edges[:, 1], role=role, bold=bold)] if len(edges) else []
