"""How much worse than the optimum a place of the user's choice is."""

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Mark, Role, Segments
from optstudio.geometry.location_marks import MOST_LINKS, holding, level_set
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import is_forbidden
from optstudio.model.numbers import Array, show, show_point

_MOST_ROWS = 200


def _snap(problem: PlaneLocation, x: Array, near: Array) -> Array:
    """Onto a site or a candidate, if one is near."""
    places = np.concatenate([problem.candidates.points, problem.sites.points])
    gaps = (abs(places - x) / near).max(axis=1)
    return places[gaps.argmin()] if gaps.min() <= 1 and len(places) <= MOST_LINKS else x


@analysis(
    "trial-facility",
    "Trial facility",
    help="Drag the probe, and read how much worse than the optimum that place is.",
    applies=lambda p: isinstance(p, PlaneLocation) and p.count == 1 and not p.is_line,
    probe=_snap,
    order=10,
)
def trial_facility(problem: PlaneLocation, inquiry: Inquiry) -> Detail:
    demand, result = problem.demand, inquiry.result
    x = demand.centroid if inquiry.probe is None else inquiry.probe
    value, marks = problem.value_at(x), list[Mark]()
    text = f"A facility at {show_point(x)} costs {show(value)}."
    best = result.verdict.x if result is not None and result.status == "optimal" else None
    if best is not None:
        text += " " + _comparison(value, problem.value_at(best))
    if is_forbidden(problem.forbidden, x):
        text += " But this place is forbidden."
    elif len(problem.candidates) and not (problem.candidates.points == x).all(axis=1).any():
        text += " But this place is no candidate."
    if value and (best is None or value > problem.value_at(best) * (1 + 1e-9)):
        marks.append(level_set(demand, [value], "focus"))
        text += " Every place inside the curve through the probe is cheaper."
    paying = demand.sites[holding(demand, x)] if problem.is_centre else demand.sites
    if len(paying) <= MOST_LINKS:
        marks.append(Segments(paying, 0 * paying + x, role="focus", dashed=True))
    return Detail(text, marks, [_table(problem, x, best)])


def _comparison(value: float, optimum: float) -> str:
    excess = value - optimum
    if abs(excess) <= 1e-9 * optimum:
        return "That is the optimal value. Drag the probe to try another place."
    share = f", or {show(100 * abs(excess) / optimum, 3)} %," if optimum else ""
    side = "more" if excess > 0 else "less"
    return f"That is {show(abs(excess), 4)}{share} {side} than the optimum, {show(optimum)}."


def _table(problem: PlaneLocation, x: Array, best: Array | None) -> Table:
    """The sites that pay most come first."""
    lengths = problem.allocate(x)[1]
    costs = problem.weights * lengths
    columns = {"weight": problem.weights, "distance": lengths, "cost": costs}
    if best is not None:
        columns["at the optimum"] = problem.weights * problem.allocate(best)[1]
    listed = np.argsort(-costs, kind="stable")[:_MOST_ROWS].tolist()
    rows: list[list[Cell]] = [[column[k] for column in columns.values()] for k in listed]
    names, keys = (list(map(each, listed)) for each in (problem.sites.name, problem.sites.key))
    worst: dict[tuple[int, int], Role] = {(0, 2): "focus"} if problem.is_centre else {}
    return Table("", list(columns), rows, names, worst, row_keys=keys)
