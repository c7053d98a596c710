"""The polyhedral median: walk along the construction lines from cell corner to cell corner."""

from bisect import bisect_left
from functools import partial

import numpy as np

from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY, median, polyhedral
from optstudio.algorithms.location.subproblems import best_place, tidied
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Direction, Mark, Points, Role
from optstudio.geometry.location_marks import describe_set, optimal_set, set_marks
from optstudio.model.claim import Claim
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import Gauge
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, plural, show, show_point

_MOST_RAYS_WITH_CORNERS = 60


class _Cells:
    """The rays from every site through the corners of the unit ball. f is linear between them."""

    def __init__(self, demand: Demand) -> None:
        assert isinstance(demand.distance, Gauge)
        self.demand = demand
        self.ways, self._normals = demand.distance.ball, demand.distance.normals
        self._across = np.array([-self.ways[:, 1], self.ways[:, 0]])
        self._lengths = np.hypot(*self.ways.T)

    def _offsets(self, part: Demand, x: Array) -> tuple[Array, Array]:
        """From the sites to x, and how much of each may be rounding."""
        dx, dy = x[0] - part.xs, x[1] - part.ys
        return np.array([dx, dy]).T, 1e-13 * (abs(dx) + abs(dy)) + 4e-15 * abs(x).sum()

    def exits(self, x: Array) -> list[tuple[Array, float]]:
        """Each way along a ray through x, and how far it goes: backwards, only to the site."""
        longest = np.full(len(self.ways), -1.0)
        for part in self.demand.blocks():
            offsets, blur = self._offsets(part, x)
            along, blur = offsets @ self.ways.T / self._lengths, blur[:, None]
            is_on = (abs(offsets @ self._across) <= blur * self._lengths) & (along >= -blur)
            behind = np.where(is_on, np.where(along > blur, along, 0) / self._lengths, -1)
            longest = np.maximum(longest, behind.max(axis=0))
        rays = list(zip(self.ways, longest.tolist(), strict=True))
        return [(w, np.inf) for w, back in rays if back >= 0] + [
            (-w, back) for w, back in rays if back > 0
        ]

    def slope(self, x: Array, way: Array) -> float:
        """The directional derivative. On a ray, the steeper of the two cells counts."""
        total, rates = 0.0, (self._normals @ way)[:, None]
        for part in self.demand.blocks():
            offsets, blur = self._offsets(part, x)
            heights = self._normals @ offsets.T
            is_active = heights >= heights.max(axis=0) - blur * abs(self._normals).max()
            total += part.weights @ np.where(is_active, rates, -np.inf).max(axis=0)
        return 0.0 if abs(total) <= 1e-13 * self.demand.total else float(total)

    def crossings(self, x: Array, way: Array) -> Array:
        """Every t > 0 at which x + t·way meets a ray, in order."""
        found = []
        rates = way @ self._across
        is_across = abs(rates) > 1e-14 * self._lengths * np.hypot(*way)
        ways = self.ways[is_across]
        for part in self.demand.blocks():
            offsets, blur = self._offsets(part, x)
            times = -(offsets @ self._across[:, is_across]) / rates[is_across]
            along = (offsets @ ways.T + times * (ways @ way)) / self._lengths[is_across]
            found.append(
                times[(times * np.hypot(*way) > blur[:, None]) & (along >= -blur[:, None])]
            )
        return np.sort(np.concatenate(found))

    def last_downhill(self, x: Array, way: Array, furthest: float) -> tuple[Array, int]:
        """The corner on that way at which f stops falling, and how many rays were met."""
        times = self.crossings(x, way)
        times = times[times < furthest]
        stop = bisect_left(times, True, key=lambda t: self.slope(x + t * way, way) >= 0)
        if stop == len(times) and furthest == np.inf:
            return x, 0
        corner = x + (times[stop] if stop < len(times) else furthest) * way
        site = self.demand.nearest_site(corner)
        is_site = abs(corner - site).sum() <= 1e-13 * abs(corner - x).sum()
        return site if is_site else corner, stop


@method(
    "construction-lines",
    "Construction lines",
    "Location",
    description="Rays from each site through the corners of the unit ball cut the plane into cells"
    " on which f is linear, so some cell corner is optimal. The method walks along the rays,"
    " always down the steepest one, to the corner at which f stops falling.",
    formula="x ← x + t d along a ray d through x, with the least t at which f′(x + t d; d) ≥ 0",
    rate="Finite and exact.",
    requires=(*ONE_FREE_FACILITY, median, polyhedral),
    rank=lambda problem: 10,
)
def construction_lines(problem: PlaneLocation) -> Run:
    demand, cells = problem.demand, _Cells(problem.demand)
    first = int(demand.weights.argmax())
    x, passed = demand.site(first), None
    while True:
        exits = cells.exits(x)
        slopes = [cells.slope(x, way) for way, _ in exits]
        steepest = min(slopes, default=0.0)
        story = partial(_explain, problem, x, [way for way, _ in exits], slopes, passed)
        yield Step(
            x,
            demand.value(x),
            story,
            {"steepest descent": -min(steepest, 0)},
            int(passed is not None),
        )
        if steepest >= 0 and len(exits) > 2:
            return Claim("optimal", tidied(demand, x))
        before = x
        if steepest < 0:
            x, passed = cells.last_downhill(x, *exits[slopes.index(steepest)])
        if (x == before).all():
            remark = "Rounding blurred the last corners, so cutting planes finished the search."
            return Claim("optimal", best_place(demand, x), message=remark)


def _corners(demand: Demand) -> list[Mark]:
    cells = _Cells(demand)
    if len(demand) * len(cells.ways) > _MOST_RAYS_WITH_CORNERS:
        return []
    rays = [(site, way) for site in demand.sites for way in cells.ways]
    found = [site + cells.crossings(site, way)[:, None] * way for site, way in rays]
    return [Points(np.concatenate(found), 4, role="muted")]


def _explain(
    problem: PlaneLocation, x: Array, ways: list[Array], slopes: list[float], passed: int | None
) -> Detail:
    demand, steepest = problem.demand, min(slopes, default=0.0)
    if passed is None:
        text = (
            "f is linear on each cell between the rays, so a cell corner is optimal. Start at the"
            f" heaviest site, {problem.demand_name(int(demand.weights.argmax()))}."
        )
    else:
        across = f"Across {plural(passed, 'other ray')}, " if passed else ""
        text = f"{across}f falls to {show(demand.value(x))}, at the corner {show_point(x)}."
    marks = _corners(demand)
    if steepest < 0:
        way = show_point(ways[slopes.index(steepest)] + 0.0)
        text += f" It falls fastest along {way}, with the slope {show(steepest)}."
    else:
        corners = optimal_set(demand, x)
        text += " No ray from here leads down, so this corner is optimal"
        text += f", and so is all of {describe_set(corners)}." if len(corners) > 1 else "."
        marks += set_marks(corners)
    roles: list[Role] = [
        "focus" if s == steepest < 0 else "good" if s < 0 else "muted" for s in slopes
    ]
    marks += [Direction(x, way, 42, role=role) for way, role in zip(ways, roles, strict=True)]
    rows: list[list[Cell]] = [[show_point(w + 0.0), s] for w, s in zip(ways, slopes, strict=True)]
    lit = {(k, 1): role for k, role in enumerate(roles) if role != "muted"}
    return Detail(text, marks, [Table("", ["direction", "slope"], rows, highlights=lit)])
