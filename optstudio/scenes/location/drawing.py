"""The marks of a location problem."""

import math
from functools import partial

import numpy as np

from optstudio.display.marks import LevelSets, Mark, Point, Points, Polygon, Segments, Shade
from optstudio.display.viewport import Viewport
from optstudio.geometry.location_marks import MOST_LINKS, facility_marks, line_marks
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import Gauge
from optstudio.model.location.plane import CandidateLocation, PlaneLocation
from optstudio.model.numbers import Array, show
from optstudio.model.problem import per_problem

_MOST_LABELLED = 40
_MOST_RAYS = 160
_MOST_DOTS = 60_000
_MERGING_GRID = 28


def level_marks(problem: PlaneLocation, viewport: Viewport) -> list[Mark]:
    if problem.count > 1 or problem.is_line or not problem.weights.any():
        return []
    demand, (extent, rough) = problem.demand, _overview(problem)
    if viewport.right - viewport.left < extent:
        rough = demand

    def field(across: Array, up: Array) -> Array:
        # A coarse grid cannot show more than the merged sites do, and is wanted at once.
        is_coarse = np.ptp(across) / across.size >= extent / (2 * _MERGING_GRID)
        return (rough if is_coarse or len(demand) > _MOST_DOTS else demand).field(across, up)

    cost = demand.distance.cost * len(rough)
    return [LevelSets(field, shaded=True, cost=cost, identity=rough, role="objective")]


@per_problem
def _overview(problem: PlaneLocation) -> tuple[float, Demand]:
    """The size of the cloud of sites, and fewer sites that look the same in a view of it all."""
    demand = problem.demand
    extent = float(max(np.ptp(demand.xs), np.ptp(demand.ys))) or 1.0
    return extent, demand if len(demand) <= _MERGING_GRID**2 else _merged(demand, extent)


def _merged(demand: Demand, extent: float) -> Demand:
    """One site for each cell of a grid: the centroid for a sum, the heaviest for a maximum."""
    xs, ys, weights = demand.xs, demand.ys, demand.weights
    column, row = (((v - v.min()) * (_MERGING_GRID / extent)).astype(int) for v in (xs, ys))
    cells = row * (_MERGING_GRID + 1) + column
    totals = np.bincount(cells, weights)
    used = totals > 0
    if demand.is_centre:
        heaviest, order = np.zeros(len(totals), dtype=int), np.argsort(weights)
        heaviest[cells[order]] = order
        return demand.part(heaviest[used])
    xs, ys = (np.bincount(cells, weights * v)[used] / totals[used] for v in (xs, ys))
    return Demand(xs, ys, totals[used], demand.distance, is_centre=False)


def ray_marks(problem: PlaneLocation, viewport: Viewport) -> list[Mark]:
    """The construction lines of a polyhedral median."""
    demand, ways = problem.demand, problem.distance.ball
    has_cells = problem.is_single and not problem.is_centre and isinstance(demand.distance, Gauge)
    if not has_cells or len(demand) * len(ways) > _MOST_RAYS:
        return []
    rays = [(site, way, viewport.span(site, way)) for site in demand.sites for way in ways]
    ends = [(s + max(t[0], 0) * w, s + t[1] * w) for s, w, t in rays if t and t[1] > 0]
    tails, heads = np.array(ends).reshape(-1, 2, 2).transpose(1, 0, 2)
    return [Segments(tails, heads, role="muted", dashed=True)]


def region_marks(problem: PlaneLocation) -> list[Mark]:
    marks: list[Mark] = []
    for number, outline in enumerate(problem.forbidden, 1):
        marks.append(Polygon(outline, role="bad", key=f"forbid {number}"))
        if len(outline) <= _MOST_LABELLED:
            marks.append(Points(np.array(outline), 5, role="bad"))
    return marks


def service_marks(problem: PlaneLocation, x: Array) -> list[Mark]:
    """The way from each site to its facility, and with several, the cell of each."""
    if problem.is_line:
        return line_marks(problem, *problem.line_of(x), "path")
    points, sites, marks = x.reshape(-1, 2), problem.sites.points, list[Mark]()
    if len(points) > 1:
        cells, identity = partial(_cells, problem, points), (problem.distance, points.tobytes())
        cost = (problem.distance.cost + 3) * len(points)
        marks.append(Shade(cells, groups=True, cost=cost, identity=identity))
    if len(sites) <= MOST_LINKS:
        served = problem.allocate(x)[0]
        for k, point in enumerate(points):
            tails = sites[served == k]
            series = k if len(points) > 1 else None
            marks.append(Segments(tails, 0 * tails + point, role="muted", series=series))
    return marks


def _cells(problem: PlaneLocation, points: Array, across: Array, up: Array) -> Array:
    offsets = points[:, 0] - across[..., None], points[:, 1] - up[..., None]
    return problem.distance(*offsets).argmin(axis=-1)


def site_size(problem: PlaneLocation, index: int | slice) -> Array:
    """Diameters in pixels. The area grows with the weight."""
    weights, count = problem.weights, len(problem.sites)
    usual = 10 if count <= _MOST_LABELLED else 6 if count <= 1500 else 2
    shares = np.sqrt(weights[index] / (weights.mean() or 1))
    return usual * np.clip(shares, 0.6, 2.4)


def site_marks(problem: PlaneLocation, x: Array | None) -> list[Mark]:
    sites = problem.sites
    served = None if x is None or problem.count == 1 else problem.allocate(x)[0]
    if len(sites) > _MOST_LABELLED:
        drawn = slice(None, None, math.ceil(len(sites) / _MOST_DOTS))
        groups = None if served is None else served[drawn]
        return [Points(sites.points[drawn], site_size(problem, drawn), groups)]
    return [
        Point(
            sites.points[k],
            "dot" if weight else "ring",
            float(site_size(problem, k)),
            label=sites.name(k) + f" ×{show(weight, 4)}" * (weight != 1),
            key=sites.key(k),
            series=None if served is None else int(served[k]),
        )
        for k, weight in enumerate(problem.weights.tolist())
    ]


def candidate_marks(problem: PlaneLocation) -> list[Mark]:
    if not isinstance(problem, CandidateLocation):
        return []
    candidates, allowed = problem.candidates, set(problem.allowed)
    if len(candidates) > MOST_LINKS:
        return [Points(candidates.points, 4, role="model")]
    return [
        Point(
            point,
            "square" if k in allowed else "cross",
            role="model" if k in allowed else "muted",
            label=candidates.name(k) * (len(candidates) <= _MOST_LABELLED),
            key=candidates.key(k),
        )
        for k, point in enumerate(candidates.points)
    ]


def several_facility_marks(problem: PlaneLocation, x: Array | None) -> list[Mark]:
    if x is None or problem.count == 1:
        return []
    names = ["" if len(problem.candidates) else f"F{k + 1}" for k in range(problem.count)]
    return facility_marks(x.reshape(-1, 2), names)
