"""The graphical method: slide the level line across the region as far as it goes."""

from fractions import Fraction
from functools import partial
from itertools import combinations

from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most, exactly
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Curve, Line, Mark, Ray
from optstudio.geometry.halfplanes import HalfPlane, Region, Vector, contradiction
from optstudio.geometry.regions import plane_region
from optstudio.language.writing import display_name
from optstudio.model.claim import Claim
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import (
    ONE,
    ZERO,
    Array,
    exact_array,
    plural,
    show,
    show_list,
    show_point,
)
from optstudio.model.program import Program


@method(
    "graphical",
    "Graphical method",
    "Linear",
    description="Draws the feasible region and slides the objective's level line in the "
    "improving direction. The last points that it touches are optimal.",
    formula="move the line c·x = z as far as it still meets the region",
    rate="One step for each level at which the line passes a vertex.",
    requires=(*LINEAR_PROGRAM, exactly(2), at_most(2, rows=200)),
)
def graphical(program: Program) -> Run:
    _, planes, region = plane_region(program)
    if region.is_empty:
        weights = contradiction(planes)
        yield Step(None, None, partial(_explain_clash, program, weights), iterations=0)
        return Claim("infeasible", duals=_duals(program, weights))

    cost = exact_data(program).cost
    # A region without a vertex is a strip, a half-plane or the plane: any boundary point serves.
    stops = region.vertices or [edge.point for edge in region.edges] or [(ZERO, ZERO)]
    levels = {cost @ stop: stop for stop in reversed(stops)}
    sweep = [levels[level] for level in sorted(levels, reverse=True)]
    ray = _improving_ray(planes, cost)
    for position, stop in enumerate(sweep):
        is_last = position == len(sweep) - 1
        story = partial(_explain, program, stop, position == 0, is_last, ray)
        yield Step(exact_array(stop), _value(program, stop), story, iterations=int(position > 0))
    best = exact_array(sweep[-1])
    if ray is not None:
        return Claim("unbounded", best, ray=exact_array(ray))
    tight = [plane for plane in planes if not plane.excess(sweep[-1])]
    return Claim("optimal", best, _duals(program, _cone_weights(tight, -cost)))


def _value(program: Program, point: Vector) -> Fraction:
    data = exact_data(program)
    return Fraction(program.sign * (data.cost @ point + data.offset))


def _improving_ray(planes: list[HalfPlane], cost: Array) -> Vector | None:
    """If any endless direction improves, then -cost or one along a boundary does."""
    along = [(Fraction(-s * p.b), Fraction(s * p.a)) for p in planes for s in (1, -1)]
    for dx, dy in [*along, (-cost[0], -cost[1])]:
        if cost @ (dx, dy) < 0 and all(p.a * dx + p.b * dy <= 0 for p in planes):
            return dx, dy
    return None


def _cone_weights(tight: list[HalfPlane], target: Array) -> list[tuple[HalfPlane, Fraction]]:
    """The improving direction as a positive combination of one or two outward normals."""
    x, y = target
    for p in tight:
        if p.a * y == p.b * x and p.a * x + p.b * y > 0:
            return [(p, (p.a * x + p.b * y) / (p.a**2 + p.b**2))]
    for p, q in combinations(tight, 2):
        if determinant := p.a * q.b - p.b * q.a:
            first, second = (x * q.b - y * q.a) / determinant, (p.a * y - p.b * x) / determinant
            if first >= 0 and second >= 0:
                return [(p, first), (q, second)]
    return []


def _duals(program: Program, weights: list[tuple[HalfPlane, Fraction]]) -> Array:
    sides = plane_region(program)[0]
    duals = dict.fromkeys(program.rows, ZERO)
    for plane, weight in weights:
        side = sides[plane.owner]
        if (row := program.constraints[side.constraint]) in duals:
            size = abs(side.a) + abs(side.b) + abs(side.level)
            stretch = (abs(plane.a) + abs(plane.b) + abs(plane.c)) / size if size else ONE
            duals[row] -= side.sign * weight * stretch
    return exact_array(duals.values())


def _names(program: Program, planes: list[HalfPlane]) -> list[str]:
    sides = plane_region(program)[0]
    return list(
        dict.fromkeys(display_name(program.constraints[sides[p.owner].constraint]) for p in planes)
    )


def _explain_clash(program: Program, weights: list[tuple[HalfPlane, Fraction]]) -> Detail:
    names = show_list(_names(program, [plane for plane, _ in weights]))
    return Detail(
        f"No point satisfies {names}, so the region is empty and there is nothing to sweep."
    )


def _explain(
    program: Program, stop: Vector, is_first: bool, is_last: bool, ray: Vector | None
) -> Detail:
    _, planes, region = plane_region(program)
    cost, value = exact_data(program).cost, show(_value(program, stop))
    marks: list[Mark] = [Line(cost, cost @ stop, role="focus")]
    if is_first:
        corners = plural(len(region.vertices), "vertex", "vertices")
        text = (
            f"The region has {corners}. The level line z = {value} meets it at {show_point(stop)}."
        )
    else:
        text = f"The line slides on to z = {value}, through {show_point(stop)}."
    if not is_last:
        text += " Part of the region lies on its better side, so it can slide further."
    elif ray is not None:
        text += f" It never leaves the region, which is open in the direction {show_point(ray)}."
        marks.append(Ray(stop, ray, role="focus", bold=True))
    else:
        ending, face = _optimal_face(region, cost, stop)
        text, marks = f"{text} {ending}", [*marks, *face]
    vertices = region.vertices
    rows: list[list[Cell]] = [
        [*v, _value(program, v), ", ".join(_names(program, [p for p in planes if not p.excess(v)]))]
        for v in vertices
    ]
    on_line = [i for i, vertex in enumerate(vertices) if cost @ vertex == cost @ stop]
    columns = [*program.variables, "z", "tight"]
    table = Table("Vertices", columns, rows, highlights={(i, 2): "focus" for i in on_line})
    return Detail(text, marks, [table] if rows else [])


def _optimal_face(region: Region, cost: Array, best: Vector) -> tuple[str, list[Mark]]:
    if not cost.any():
        return "The objective is constant, so every feasible point is optimal.", []
    for edge in region.edges:
        ends = edge.ends
        if cost @ edge.direction or cost @ edge.point != cost @ best or len(ends) > len(set(ends)):
            continue
        if len(ends) == 2:
            text = f"The whole edge from {show_point(ends[0])} to {show_point(ends[1])} is optimal."
            return text, [Curve(ends, role="good", bold=True)]
        ways = [way for way, end in ((1, edge.last), (-1, edge.first)) if end is None]
        dx, dy = edge.direction
        rays: list[Mark] = [Ray(best, (w * dx, w * dy), role="good", bold=True) for w in ways]
        return (
            f"A whole {'ray' if ends else 'line'} of the boundary lies on it and is optimal.",
            rays,
        )
    return "Any further and it would leave the region, so this vertex is optimal.", []
