"""The l1 and linf median: one weighted median for each coordinate."""

from functools import partial

import numpy as np

from optstudio.algorithms.location import subproblems
from optstudio.algorithms.location.requirements import ONE_FREE_FACILITY, measured_by, median
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Curve, Line, Mark, Role
from optstudio.geometry.location_marks import describe_set, set_marks
from optstudio.model.claim import Claim
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import L1, LINF
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, show, show_point

Interval = tuple[float, float]
_ROWS_AROUND = 25


@method(
    "weighted-median",
    "Weighted median",
    "Location",
    description="The l1 sum falls apart into one problem for each coordinate, and each is solved"
    " where the running weight reaches half of the total. Turning the plane by 45° makes linf l1.",
    formula="m* = min{m : w₁ + … + wₘ ≥ ½ Σ w}, with the sites sorted by one coordinate",
    rate="Exact. It sorts only the sites near the median.",
    requires=(*ONE_FREE_FACILITY, median, measured_by("l1 or linf", lambda d: d in (L1, LINF))),
    rank=lambda problem: 5,
)
def weighted_median(problem: PlaneLocation) -> Run:
    demand, x = problem.demand, problem.demand.centroid
    yield Step(x, demand.value(x), partial(_explain_start, demand), iterations=0)
    axes = subproblems.median_axes(demand)
    place, intervals = [float(demand.weights @ axis) / demand.total for axis in axes], []
    for axis, values in enumerate(axes):
        intervals.append(subproblems.weighted_median(values, demand.weights))
        place[axis] = intervals[-1][0]
        x = np.array(subproblems.from_median_axes(demand, *place))
        yield Step(x, demand.value(x), partial(_explain, demand, tuple(intervals)))
    site = demand.nearest_site(x)
    # Turning there and back may have rounded a site, which a huge weight would feel.
    return Claim("optimal", subproblems.tidied(demand, min(site, x, key=demand.value)))


def _explain_start(demand: Demand) -> Detail:
    turning = "With u = (x + y)/2 and v = (y − x)/2, the linf distance is |Δu| + |Δv|. "
    first, second = _names(demand)
    return Detail(
        f"{turning * (demand.distance == LINF)}The sum splits into a part in {first} and a part in"
        f" {second}, so each can be chosen alone. The total weight is {show(demand.total)}: look"
        f" for the place where the running weight reaches {show(demand.total / 2)}. Until then"
        " the facility waits at the centroid."
    )


def _names(demand: Demand) -> tuple[str, str]:
    return ("x", "y") if demand.distance == L1 else ("u", "v")


def _explain(demand: Demand, intervals: tuple[Interval, ...]) -> Detail:
    axis, half = len(intervals) - 1, demand.total / 2
    name, (low, high) = _names(demand)[axis], intervals[axis]
    values, groups = np.unique(subproblems.median_axes(demand)[axis], return_inverse=True)
    weights = np.bincount(groups, demand.weights)
    running, row = weights.cumsum(), int(np.searchsorted(values, low))
    text = (
        f"Sorted by {name}, the running weight reaches {show(running[row])} at {name} = {show(low)}"
    )
    if low < high:
        text += (
            f". That is exactly half, so every {name} from {show(low)} to {show(high)} is optimal."
        )
    else:
        text += f", and so passes half of the total, {show(half)}. Only this {name} is optimal."
    marks = _lines(demand, intervals)
    if axis:
        corners = subproblems.median_rectangle(demand)
        found = describe_set(corners) if len(corners) > 1 else f"the point {show_point(corners[0])}"
        text += f" Together the two coordinates give {found}."
        marks += set_marks(corners)
    shown = range(max(row - _ROWS_AROUND, 0), min(row + _ROWS_AROUND, len(values)))
    rows = [[values[k], weights[k], running[k], 2 * (running[k] - half)] for k in shown]
    highlights: dict[tuple[int, int], Role] = {(row - shown[0], c): "focus" for c in range(4)}
    table = Table("", [name, "weight", "running", "slope"], rows, highlights=highlights)
    return Detail(text, marks, [table], [_staircase(name, values, running)])


def _lines(demand: Demand, intervals: tuple[Interval, ...]) -> list[Mark]:
    normals = [(1, 0), (0, 1)] if demand.distance == L1 else [(0.5, 0.5), (-0.5, 0.5)]
    return [
        Line(
            normal,
            end,
            role="focus" if ends is intervals[-1] else "model",
            label=f"{name} = {show(end)}",
        )
        for name, normal, ends in zip(_names(demand), normals, intervals, strict=False)
        for end in sorted(set(ends))
    ]


def _staircase(name: str, values: Array, running: Array) -> Chart:
    picked = np.unique(np.linspace(0, len(values) - 1, 60).astype(int))
    heights = np.concatenate([[0], np.repeat(running[picked], 2)[:-1]])
    stairs = Curve(np.column_stack([np.repeat(values[picked], 2), heights]), role="path")
    half = Line((0, 1), running[-1] / 2, role="focus", dashed=True, label="half")
    return Chart("Running weight", [stairs, half], name)
