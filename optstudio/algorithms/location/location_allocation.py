"""Cooper's heuristic for several facilities."""

from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.location.requirements import anywhere, on_the_plane
from optstudio.algorithms.location.subproblems import FULL_ACCURACY, best_allowed_place
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Whole
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow
from optstudio.geometry.location_marks import service_table
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, plural, show

# Enough to compare groupings. Only the best one is solved to the last digit.
_SEARCH_ACCURACY = 1e-5


class _Locator:
    """Places one facility for a group of sites. Restarts meet the same groups again and again."""

    def __init__(self, problem: PlaneLocation, accuracy: float) -> None:
        self._problem, self._accuracy = problem, accuracy
        self._known: dict[int, Array] = {}

    def place(self, members: Array) -> Array:
        key = hash(members.tobytes())
        if key not in self._known:
            group, forbidden = self._problem.demand.part(members), self._problem.forbidden
            self._known[key] = best_allowed_place(group, forbidden, group.centroid, self._accuracy)
        return self._known[key]

    def relocate(self, points: Array) -> Array:
        """An idle facility goes to the site that pays most."""
        problem, moved = self._problem, points.copy()
        served, lengths = (each[problem.weighted] for each in problem.allocate(points))
        costs = problem.demand.weights * lengths
        for k, point in enumerate(points):
            members = np.flatnonzero(served == k)
            if not len(members):
                members = np.array([costs.argmax()])
                costs[members] = 0
            group, place = problem.demand.part(members), self.place(members)
            moved[k] = place if group.value(place) < group.value(point) else point
        return moved


@method(
    "location-allocation",
    "Location-allocation",
    "Location",
    description="A heuristic. It gives each site to its nearest facility, moves each facility to"
    " the optimum for its own sites, and repeats until nothing moves. The best of several random"
    " starts wins.",
    formula="Sₖ = {m : xₖ is nearest to Aₘ}, then xₖ = argmin f over the sites Sₖ",
    rate="Ends after finitely many rounds, in a placing that may not be the best.",
    requires=(
        on_the_plane,
        anywhere,
        lambda p: None if p.count > 1 else "needs several facilities",
    ),
    options=(
        Whole("restarts", 8, "The number of random starts.", least=1, most=10_000),
        Whole("seed", 0, "The same seed gives the same starts."),
    ),
    rank=lambda problem: 10,
    imports=("numpy.random",),
)
def location_allocation(problem: PlaneLocation, *, restarts: int, seed: int) -> Run:
    random, locator = np.random.default_rng(seed), _Locator(problem, _SEARCH_ACCURACY)
    best, lowest, winner = np.empty(0), np.inf, 0
    for start in range(1, restarts + 1):
        points = _spread_out(problem, locator, random)
        points, value = yield from _alternate(problem, locator, points, start, lowest)
        if value < lowest * (1 - _SEARCH_ACCURACY):
            best, lowest, winner = points, value, start
        if lowest == 0:
            break
    best = _Locator(problem, FULL_ACCURACY).relocate(best)
    text = f"Start {winner} of {start} gave the best placing, and is kept."
    story = partial(_explain, problem, best, best, text)
    yield Step(best.ravel(), problem.value_at(best), story, iterations=0)
    return Claim("feasible", best.ravel())


def _spread_out(problem: PlaneLocation, locator: _Locator, random: "np.random.Generator") -> Array:
    """Draw sites, each with a chance in proportion to what it pays so far."""
    demand, points = problem.demand, list[Array]()
    costs = demand.weights
    for _ in range(problem.count):
        checkpoint()
        chances = costs if costs.any() else demand.weights
        points.append(locator.place(random.choice(len(demand), 1, p=chances / chances.sum())))
        paid = demand.costs(points[-1])
        costs = paid if len(points) == 1 else np.minimum(costs, paid)
    return np.array(points)


def _alternate(
    problem: PlaneLocation, locator: _Locator, points: Array, start: int, record: float
) -> Generator[Step, None, tuple[Array, float]]:
    value = problem.value_at(points)
    text = f"Start {start}: the facilities are put on random sites, far ones being likelier."
    story = partial(_explain, problem, points, points, text)
    yield Step(points.ravel(), value, story, iterations=0, is_best=value <= record)
    while True:
        before, points = points, locator.relocate(points)
        moved = int((points != before).any(axis=1).sum())
        previous, value = value, problem.value_at(points)
        if not moved:
            return points, value
        count = plural(moved, "facility moves", "facilities move")
        text = f"Start {start}: {count} to the best place for the sites served."
        story = partial(_explain, problem, before, points, text)
        yield Step(points.ravel(), value, story, is_best=value <= record)
        if value >= previous and (problem.allocate(points)[0] == problem.allocate(before)[0]).all():
            return points, value


def _explain(problem: PlaneLocation, before: Array, points: Array, text: str) -> Detail:
    served, lengths = problem.allocate(points)
    if before is not points:
        changes = int((served != problem.allocate(before)[0]).sum())
        count = plural(changes, "site changes", "sites change") if changes else "no site changes"
        text += f" Then {count} to a nearer facility."
    names = [f"F{k + 1}" for k in range(len(points))]
    table = service_table(names, points, served, problem.weights * lengths, problem.is_centre)
    moves = [Arrow(*pair, role="focus") for pair in zip(before, points, strict=True)]
    return Detail(f"{text} The objective is {show(problem.value_at(points))}.", moves, [table])
