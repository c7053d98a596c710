"""The best line through weighted sites."""

import math
from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.location.requirements import on_the_plane
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Line, Mark, Point
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.location.distances import Vertical
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, show, show_list

_FEW_SITES = 12


@frozen(eq=False)
class _Cloud:
    """The sites, seen from the heaviest. A squared maximum is the plain one with √w, squared."""

    problem: PlaneLocation
    origin: Array
    sites: Array
    weights: Array

    @property
    def is_vertical(self) -> bool:
        return isinstance(self.problem.distance, Vertical)

    def scaled(self, normal: Array) -> Array:
        return normal / (abs(normal[1]) if self.is_vertical else math.hypot(*normal))

    def line(self, normal: Array, offset: float) -> Array:
        """The problem's variables, with b ≥ 0."""
        a, b, c = np.array([*normal, offset + normal @ self.origin]) * math.copysign(1, normal[1])
        return np.array([-a, c] if self.is_vertical else [a, b, c]) + 0.0

    def balance(self, normal: Array) -> tuple[float, Array]:
        """The best offset for this direction, and the forces with which the sites hold it there."""
        heights, weights = self.sites @ normal, self.weights
        if self.problem.is_centre:
            return _balance_of_two(heights, weights)
        order = np.argsort(heights)
        middle = int(np.searchsorted(weights[order].cumsum(), weights.sum() / 2))
        forces = weights.copy()
        forces[order[:middle]] *= -1
        forces[order[middle]] = 0
        forces[order[middle]] = -forces.sum()
        return float(heights[order[middle]]), forces

    def forces(self, normal: Array) -> Array:
        return self.balance(normal)[1]


def _balance_of_two(heights: Array, weights: Array) -> tuple[float, Array]:
    """The weighted centre of numbers: the pair that needs the widest reach settles it."""
    reach, offset, forces = 0.0, float(heights[0]), np.zeros(len(heights))
    while True:
        i, j = (heights - reach / weights).argmax(), (heights + reach / weights).argmin()
        strength = 1 / (1 / weights[i] + 1 / weights[j])
        if strength * (heights[i] - heights[j]) <= reach:
            return offset, forces
        reach = strength * (heights[i] - heights[j])
        heavy, side = (i, -1) if weights[i] > weights[j] else (j, 1)
        offset = float(heights[heavy] + side * reach / weights[heavy])
        forces[:] = 0
        forces[i], forces[j] = strength, -strength


@method(
    "line-fit",
    "Line fit",
    "Location",
    description="A sum of squares has a closed form. Otherwise each direction has a best offset, a"
    " weighted median or centre, and the line is turned into the range of directions with the"
    " lowest bound, until no range can hold a better line.",
    formula="min over n of min over c of Σ wₘ |n·Aₘ − c|, or its maximum or its squares",
    rate="Finite, and globally optimal.",
    requires=(on_the_plane, lambda problem: None if problem.is_line else "needs 'locate line'"),
    rank=lambda problem: 10,
)
def line_fit(problem: PlaneLocation) -> Run:
    demand, degree = problem.demand, problem.distance.degree
    origin = demand.site(int(demand.weights.argmax()))
    cloud = _Cloud(problem, origin, demand.sites - origin, demand.weights ** (1 / degree))
    if degree == 2 and not problem.is_centre:
        return Claim("optimal", (yield from _least_squares(cloud)))
    x, tried = yield from _turn(cloud)
    return Claim("optimal", x, evidence={"forces": [partial(cloud.forces, n) for n in tried]})


def _step(problem: PlaneLocation, x: Array, text: str, iterations: int = 1) -> Step:
    return Step(x, problem.value_at(x), partial(_explain, problem, x, text), iterations=iterations)


def _least_squares(cloud: _Cloud) -> Generator[Step, None, Array]:
    problem, weights = cloud.problem, cloud.problem.demand.weights
    mean = weights @ cloud.sites / weights.sum()
    centred, normal = cloud.sites - mean, np.array([0.0, 1.0])
    text = "In every direction, the best line passes through the centroid. Start level:"
    yield _step(problem, cloud.line(normal, mean[1]), text, 0)
    if cloud.is_vertical:
        spread, mixed = weights @ (centred[:, :1] * centred)
        normal[0] = -mixed / spread if spread else 0.0
        text = "The best slope is Σ w·Δx·Δy / Σ w·Δx², measured from the centroid:"
    else:
        padded = np.vstack([centred * cloud.weights[:, None], [0, 0]])
        normal = np.linalg.svd(padded, full_matrices=False)[2][1]
        text = "The best direction is the principal axis, along which the sites spread most:"
    x = cloud.line(normal, normal @ mean)
    yield _step(problem, x, text)
    return x


