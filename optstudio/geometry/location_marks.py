"""Marks that location methods, their checks and their scene all draw."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optstudio.display.detail import Table
from optstudio.display.marks import (
    Curve,
    LevelSets,
    Line,
    Mark,
    Point,
    Points,
    Polygon,
    Role,
    Segments,
)
from optstudio.geometry.clipping import clip
from optstudio.model.location.demand import Demand
from optstudio.model.location.discrete import DiscreteLocation
from optstudio.model.location.distances import Gauge, Norm, Vertical
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import Corner, edges, turn
from optstudio.model.numbers import Array, show_point

MOST_LINKS = 400  # more lines to the sites than this would hide the picture
_MOST_LABELS = 30


def ball_around(demand: Demand, x: Any, index: int, role: Role = "model") -> Polygon:
    """All places that are no further from a facility at x than this site is."""
    centre = np.asarray(x, dtype=float)
    radius = demand.part([index]).distances(centre)[0] ** (1 / demand.distance.degree)
    return Polygon(centre - radius * demand.distance.ball, filled=False, role=role)


def holding(demand: Demand, x: Any) -> Array:
    """The positions of the sites whose cost is the maximum."""
    costs = demand.costs(np.asarray(x, dtype=float))
    return np.flatnonzero(costs >= costs.max() * (1 - 1e-6))


def ball_marks(demand: Demand, x: Any, role: Role = "model") -> list[Mark]:
    """The enclosing ball and the sites that hold it. A lighter site has a wider ball."""
    held = holding(demand, x)
    _, one_of_each = np.unique(demand.weights[held], return_index=True)
    balls = [ball_around(demand, x, index, role) for index in held[one_of_each[:4]]]
    return [*balls, *(Point(demand.site(index), "ring", 17, role=role) for index in held[:12])]


def level_set(demand: Demand, levels: Sequence[float], role: Role, bold: bool = False) -> Mark:
    cost = demand.distance.cost * len(demand)
    return LevelSets(demand.field, levels, cost=cost, role=role, bold=bold)


def optimal_set(demand: Demand, x: Any) -> list[Corner]:
    """The corners of the set of all free optima, given one of them."""
    x = np.asarray(x, dtype=float)
    near, corners = demand.seen_from(x), [(0.0, 0.0)]
    if isinstance(demand.distance, Gauge):
        corners = _flat_bottom(near)
    elif isinstance(demand.distance, Norm) and not demand.is_centre:
        corners = _stretch_between_sites(near)
    # What lies within a rounding error of a short decimal is that decimal.
    size = max(map(math.hypot, *zip(*corners, strict=True)))
    digits = 8 - math.floor(math.log10(size)) if size else 300
    return [(round(float(x[0] + u), digits), round(float(x[1] + v), digits)) for u, v in corners]


def _flat_bottom(near: Demand) -> list[Corner]:
    """Cut a square down until the function is lowest at each of its corners."""
    level = near.value((0.0, 0.0))
    corners = near.square_around(level)
    size = math.dist(corners[0], corners[2])
    lowest: set[Corner] = set()
    for _ in range(400):
        corner = next((each for each in corners if each not in lowest), None)
        if corner is None:
            return _without_slivers(corners, 1e-7 * size) or [(0.0, 0.0)]
        value, across, up = near.cut(corner)
        if value <= level * (1 + 1e-12):
            lowest.add(corner)
        else:
            corners = clip(corners, (across, up), corner, level * (1 + 1e-13) - value)
    return [(0.0, 0.0)]


def _without_slivers(corners: list[Corner], width: float) -> list[Corner]:
    kept = [p for p, q in edges(corners) if math.dist(p, q) > width]
    for corner in list(kept):
        k = kept.index(corner)
        p, q = kept[k - 1], kept[(k + 1) % len(kept)]
        is_between = max(math.dist(p, corner), math.dist(corner, q)) < math.dist(p, q)
        if is_between and abs(turn(p, q, corner)) <= width * math.dist(p, q):
            kept.remove(corner)
    return kept if len(kept) > 1 else []


def _stretch_between_sites(near: Demand) -> list[Corner]:
    """A round ball gives a tie only on a line of sites, with half the weight on either side."""
    a, b = near.site(int((abs(near.xs) + abs(near.ys)).argmax()))
    if (abs(a * near.ys - b * near.xs) <= 1e-12 * (a * a + b * b)).all() and (a or b):
        order = np.argsort(a * near.xs + b * near.ys)
        halves = np.flatnonzero(abs(near.weights[order].cumsum() / near.total - 0.5) < 1e-13)
        if len(halves):
            ends = (tuple(near.site(index)) for index in order[halves[0] : halves[0] + 2])
            return list(dict.fromkeys(ends))
    return [(0.0, 0.0)]


def set_marks(corners: Sequence[Corner] | Array, role: Role = "good") -> list[Mark]:
    if len(corners) < 2:
        return []
    shape = Curve if len(corners) == 2 else Polygon
    return [shape(corners, role=role, bold=True), Points(np.array(corners), 7, role=role)]


def describe_set(corners: Sequence[Corner] | Array) -> str:
    if len(corners) == 2:
        first, last = sorted(map(tuple, corners))
        return f"the segment from {show_point(first)} to {show_point(last)}"
    return f"the polygon with the corners {', '.join(map(show_point, corners))}"


def facility_marks(points: Array, names: Sequence[str], keys: Sequence[str] = ()) -> list[Mark]:
    labels = names if len(names) <= _MOST_LABELS else [""] * len(names)
    return [
        Point(point, "diamond", 14, series=k, label=labels[k], key=keys[k] if keys else "")
        for k, point in enumerate(points)
    ]


def choice_marks(problem: DiscreteLocation, chosen: Sequence[int]) -> list[Mark]:
    """The open candidates, and a line from each client to its own."""
    clients, candidates = problem.places()
    opened = sorted(chosen)
    names = [problem.candidate_names[j] for j in opened]
    marks = facility_marks(candidates[opened], names, names)
    if len(clients) > MOST_LINKS or not opened:
        return marks
    served = problem.nearest(opened)
    links = [
        Segments(clients[served == k], candidates[[j] * int((served == k).sum())], series=k)
        for k, j in enumerate(opened)
    ]
    return [*links, *marks]


def service_table(
    names: Sequence[str], points: Array | None, served: Array, costs: Array, is_centre: bool
) -> Table:
    """For each facility: where it is, or else how many it serves, and what that costs."""
    counts, totals = np.bincount(served, minlength=len(names)), np.zeros(len(names))
    (np.maximum if is_centre else np.add).at(totals, served, costs)
    columns = [*(["serves"] if points is None else "xy"), "worst" if is_centre else "cost"]
    rows = np.column_stack([counts if points is None else points, totals])
    return Table("", columns, rows.tolist(), names)


def line_marks(problem: PlaneLocation, normal: Array, offset: float, role: Role) -> list[Mark]:
    """A line, and the way from each site to it."""
    line = Line(normal, offset, role=role, bold=True)
    if len(problem.sites) > MOST_LINKS:
        return [line]
    sites = problem.sites.points
    way = (
        np.array([0, 1 / normal[1]])
        if isinstance(problem.distance, Vertical)
        else normal / (normal @ normal)
    )
    return [Segments(sites, sites - np.outer(sites @ normal - offset, way), role="model"), line]
