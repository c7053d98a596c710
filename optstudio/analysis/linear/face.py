"""All optimal points of a linear program."""

from dataclasses import replace

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.optimum import exact_optimum
from optstudio.analysis.linear.sides import Side, is_small_lp
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Curve, Mark, Point, Polygon, Ray
from optstudio.geometry.generators import Generators, generators
from optstudio.model.matrices import LinearData, exact_data
from optstudio.model.numbers import Array, plural, show, show_list, show_point
from optstudio.model.program import Program

_MOST_VERTICES = 300


@analysis(
    "optimal-face",
    "All optimal points",
    help="The whole face on which the objective is optimal, by its vertices and rays.",
    applies=is_small_lp,
    order=15,
)
def optimal_face(program: Program, inquiry: Inquiry) -> Detail:
    optimum = exact_optimum(program, inquiry.result)
    tight = [side for side, price in optimum.prices.items() if price]
    names = show_list(side.label for side in tight)
    rule = (
        f"A feasible point is optimal exactly when it meets {names} with equality: "
        f"{'that has' if len(tight) == 1 else 'these have'} a price."
        if tight
        else "Every feasible point is optimal."
    )
    face = generators(_with_equalities(exact_data(program), tight), _MOST_VERTICES)
    if face is None:
        return Detail(
            f"{rule} Listing these points would take more than {_MOST_VERTICES} vertices."
        )
    kinds = {"point" if face.lines else "vertex": face.points, "ray": face.rays, "line": face.lines}
    rows: list[list[Cell]] = [list(vector) for vectors in kinds.values() for vector in vectors]
    labels = [f"{kind} {i + 1}" for kind, vectors in kinds.items() for i in range(len(vectors))]
    text = f"{_shape(face)} The value there is {show(optimum.value)}. {rule}"
    return Detail(text, _marks(face), [Table("Optimal face", program.variables, rows, labels)])


def _with_equalities(data: LinearData, tight: list[Side]) -> LinearData:
    lower, upper = data.lower.copy(), data.upper.copy()
    row_lower, row_upper = data.row_lower.copy(), data.row_upper.copy()
    for side in tight:
        if (i := side.row) is not None:
            row_lower[i] = row_upper[i] = row_upper[i] if side.relation == "<=" else row_lower[i]
        else:
            ((j, weight),) = side.terms.items()
            lower[j] = upper[j] = upper[j] if (side.relation == "<=") == (weight > 0) else lower[j]
    return replace(data, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _shape(face: Generators) -> str:
    first = show_point(face.points[0])
    match len(face.points), len(face.rays), len(face.lines):
        case 1, 0, 0:
            return f"{first} is the only optimal point."
        case 2, 0, 0:
            return f"The whole edge from {first} to {show_point(face.points[1])} is optimal."
        case 1, 1, 0:
            return f"The whole ray from {first} along {show_point(face.rays[0])} is optimal."
        case 1, 0, 1:
            return f"The whole line through {first} along {show_point(face.lines[0])} is optimal."
    parts = [f"any weighted mean of {plural(len(face.points), 'point')}"]
    parts += [f"any multiple ≥ 0 of {plural(len(face.rays), 'ray')}"] * bool(face.rays)
    parts += [f"any step along {plural(len(face.lines), 'line')}"] * bool(face.lines)
    return f"The optimal face has dimension {face.dimension}: {', plus '.join(parts)}."


def _marks(face: Generators) -> list[Mark]:
    points = np.array(face.points, dtype=float)
    ways = [*face.rays, *face.lines, *(tuple(-v for v in line) for line in face.lines)]
    marks: list[Mark] = [
        Ray(p, way, role="good", bold=True) for p in points[:8] for way in ways[:8]
    ]
    if len(points) > 1 and face.dimension <= 2:
        outline = _in_turn(points)
        if points.shape[1] == 2 and len(points) > 2 and not ways:
            marks.append(Polygon(outline, role="good"))
        if len(points) == 2 or not ways:
            marks.append(Curve([*outline, outline[0]], role="good", bold=True))
    return marks + [Point(point, "ring", 13, role="good") for point in points[:40]]


def _in_turn(points: Array) -> Array:
    """The corners of a flat polygon, in their order around it."""
    spokes = points - points.mean(axis=0)
    across, up = np.linalg.svd(spokes)[0][:, :2].T
    return points[np.argsort(np.arctan2(up, across))]