def _turn(cloud: _Cloud) -> Generator[Step, None, tuple[Array, list[Array]]]:
    """The forces t of each direction give a point g = Σ t·A, and no line with the normal n costs
    less than |g·n|. So each edge of the polygon of these points bounds a range of directions.
    """
    problem, upright, level = cloud.problem, np.array([1.0, 0.0]), np.array([0.0, 1.0])
    first = cloud.forces(upright) @ cloud.sites
    if not first[0] > 0:
        normal = level if cloud.is_vertical else upright
        x = cloud.line(normal, cloud.balance(normal)[0])
        yield _step(problem, x, "All sites have the same x, so there is nothing to turn:", 0)
        return x, [normal]
    tried, ranges = [upright], [_range(cloud, first, -first)]
    best, lowest = np.empty(0), math.inf
    while ranges:
        bound, normal, left, right = ranges.pop(min(range(len(ranges)), key=lambda k: ranges[k][0]))
        if bound >= lowest * (1 - 1e-12):
            break
        offset, forces = cloud.balance(normal)
        point, x = forces @ cloud.sites, cloud.line(normal, offset)
        value = float(point @ normal)
        tried.append(normal)
        is_best = value < lowest
        best, lowest = (x, value) if is_best else (best, lowest)
        degree = problem.distance.degree
        story = partial(
            _explain_turn, problem, x, max(bound, 0) ** degree, len(tried) == 2, is_best
        )
        gap = {"gap": max(max(lowest, 0) ** degree - max(bound, 0) ** degree, 0)}
        yield Step(x, problem.value_at(x), story, gap, int(len(tried) > 2), is_best=is_best)
        if value > bound + 1e-15 * (abs(normal) @ (abs(left) + abs(right))):
            # With vertical distances, only the edge across the y-axis bounds the lines.
            halves = [(left, point), (point, right)]
            halves = [halves[int(point[0] > 0)]] if cloud.is_vertical else halves
            ranges += [_range(cloud, p, q) for p, q in halves if (p != q).any()]
    yield _step(problem, best, "No range of directions can hold a better line than", 0)
    return best, tried


def _range(cloud: _Cloud, p: Array, q: Array) -> tuple[float, Array, Array, Array]:
    """The bound of the edge from p to q, the normal that might reach it, and the ends."""
    normal = cloud.scaled(np.array([q[1] - p[1], p[0] - q[0]]))
    return float(normal @ p), normal, p, q


def _explain_turn(
    problem: PlaneLocation, x: Array, bound: float, is_first: bool, is_best: bool
) -> Detail:
    rule = (
        "the two worst sites are equally far"
        if problem.is_centre
        else "half the weight is on each side"
    )
    turn = (
        "Start along the cloud"
        if is_first
        else f"Turn to the direction with the lowest bound, {show(bound)}"
    )
    verdict = "" if is_first else " That is the best so far." if is_best else " That is no better."
    detail = _explain(problem, x, f"{turn}, and shift the line until {rule}:")
    return Detail(detail.text + verdict, detail.marks)


def _explain(problem: PlaneLocation, x: Array, text: str) -> Detail:
    demand, (normal, offset) = problem.demand, problem.line_of(x)
    text += f" {problem.equation(x)}, with the objective {show(problem.value_at(x))}."
    lengths = abs(demand.sites @ normal - offset)
    costs, marks = demand.weights * lengths**problem.distance.degree, list[Mark]()
    if problem.is_centre:
        held, verb = np.flatnonzero(costs >= costs.max() * (1 - 1e-7)), "is held by"
        if np.ptp(demand.weights) == 0:
            edges = offset - lengths.max(), offset + lengths.max()
            marks += [Line(normal, edge, role="model", dashed=True) for edge in edges]
    else:
        held, verb = np.flatnonzero(lengths <= 1e-9 * lengths.max()), "passes through"
    if len(held):
        text += f" It {verb} {show_list(map(problem.demand_name, held.tolist()))}."
    marks += [Point(demand.site(k), "ring", 17, role="focus") for k in held[:_FEW_SITES]]
    return Detail(text, marks)
