"""One facility: subgradients must leave no allowed point with a lower value.

Each subgradient g at p gives the bound f(y) ≥ f(p) + g·(y − p), so a lower value is possible
only on one side of a line. The check cuts away the other side until nothing is left. It takes
nothing from the method but the point.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.display.marks import Mark
from optstudio.geometry.clipping import centre_of, clip
from optstudio.geometry.location_marks import (
    ball_marks,
    describe_set,
    holding,
    level_set,
    optimal_set,
    set_marks,
)
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import Norm
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import Corner, allowed_boundary, boxes_overlap, is_forbidden
from optstudio.model.location.rational import MOST_EXACT_SITES, rationals
from optstudio.model.numbers import Array, Number, is_exact, plural, show, show_list, show_point

_TOLERANCE = 1e-9
# Far from the origin, floats lie too far apart for the usual tolerance.
_WIDEST_TOLERANCE = 1e-7
_MOST_CUTS = 400
_MOST_SITES_FOR_THE_SET = 50_000


@dataclass
class _Search:
    """Looks for a value below `level`. The claimed point is the origin."""

    demand: Demand
    level: Any
    nudge: Any  # cuts are first tried this share of the way from the origin to the open part
    most: int = _MOST_CUTS
    cuts: list[tuple[Corner, Corner, Any]] = field(default_factory=list)

    def lower_point(self, region: Sequence[Corner]) -> Corner | None:
        """None proves that the convex region has none. Raises TimeoutError if that stays open."""
        for cut in self.cuts[-40:]:
            region = clip(region, *cut)
        is_near = True
        for _ in range(self.most):
            if not region:
                return None
            checkpoint()
            # Rounding the centre keeps fractions from growing with every cut.
            x, y = (type(self.nudge)(float(each)) for each in centre_of(region))
            share = 0 if not self.cuts else self.nudge if is_near and len(region) > 2 else 1
            probe = (share * x, share * y)
            value, across, up = self.demand.cut(probe)
            if value < self.level:
                return probe
            self.cuts.append(((across, up), probe, self.level - value))
            region = clip(region, *self.cuts[-1])
            # A near cut that spares the centre is not worth trying again.
            is_near &= not share or value + (1 - share) * (across * x + up * y) >= self.level
        raise TimeoutError


@checks(lambda problem: isinstance(problem, PlaneLocation) and problem.is_single)
def check_single(problem: PlaneLocation, claim: Claim) -> Verdict:
    if (
        claim.x is None
        or claim.x.shape != (2,)
        or not np.isfinite(x := claim.x.astype(float)).all()
    ):
        return unconfirmed(claim, "it names no place, though every such problem has an optimum")
    if is_forbidden(problem.forbidden, x):
        return unconfirmed(claim, "the place lies inside a forbidden region")
    value = problem.demand.value(x) if problem.weights.any() else 0.0
    if value == 0:
        proof = "No cost is negative, so nothing is lower than 0."
        return _optimal(problem, claim.x, Fraction(0), proof, {"checked": "no cost"})
    if not np.isfinite(value):
        return unconfirmed(claim, "the objective overflows there")
    if is_exact(claim.x) and (verdict := _exact_verdict(problem, claim.x)):
        return verdict
    try:
        return _rounded_verdict(problem, claim, x, float(value))
    except TimeoutError:
        return unconfirmed(claim, "the subgradients give no close lower bound", value)


def _exact_verdict(problem: PlaneLocation, x: Array) -> Verdict | None:
    """A proof without any tolerance that x is a free optimum, if one is found quickly."""
    if isinstance(problem.distance, Norm) or len(problem.demand) > MOST_EXACT_SITES:
        return None
    demand = problem.demand.in_fractions().seen_from(x)
    value = demand.value((0, 0))
    rough = problem.demand.seen_from(x.astype(float)).square_around(float(value))
    reach = rationals(np.ceil(np.abs(rough).max(keepdims=True)))[0, 0]
    square = [(reach * i, reach * j) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    search = _Search(demand, value, Fraction(1, 2**40), most=8)
    if demand.is_centre:
        for index in np.flatnonzero(demand.costs((0, 0)) == value):
            search.cuts.append((demand.part([index]).cut((0, 0))[1:], (0, 0), 0))
    try:
        if search.lower_point(square) is not None:
            return None
    except TimeoutError:
        return None
    certificate = {"checked": "subgradients", "cuts": len(search.cuts), "bound": value, "gap": 0}
    return _optimal(problem, x, value, _free_proof(len(search.cuts), "0"), certificate)


def _rounded_verdict(problem: PlaneLocation, claim: Claim, x: Array, value: float) -> Verdict:
    demand = problem.demand.seen_from(x)
    square = demand.square_around(value)
    coarseness = 1e-15 * np.abs(x).max() / np.abs(square).max()
    gap = value * float(min(_TOLERANCE + coarseness, _WIDEST_TOLERANCE))
    search = _Search(demand, value - gap, _TOLERANCE / 100)
    lower = search.lower_point(square)
    proof = _free_proof(len(search.cuts), "0 up to rounding")
    is_held = lower is not None and is_forbidden(problem.forbidden, x + lower, slack=0)
    if is_held:
        # The way from that lower point to any allowed lower point would cross the boundary.
        pieces = (allowed_boundary(problem.forbidden) - x).tolist()
        lower = next(filter(None, map(search.lower_point, pieces)), None)
        proof = (
            "A forbidden point is cheaper, so by convexity the best allowed point lies on the"
            f" boundary. Subgradients rule out a lower value on all {len(pieces)} pieces of it."
        )
    if lower is not None:
        reason = f"the objective is only {show(demand.value(lower), 12)} at {show_point(x + lower)}"
        return unconfirmed(claim, reason, value)
    checked = "subgradients on the allowed boundary" if is_held else "subgradients"
    certificate = {"checked": checked, "cuts": len(search.cuts), "bound": value - gap, "gap": gap}
    return _optimal(problem, x, value, proof, certificate, is_held)


def _free_proof(cuts: int, zero: str) -> str:
    if cuts == 1:
        return f"The objective is convex, and a subgradient here is {zero}, so no point is lower."
    return (
        f"The objective is convex, and the tangent planes of {plural(cuts, 'subgradient')} around"
        " this point leave no place for a lower value."
    )


def _optimal(
    problem: PlaneLocation,
    x: Array,
    value: Number,
    proof: str,
    certificate: dict[str, Any],
    is_held: bool = False,
) -> Verdict:
    demand, marks = problem.demand, list[Mark]()
    message = f"The {problem.goal} is least at {show_point(x)}, where it is {show(value)}."
    if value and problem.is_centre:
        marks += ball_marks(demand, x)
        proof += f" The ball is held by {show_list(map(problem.demand_name, holding(demand, x)))}."
    if is_held:
        marks.append(level_set(demand, [float(value)], "good"))
    elif value and len(demand) <= _MOST_SITES_FOR_THE_SET:
        corners = optimal_set(demand, x)
        if len(corners) > 1:
            is_cut = any(boxes_overlap(corners, outline) for outline in problem.forbidden)
            marks += set_marks(corners, "muted" if is_cut else "good")
            proof += f" Every {'allowed ' * is_cut}point of {describe_set(corners)} is optimal."
            certificate["free optimal set" if is_cut else "optimal set"] = corners
    return Verdict("optimal", message, x, value, certificate=certificate, proof=proof, marks=marks)
