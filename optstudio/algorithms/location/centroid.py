"""The sum of squared distances is least at the centre of gravity."""

from functools import partial

from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY, measured_by, median
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Arrow, Mark
from optstudio.model.claim import Claim
from optstudio.model.location.distances import SQUARED
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.rational import MOST_EXACT_SITES
from optstudio.model.numbers import Array, show, show_point


@method(
    "centroid",
    "Centroid",
    "Location",
    description="Setting the gradient of the squared distances to zero gives the weighted mean.",
    formula="x* = Σ wₘ Aₘ / Σ wₘ",
    rate="Exact, in one step.",
    requires=(*ONE_FREE_FACILITY, median, measured_by("l2^2", lambda d: d == SQUARED)),
    rank=lambda problem: 10,
)
def centroid(problem: PlaneLocation) -> Run:
    demand, start = problem.demand, problem.demand.site(0)
    yield Step(start, demand.value(start), partial(_explain_start, problem), iterations=0)
    x = demand.centroid
    yield Step(x, demand.value(x), partial(_explain, problem))
    if len(demand) <= MOST_EXACT_SITES:
        exact = demand.in_fractions()
        x = exact.weights @ exact.sites / exact.weights.sum()
    return Claim("optimal", x)


def _springs(problem: PlaneLocation, x: Array) -> list[Mark]:
    demand = problem.demand
    if len(demand) > MOST_EXACT_SITES:
        return []
    pulls = demand.weights[:, None] * (demand.sites - x) / demand.total
    return [Arrow(x, x + pull, role="focus") for pull in pulls]


def _explain_start(problem: PlaneLocation) -> Detail:
    return Detail(
        "Each site pulls like a spring, with its weight times its distance. At"
        f" {problem.demand_name(0)} the pulls, divided by the total weight, add up to the way to"
        " the optimum.",
        _springs(problem, problem.demand.site(0)),
    )


def _explain(problem: PlaneLocation) -> Detail:
    demand = problem.demand
    moments = demand.weights @ demand.sites
    listed = range(len(demand) if len(demand) <= MOST_EXACT_SITES else 0)
    rows: list[list[Cell]] = [
        [demand.weights[k], *demand.weights[k] * demand.site(k)] for k in listed
    ]
    table = Table(
        "",
        ["w", "w·x", "w·y"],
        [*rows, [demand.total, *moments]],
        [*map(problem.demand_name, listed), "Σ"],
        rules_below=tuple(listed[-1:]),
    )
    return Detail(
        f"The weighted coordinates add up to {show_point(moments)}. Dividing by the total weight"
        f" {show(demand.total)} gives {show_point(demand.centroid)}, where the pulls cancel.",
        _springs(problem, demand.centroid),
        [table],
    )
