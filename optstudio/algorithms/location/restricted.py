"""One facility outside forbidden polygons."""

import math
from functools import partial

import numpy as np

from optstudio.algorithms.location.requirements import anywhere, on_the_plane, one_facility
from optstudio.algorithms.location.subproblems import best_on_segment, best_place, tidied
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Curve, Mark, Point
from optstudio.geometry.location_marks import level_set
from optstudio.model.claim import Claim
from optstudio.model.location.demand import Demand
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import allowed_boundary, is_forbidden
from optstudio.model.numbers import Array, plural, show, show_list, show_point

_TIE = 1e-10
_GROWTH = (0.15, 0.5)  # the shares of the way at which the growing level set is shown


@method(
    "restricted",
    "Forbidden regions",
    "Location",
    description="Solves the problem without the regions first. If that optimum is forbidden, its"
    " level set grows until it touches an edge that no region covers.",
    formula="z* = min{z : L≤(z) meets the allowed boundary}",
    rate="One convex search along each piece of the boundary.",
    requires=(
        on_the_plane,
        anywhere,
        one_facility,
        lambda problem: None if problem.forbidden else "needs a forbidden region",
    ),
    rank=lambda problem: 10,
)
def restricted(problem: PlaneLocation) -> Run:
    demand = problem.demand
    free = tidied(demand, best_place(demand))
    centre = free.astype(float)
    lowest, is_closed = float(demand.value(centre)), is_forbidden(problem.forbidden, centre)
    story = partial(_explain_free, centre, lowest, is_closed)
    yield Step(centre, lowest, story, iterations=0, is_best=not is_closed)
    if not is_closed:
        return Claim("optimal", free)

    pieces, level, touches = allowed_boundary(problem.forbidden), math.inf, []
    for ends in pieces[np.argsort(abs(pieces.mean(axis=1) - centre).sum(axis=1), kind="stable")]:
        yield None
        if (point := best_on_segment(demand, ends, level * (1 + _TIE) + math.ulp(0))) is not None:
            touches.append((float(demand.value(point)), point))
            level = min(level, touches[-1][0])
    touches.sort(key=lambda touch: touch[0])
    ties = [tidied(demand, p, problem.forbidden) for z, p in touches if z <= level * (1 + _TIE)]

    levels = [lowest + share * (level - lowest) for share in _GROWTH if level > lowest * (1 + _TIE)]
    for count in range(1, len(levels) + 1):
        story = partial(_explain_growth, demand, pieces, levels[:count])
        yield Step(centre, lowest, story, iterations=0, is_best=False)
    yield Step(
        ties[0].astype(float),
        level,
        partial(_explain_touch, demand, pieces, levels, level, lowest, ties),
    )
    return Claim("optimal", ties[0])


def _explain_free(x: Array, value: float, is_closed: bool) -> Detail:
    text = f"Without the regions, {show_point(x)} is optimal, with {show(value)}. "
    if not is_closed:
        return Detail(f"{text}That place is allowed, so the regions do not matter.")
    text += "That place is forbidden. As f is convex, a best allowed place lies on the boundary."
    return Detail(text, [Point(x, "cross", 14, role="bad", label="free optimum")])


def _boundary(pieces: Array) -> Mark:
    lifted = np.concatenate([pieces, np.full((len(pieces), 1, 2), np.nan)], axis=1)
    return Curve(lifted.reshape(-1, 2), role="focus", bold=True)


def _explain_growth(demand: Demand, pieces: Array, levels: list[float]) -> Detail:
    return Detail(
        f"The level set grows to f ≤ {show(levels[-1])}, and is still wholly forbidden: it meets"
        f" none of the {plural(len(pieces), 'piece')} of edge that no region covers.",
        [_boundary(pieces), level_set(demand, levels, "model")],
    )


def _explain_touch(
    demand: Demand,
    pieces: Array,
    levels: list[float],
    level: float,
    lowest: float,
    ties: list[Array],
) -> Detail:
    places = {show_point(point): point for point in ties}
    price = f"The regions cost {show(level - lowest)}." if levels else "The regions cost nothing."
    return Detail(
        f"At f = {show(level)} the level set first touches the allowed boundary, in"
        f" {show_list(places)}. {price}",
        [
            _boundary(pieces),
            level_set(demand, [*levels, level], "model"),
            *(Point(point, "ring", 15, role="good") for point in places.values()),
        ],
    )
