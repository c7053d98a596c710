"""The integer points of a problem, and their hull."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from optstudio.display.marks import Curve, Mark, Point, Points, Polygon, Segments
from optstudio.display.viewport import Viewport
from optstudio.geometry.halfplanes import HalfPlane, intersect
from optstudio.geometry.lattice import Column, columns, hull_of
from optstudio.geometry.regions import half_planes, sides_in_slice
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.scenes.algebraic.base import OVERLAYS, Overlay, ProgramScene
from optstudio.scenes.algebraic.graph import GraphScene
from optstudio.scenes.algebraic.plane import PlaneScene
from optstudio.scenes.scene import Stage

_LEAST_SPACING = 7  # pixels; closer points would be a smear
_MOST_COLUMNS = 4000


def _has_integer_axis(scene: ProgramScene) -> bool:
    program = scene.program
    return bool(program.integer_mask[list(scene.axes)].any()) and program.has_linear_rows


def _is_whole_plane(scene: ProgramScene) -> bool:
    return len(scene.program.variables) == 2 and _has_integer_axis(scene)


def _whole_numbers(low: float | Fraction, high: float | Fraction) -> range:
    return range(math.ceil(low), math.floor(high) + 1)


class _Lattice:
    """The plane, turned where need be so that its first coordinate is whole."""

    def __init__(self, program: Program, axes: Sequence[int], planes: Sequence[HalfPlane]) -> None:
        first, second = program.integer_mask[list(axes)]
        self.way = 1 if first else -1
        self.is_pure = bool(first and second)
        self.planes = planes if first else [HalfPlane(p.b, p.a, p.c) for p in planes]

    def ranges(self, viewport: Viewport) -> tuple[tuple[float, float], ...]:
        return (viewport.box[:2], viewport.box[2:])[:: self.way]

    def columns(self, xs: range, ys: Sequence[float | Fraction]) -> list[Column]:
        return list(columns(self.planes, xs, (Fraction(ys[0]), Fraction(ys[1])), self.is_pure))

    def placed(self, points: Sequence[Sequence[float | Fraction]] | Array) -> Array:
        return np.array(points, dtype=float).reshape(-1, 2)[:, :: self.way]


def _lattice_marks(scene: ProgramScene, stage: Stage) -> Sequence[Mark]:
    if isinstance(scene, GraphScene):
        return _on_the_graph(scene, stage.viewport)
    assert isinstance(scene, PlaneScene)
    lattice = _Lattice(scene.program, scene.axes, scene.slice_at(stage).linear_part[1])
    spacing = 1 / max(stage.viewport.pixel[:: lattice.way][: 1 + lattice.is_pure])
    if spacing < _LEAST_SPACING:
        return []
    across, up = lattice.ranges(stage.viewport)
    xs, ys = _whole_numbers(*across), _whole_numbers(*up)
    found = lattice.columns(xs, up)
    if not lattice.is_pure:
        ends = [lattice.placed([(x, low), (x, high)]) for x, low, high in found]
        guides = (lattice.placed([(x, y) for x in xs]) for y in up)
        return [
            Segments(*guides, role="faint"),
            *(Curve(pair, role="plain", bold=spacing > 20) for pair in ends),
            Points(np.array(ends).reshape(-1, 2), 4, role="plain"),
        ]
    inside = [(x, y) for x, low, high in found for y in _whole_numbers(low, high)]
    size = min(7.0, spacing / 2.2)
    marks = [Points(lattice.placed(inside), size, role="plain")]
    if spacing > 2 * _LEAST_SPACING:
        marks.insert(0, Points(lattice.placed([(x, y) for x in xs for y in ys]), 3, role="muted"))
    return marks


def _on_the_graph(scene: GraphScene, viewport: Viewport) -> list[Mark]:
    if viewport.pixel[0] * _LEAST_SPACING > 1:
        return []
    xs = _whole_numbers(viewport.left, viewport.right)
    inside = [x for x, _, _ in columns(_on_the_axis(scene.program), xs, _AXIS, True)]

    def dots(places: Sequence[int]) -> Array:
        return np.column_stack([places, scene.heights(np.array(places, dtype=float))])

    return [Points(dots(xs), 7, role="muted"), Points(dots(inside), 10, role="plain")]


_AXIS = (Fraction(0), Fraction(0))


@per_problem
def _on_the_axis(program: Program) -> list[HalfPlane]:
    # With both axes on the one variable, the second gets no weight.
    return half_planes(sides_in_slice(program, (0, 0), None))


def _hull_marks(scene: ProgramScene, stage: Stage) -> Sequence[Mark]:
    """An open region's hull is taken well beyond the view, so that no false edge shows."""
    assert isinstance(scene, PlaneScene)
    lattice = _Lattice(scene.program, scene.axes, scene.slice_at(stage).linear_part[1])
    region = intersect(lattice.planes)
    if region.is_empty:
        return []
    spans: list[Sequence[float | Fraction]] = [
        (min(values), max(values)) for values in zip(*region.vertices, strict=True)
    ]
    if not region.is_bounded:
        slope = max((abs(v) for plane in lattice.planes for v in (plane.a, plane.b)), default=1)
        views = lattice.ranges(stage.viewport)
        reaches = [2 * (high - low) + 2 * min(slope, 300) for low, high in views]
        spans = [(low - r, high + r) for (low, high), r in zip(views, reaches, strict=True)]
    if spans[0][1] - spans[0][0] > _MOST_COLUMNS:
        return []
    corners = lattice.placed(hull_of(lattice.columns(_whole_numbers(*spans[0]), spans[1])))
    if len(corners) < 2:
        return [Point(corner, "ring", 15, role="good") for corner in corners]
    return [Polygon(corners, filled=False, role="good", dashed=True, bold=True)]


def _relaxation_marks(scene: ProgramScene, stage: Stage) -> Sequence[Mark]:
    best = _relaxed_optimum(scene.program)
    if best is None:
        return []
    value = show(scene.program.value_of(scene.program.objective, best))
    label = f"relaxed: {value} at {show_point(best, 4)}"
    place = scene.place(best)
    return [Point(place, "ring", 17, role="objective", label=label)] if place else []


@per_problem
def _relaxed_optimum(program: Program) -> Array | None:
    terms, names = program.objective_terms or {}, program.variables
    a, b = (Fraction(program.sign * terms.get((name,), 0)) for name in (*names, "")[:2])
    if len(names) == 1:
        planes = [*_on_the_axis(program), HalfPlane(0, 1, 0), HalfPlane(0, -1, 0)]
    else:
        planes = half_planes(sides_in_slice(program, (0, 1), None))
    best = min(intersect(planes).vertices, key=lambda v: a * v[0] + b * v[1], default=None)
    if best is None or not (a or b):
        return None
    # The best vertex is optimal unless the region is open in a better direction.
    better = HalfPlane.of(a, b, a * best[0] + b * best[1] - 1)
    return np.array(best[: len(names)]) if intersect([*planes, better]).is_empty else None


def _is_small_integer_lp(scene: ProgramScene) -> bool:
    program = scene.program
    return bool(program.integers) and len(program.variables) <= 2 and program.is_linear


OVERLAYS.add(Overlay("integer hull", _is_whole_plane, _hull_marks, "Integer hull"))
OVERLAYS.add(Overlay("lattice", _has_integer_axis, _lattice_marks, "Integer points"))
OVERLAYS.add(Overlay("relaxation", _is_small_integer_lp, _relaxation_marks, "Relaxed optimum"))
