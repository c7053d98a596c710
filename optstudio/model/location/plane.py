"""Location problems on the plane."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.errors import Span
from optstudio.model.location.demand import Demand
from optstudio.model.location.discrete import DiscreteLocation
from optstudio.model.location.distances import Distance, Vertical
from optstudio.model.location.polygons import Outline, is_forbidden
from optstudio.model.numbers import Array, plural, show
from optstudio.model.problem import Problem

MOST_FACILITIES = 1000


@frozen(eq=False)
class Places:
    """The sites or the candidates, in the order of the text."""

    keyword: str
    points: Array  # two columns
    given_names: Sequence[str]  # "" where the text gives none
    starts: Array  # where each one's statement begins

    def __len__(self) -> int:
        return len(self.points)

    def name(self, index: int) -> str:
        return self.given_names[index] or f"{'A' if self.keyword == 'site' else 'C'}{index + 1}"

    def key(self, index: int) -> str:
        return f"{self.keyword} {index + 1}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PlaneLocation(Problem):
    """Place `count` facilities, or one line. Each site is served by the nearest facility."""

    count: int
    is_line: bool = False
    is_centre: bool = False
    distance: Distance
    sites: Places
    weights: Array
    candidates: Places
    forbidden: tuple[Outline, ...] = ()
    spans: Mapping[str, Span]  # of locate, objective, distance, and "forbid 1" onwards

    @property
    def is_single(self) -> bool:
        """Whether it asks for one point, anywhere that is not forbidden."""
        return self.count == 1 and not self.is_line and not len(self.candidates)

    @cached_property
    def weighted(self) -> Array:
        """The positions of the sites that count. Without any weight, the first stands for all."""
        return np.flatnonzero(self.weights) if self.weights.any() else np.zeros(1, dtype=int)

    @cached_property
    def demand(self) -> Demand:
        xs, ys = (self.sites.points[:, axis][self.weighted] for axis in (0, 1))
        weights = self.weights[self.weighted] if self.weights.any() else np.ones(1)
        return Demand(xs, ys, weights, self.distance, self.is_centre)

    def demand_name(self, index: int) -> str:
        return self.sites.name(int(self.weighted[index]))

    @property
    def five_places(self) -> str:
        """Hamacher and Nickel's class: facilities / space / specials / distance / objective."""
        new = "1 line" if self.is_line else str(self.count)
        space = "D" if len(self.candidates) else "ℝ²"
        goal = "max" if self.is_centre else "Σ"
        return "/".join([new, space, "R" if self.forbidden else "·", self.distance.symbol, goal])

    @property
    def goal(self) -> str:
        distance = "squared distance" if self.distance.degree == 2 else "distance"
        return f"largest weighted {distance}" if self.is_centre else f"weighted sum of {distance}s"

    @property
    def summary(self) -> str:
        others = (len(self.candidates), "candidate"), (len(self.forbidden), "forbidden region")
        counts = [plural(count, noun) for count, noun in others if count]
        return " · ".join([self.five_places, plural(len(self.sites), "site"), *counts])

    @property
    def is_large(self) -> bool:
        if len(self.candidates):
            return len(self.sites) * len(self.candidates) > 20_000
        return len(self.sites) * self.count > (50_000 if self.count == 1 else 10_000)

    def allocate(self, x: Array) -> tuple[Array, Array]:
        """For each site, the position of its nearest facility and the distance to that."""
        xs, ys = self.sites.points.T
        nearest, least = np.zeros(len(xs), dtype=int), np.full(len(xs), np.inf)
        for position, (across, up) in enumerate(np.asarray(x, dtype=float).reshape(-1, 2)):
            lengths = self.distance(across - xs, up - ys)
            nearest[lengths < least] = position
            least = np.minimum(least, lengths)
        return nearest, least

    def line_of(self, x: Array) -> tuple[Array, float]:
        """The line normal·p = offset, scaled so that |normal·A − offset| is a site's distance."""
        values = np.asarray(x, dtype=float)
        if isinstance(self.distance, Vertical):
            return np.array([-values[0], 1.0]), float(values[1])
        length = np.hypot(values[0], values[1])
        return values[:2] / length, float(values[2] / length)

    def equation(self, x: Array) -> str:
        def signed(value: float) -> str:
            return f"{'−' if value < 0 else '+'} {show(abs(value))}"

        if isinstance(self.distance, Vertical):
            return f"y = {show(x[0])} x {signed(x[1])}"
        return f"{show(x[0])} x {signed(x[1])} y = {show(x[2])}"

    def value_at(self, x: Array) -> float:
        if self.is_line:
            normal, offset = self.line_of(x)
            lengths = abs(self.sites.points @ normal - offset) ** self.distance.degree
        else:
            lengths = self.allocate(x)[1]
        return float(self.demand.combine(self.weights * lengths))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CandidateLocation(PlaneLocation, DiscreteLocation):
    """Candidates inside a forbidden region are left out of the choice."""

    @cached_property
    def allowed(self) -> list[int]:
        points = self.candidates.points
        return [k for k, point in enumerate(points) if not is_forbidden(self.forbidden, point)]

    @cached_property
    def client_names(self) -> Sequence[str]:
        return [self.sites.name(k) for k in range(len(self.sites))]

    @cached_property
    def candidate_names(self) -> Sequence[str]:
        return [self.candidates.name(k) for k in self.allowed]

    def places(self) -> tuple[Array, Array]:
        return self.sites.points, self.candidates.points[self.allowed]

    def distances(self) -> Array:
        sites, candidates = self.places()
        return self.distance(candidates[:, 0] - sites[:, :1], candidates[:, 1] - sites[:, 1:])

    def point_of(self, chosen: Sequence[int]) -> Array:
        return self.places()[1][sorted(chosen)].ravel()

    def chosen_at(self, x: Array) -> Sequence[int] | None:
        unused: dict[tuple[float, ...], list[int]] = {}
        for position, point in enumerate(self.places()[1].tolist()):
            unused.setdefault(tuple(point), []).append(position)
        try:
            return [unused[tuple(point)].pop(0) for point in x.reshape(-1, 2).tolist()]
        except LookupError:
            return None


def variable_names(count: int, is_line: bool, distance: Distance) -> tuple[str, ...]:
    """A line is y = slope·x + intercept for vertical distances, and else a·x + b·y = c."""
    if is_line:
        return ("slope", "intercept") if isinstance(distance, Vertical) else ("a", "b", "c")
    if count == 1:
        return ("x", "y")
    return tuple(f"{axis}[{k + 1}]" for k in range(count) for axis in "xy")
