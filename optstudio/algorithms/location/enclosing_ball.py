"""The smallest enclosing ball, grown site by site in the manner of Elzinga and Hearn."""

from functools import partial

from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY
from optstudio.algorithms.location.subproblems import best_place, tidied
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Curve, Point, Role
from optstudio.geometry.location_marks import ball_marks, holding
from optstudio.model.claim import Claim
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, show, show_list, show_point


@method(
    "enclosing-ball",
    "Enclosing ball",
    "Location",
    description="Finds the smallest ball around a few sites, and adds the site that lies furthest"
    " outside, until none does. At most three sites hold the last ball.",
    formula="min r with wₘ d(Aₘ, x) ≤ r for all m",
    rate="Finite; seldom more than ten steps, each linear in the number of sites.",
    requires=(*ONE_FREE_FACILITY, lambda p: None if p.is_centre else "needs the objective max"),
    rank=lambda problem: 10,
)
def enclosing_ball(problem: PlaneLocation) -> Run:
    demand = problem.demand
    enclosed: tuple[int, ...] = (int(demand.weights.argmax()),)
    x = demand.site(enclosed[0])
    while True:
        costs = demand.costs(x)
        radius, furthest = float(costs[list(enclosed)].max()), int(costs.argmax())
        value = float(costs[furthest])
        outside = None if value <= radius * (1 + 1e-13) else furthest
        story = partial(_explain, problem, x, enclosed, outside)
        yield Step(x, value, story, {"gap": value - radius}, int(len(enclosed) > 1))
        if outside is None:
            return Claim("optimal", tidied(demand, x))
        # Sites are never dropped: with a flat-sided ball, that could lead round in a circle.
        enclosed = (*enclosed, outside)
        few = demand.part(list(enclosed))
        x = tidied(few, best_place(few)).astype(float)


def _explain(
    problem: PlaneLocation, x: Array, enclosed: tuple[int, ...], outside: int | None
) -> Detail:
    demand, few = problem.demand, problem.demand.part(list(enclosed))
    names, held = [problem.demand_name(k) for k in enclosed], holding(few, x)
    if len(enclosed) == 1:
        text = f"Start with a ball of radius 0 at {names[0]}."
    else:
        text = (
            f"With {names[-1]} added, the smallest ball has the centre {show_point(x)} and the"
            f" weighted radius {show(few.value(x))}."
            f" It is held by {show_list(names[k] for k in held)}."
        )
    marks, listed = ball_marks(few, x), list(enclosed)
    highlights: dict[tuple[int, int], Role] = {(int(k), 2): "model" for k in held}
    if outside is None:
        text += " No site lies outside, so it is optimal."
    else:
        site, name = demand.site(outside), problem.demand_name(outside)
        text += f" {name} lies furthest outside, at {show(demand.value(x))}."
        marks += [Curve([x, site], role="bad", dashed=True), Point(site, "ring", 17, role="bad")]
        highlights[len(listed), 2] = "bad"
        listed, names = [*listed, outside], [*names, name]
    part = demand.part(listed)
    rows: list[list[Cell]] = [
        [w, d, w * d] for w, d in zip(part.weights, part.distances(x), strict=True)
    ]
    return Detail(text, marks, [Table("", ["weight", "distance", "cost"], rows, names, highlights)])
