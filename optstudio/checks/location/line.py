"""A line: a lower bound that holds for every direction, although the problem is not convex.

Give the sites forces t that sum to 0, with |t| ≤ w each for a sum, or Σ|t|/w ≤ 1 for a maximum.
With g = Σ t·A, every line with the normal n costs at least |g·n|. Several such g span a polygon,
and its nearest edge bounds all directions at once. Least squares need only the second moments.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.geometry.location_marks import line_marks
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.location.distances import Vertical
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import edges, hull
from optstudio.model.numbers import Array, show

_TOLERANCE = 1e-9


@checks(lambda problem: isinstance(problem, PlaneLocation) and problem.is_line)
def check_line(problem: PlaneLocation, claim: Claim) -> Verdict:
    x = claim.x
    if x is None or len(x) != len(problem.variables) or not math.isfinite(problem.value_at(x)):
        return unconfirmed(claim, "it names no line")
    demand, degree, value = problem.demand, problem.distance.degree, problem.value_at(x)
    normal, offset = problem.line_of(x)
    is_vertical = isinstance(problem.distance, Vertical)
    sites = demand.sites - demand.site(int(demand.weights.argmax()))
    if degree == 2 and not problem.is_centre:
        bound, checked = _least_squares(sites, demand.weights, normal, is_vertical), "moments"
        proof = "The second moments of the sites allow no smaller sum of squares."
    else:
        weights = demand.weights ** (1 / degree)
        moments = _moments(sites, weights, problem.is_centre, claim.evidence.get("forces", ()))
        bound = (_height if is_vertical else _inner_radius)(moments) ** degree
        checked = "balanced forces"
        proof = "Balanced forces on the sites show that no line, in any direction, costs less."
    # What rounding the sites does to their distances. The claimed slope must not widen this.
    steepness = min(abs(normal[0]), np.ptp(demand.ys) / (np.ptp(demand.xs) or math.inf) * 10)
    sizes = abs(demand.sites) @ (steepness, 1) if is_vertical else abs(demand.sites).sum(axis=1)
    noise = demand.combine(demand.weights * (2e-15 * sizes) ** degree) ** (1 / degree)
    is_proved = value ** (1 / degree) * (1 - _TOLERANCE) <= bound ** (1 / degree) + noise
    if not is_proved and claim.outcome == "optimal":
        return unconfirmed(claim, f"the lower bound is only {show(bound, 12)}", value)
    return Verdict(
        "optimal" if is_proved else "feasible",
        f"For the line {problem.equation(x)}, the {problem.goal} is {show(value)}.",
        x,
        value,
        certificate={"checked": checked, "bound": bound, "gap": max(value - bound, 0.0)},
        proof=proof if is_proved else "A better line may exist.",
        marks=line_marks(problem, normal, offset, "good")[-1:],
    )


def _least_squares(sites: Array, weights: Array, normal: Array, is_vertical: bool) -> float:
    """From moments along and across the claimed line, where little cancels."""
    centred = sites - weights @ sites / weights.sum()
    across, along = centred @ normal, centred @ ((1, 0) if is_vertical else (normal[1], -normal[0]))
    low, mixed, high = weights @ across**2, weights @ (across * along), weights @ along**2
    if is_vertical:
        rest = across - along * (mixed / high if high else 0)
        return float(weights @ rest**2)
    largest = (low + high) / 2 + math.hypot((high - low) / 2, mixed)
    least = low * (high / largest) - mixed * (mixed / largest) if largest else 0.0
    return float(max(least - 1e-14 * low, 0))


def _moments(
    sites: Array, weights: Array, is_centre: bool, forces: Sequence[Callable[[], Array]]
) -> Array:
    """±g for each set of forces, after shrinking the forces until they meet the conditions."""
    moments = []
    for make in forces:
        checkpoint()
        given = np.clip(np.nan_to_num(make()), -weights, weights)
        pushes, pulls = np.maximum(given, 0), np.maximum(-given, 0)
        if strength := min(pushes.sum(), pulls.sum()):
            balanced = strength * (pushes / pushes.sum() - pulls / pulls.sum())
            balanced /= (abs(balanced) / weights).sum() if is_centre else 1
            moments += [balanced @ sites, -balanced @ sites]
    return np.array(moments).reshape(-1, 2)


def _height(moments: Array) -> float:
    """How far up the y-axis their hull reaches."""
    (x, y), (u, v) = moments[moments[:, 0] < 0].T[:, :, None], moments[moments[:, 0] > 0].T
    crossings = (y * u - v * x) / (u - x)
    return float(max(crossings.max(initial=0), moments[moments[:, 0] == 0, 1].max(initial=0)))


def _inner_radius(moments: Array) -> float:
    """The radius of a disc around the origin that lies within their hull."""
    corners = hull([(x, y) for x, y in moments.tolist()])
    if len(corners) < 3:
        return 0.0
    # The way along the edge is taken first, since the corners themselves may be nearly parallel.
    return max(
        0.0,
        min(
            (p[0] * (q[1] - p[1]) - p[1] * (q[0] - p[0])) / math.dist(p, q)
            for p, q in edges(corners)
        ),
    )
