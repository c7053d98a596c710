"""The tools that draw half-planes, regions and the objective."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from optstudio.display.marks import Arrow, Curve, Line, Mark, Point, Polygon
from optstudio.display.viewport import XY, Viewport
from optstudio.geometry.halfplanes import HalfPlane, Vector, clipped, convex_hull
from optstudio.geometry.regions import plane_region
from optstudio.language.dialects import parse_text
from optstudio.language.editing import add_lines
from optstudio.model.program import Program
from optstudio.scenes.algebraic.lines import Inequality, line_along, tidy_normal
from optstudio.scenes.algebraic.rewriting import add_constraints, is_editable, rewrite_objective
from optstudio.scenes.scene import FIRST_TOOLS, Change, Stage, Tool

_CORNER_GRID = 14  # pixels; coarser than elsewhere, since an edge's numbers multiply up


def drawing_tools(program: Program) -> list[Tool]:
    def tool(
        id: str, hint: str, apply: Callable[..., Change], preview: Callable[..., list[Mark]]
    ) -> Tool:
        actions = partial(apply, program), partial(preview, program)
        return Tool(
            id,
            id.capitalize(),
            hint,
            "corners" if id == "region" else "drag",
            *actions,
            repeats=id == "constraint",
        )

    tools = [
        tool(
            "constraint", "Drag along the boundary of a new half-plane.", _add_line, _preview_line
        ),
        tool(
            "region", "Click the corners, then the first one again.", _add_region, _preview_region
        ),
    ]
    source = program.objective_source
    if program.is_linear and (source is None or is_editable(source)):
        hint = "Drag an arrow in the direction in which the objective improves."
        tools.append(tool("objective", hint, _set_objective, _preview_objective))
    return tools


@FIRST_TOOLS.add
def _first_tools(text: str) -> list[Tool]:
    program = parse_text(add_lines(text, ["maximize x + y"]))
    assert isinstance(program, Program)
    return drawing_tools(program)


def region_centre(program: Program, viewport: Viewport) -> XY:
    """The middle of the visible part of the region, or else of the view."""
    corners = clipped(plane_region(program)[1], viewport.box)
    if not corners:
        return viewport.centre
    x, y = (sum(float(corner[k]) for corner in corners) / len(corners) for k in (0, 1))
    return x, y


def _half_plane(program: Program, points: Sequence[XY], stage: Stage) -> Inequality | None:
    """Keeps the side on which most of the region lies."""
    line = line_along(points[0], points[-1], stage.viewport)
    if line is None:
        return None
    x, y = region_centre(program, stage.viewport)
    return line if line.a * x + line.b * y <= line.level else line.flipped()


def _add_line(program: Program, points: Sequence[XY], stage: Stage) -> Change:
    line = _half_plane(program, points, stage)
    if line is None:
        return Change(message="Hold the button and drag along the boundary.")
    text = add_constraints(program, [line.write(program.variables)])
    return Change(text, message="With Select, a double click on a line keeps its other side.")


def _preview_line(program: Program, points: Sequence[XY], stage: Stage) -> list[Mark]:
    line = _half_plane(program, points, stage)
    if line is None:
        return []
    sign = 1 if line.relation == "<=" else -1
    label = line.write(program.variables)
    normal = (sign * line.a, sign * line.b)
    return [Line(normal, sign * line.level, hatched=True, role="focus", label=label)]


def _corners(points: Sequence[XY], stage: Stage) -> list[Vector]:
    return [stage.viewport.snap(point, _CORNER_GRID) for point in points]


def _add_region(program: Program, points: Sequence[XY], stage: Stage) -> Change:
    corners = _corners(points, stage)
    hull = convex_hull(corners)
    if len(hull) < 3:
        return Change(message="A region needs three corners that are not in line.")
    lines = [
        _edge(p, q).write(program.variables)
        for p, q in zip(hull, [*hull[1:], hull[0]], strict=True)
    ]
    dented = len(set(corners)) > len(hull)
    message = "Half-planes always make a convex region, so the hull is used." if dented else ""
    return Change(add_constraints(program, lines), message=message)


def _edge(p: Vector, q: Vector) -> Inequality:
    """With coprime whole coefficients."""
    a, b = q[1] - p[1], p[0] - q[0]
    normal = HalfPlane.of(a / (abs(a) or abs(b)), b / (abs(a) or abs(b)), 0)
    return Inequality(
        Fraction(normal.a), Fraction(normal.b), "<=", normal.a * p[0] + normal.b * p[1]
    )


def _preview_region(program: Program, points: Sequence[XY], stage: Stage) -> list[Mark]:
    corners = _corners(points, stage)
    hull = convex_hull(corners)
    outline = Polygon(hull, role="focus") if len(hull) > 2 else Curve(hull, role="focus")
    return [outline, *(Point(corner, role="focus", size=7) for corner in corners)]


def turn_objective(program: Program, tail: XY, head: XY, viewport: Viewport) -> Change:
    if viewport.pixels_between(tail, head) < 6:
        return Change()
    dx, dy = viewport.pixel
    gains = tidy_normal((head[0] - tail[0]) / dx, (head[1] - tail[1]) / dy, viewport)
    return Change(rewrite_objective(program, gains))


def _set_objective(program: Program, points: Sequence[XY], stage: Stage) -> Change:
    return turn_objective(program, points[0], points[-1], stage.viewport)


def _preview_objective(program: Program, points: Sequence[XY], stage: Stage) -> list[Mark]:
    return [Arrow(points[0], points[-1], role="objective", bold=True)] if len(points) > 1 else []
