"""The convex one-facility problems that the location methods meet on their way."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from optstudio.geometry.clipping import centre_of, clip
from optstudio.model.limits import checkpoint
from optstudio.model.location.demand import Demand
from optstudio.model.location.distances import L1, LINF, SQUARED, Gauge, Norm
from optstudio.model.location.polygons import Corner, Outline, allowed_boundary, is_forbidden
from optstudio.model.location.rational import MOST_EXACT_SITES
from optstudio.model.numbers import Array

FULL_ACCURACY = 1e-13
_MOST_CUTS = 500
_SORTED_AT_ONCE = 2000


def weighted_median(values: Array, weights: Array) -> tuple[float, float]:
    """The ends of the interval that minimises Σ w·|x − value|."""
    half = weights.sum() / 2
    slack, below = half * 1e-14, 0.0
    if len(values) > _SORTED_AT_ONCE:
        # A sample brackets the median, so that only the few values in between need sorting.
        stride = round(len(values) ** (1 / 3))
        order = np.argsort(values[::stride])
        shares = weights[::stride][order].cumsum() / weights[::stride].sum()
        margin = 3 / math.sqrt(len(order))
        low, high = values[::stride][order[np.searchsorted(shares, [0.5 - margin, 0.5 + margin])]]
        between, under = (
            np.flatnonzero((low <= values) & (values <= high)),
            (weights * (values < low)).sum(),
        )
        if under < half - slack and under + weights[between].sum() > half + slack:
            values, weights, below = values[between], weights[between], under
    order = np.argsort(values)
    # Wide floats keep the running sum's rounding below the slack, which decides ties.
    ordered, running = values[order], below + weights[order].cumsum(dtype=np.longdouble)
    first, last = np.searchsorted(running, [half - slack, half + slack], "right")
    return float(ordered[first]), float(ordered[last])


def lowest_point(
    demand: Demand, region: Sequence[Corner], level: float, accuracy: float = FULL_ACCURACY
) -> Corner | None:
    """The best point of a convex polygon or a segment, if its value is below `level`.

    This is the centre-of-gravity method: the subgradient at the centre cuts off at least 4/9 of
    the area, however narrow the valley and wherever the kinks are.
    """
    best = None
    for _ in range(_MOST_CUTS):
        if not region:
            break
        checkpoint()
        centre = centre_of(region)
        value, across, up = map(float, demand.cut(centre))
        if value < level:
            best, level = centre, value
        before, region = region, clip(region, (across, up), centre, level * (1 - accuracy) - value)
        if region == before:
            break
    return best


def best_place(
    demand: Demand, start: Array | None = None, accuracy: float = FULL_ACCURACY
) -> Array:
    """A free optimum, for any distance and either objective."""
    if not demand.is_centre and demand.distance == SQUARED:
        return demand.centroid
    if not demand.is_centre and demand.distance in (L1, LINF):
        return median_rectangle(demand)[0]
    if demand.is_centre and (between := _between_two(demand)) is not None:
        return between
    x = demand.centroid if start is None else start
    near = demand.seen_from(x)
    level = float(near.value((0.0, 0.0)))
    x = x + (lowest_point(near, near.square_around(level), level, accuracy) or 0.0)
    site = demand.nearest_site(x)
    return site if demand.value(site) <= demand.value(x) * (1 + 1e-15) else x


def median_axes(demand: Demand) -> tuple[Array, Array]:
    """Coordinates in which the distance is l1. For linf they are turned by 45°."""
    xs, ys = demand.xs, demand.ys
    return (xs, ys) if demand.distance == L1 else ((xs + ys) / 2, (ys - xs) / 2)


def from_median_axes(demand: Demand, u: float, v: float) -> Corner:
    return (u, v) if demand.distance == L1 else (u - v, u + v)


def median_rectangle(demand: Demand) -> Array:
    """The different corners of the optimal set of an l1 or linf sum."""
    (a, b), (c, d) = (weighted_median(axis, demand.weights) for axis in median_axes(demand))
    corners = dict.fromkeys([(a, c), (b, c), (b, d), (a, d)])
    return np.array([from_median_axes(demand, u, v) for u, v in corners])


def _between_two(demand: Demand) -> Array | None:
    """The centre, if two of a few sites settle it: it then divides their segment by weight."""
    if isinstance(demand.distance, Gauge) or len(demand) > 30:
        return None
    root = 1 / demand.distance.degree
    xs, ys, weights = demand.xs, demand.ys, demand.weights**root
    lengths = demand.distance(xs[:, None] - xs, ys[:, None] - ys) ** root
    radii = lengths / (1 / weights[:, None] + 1 / weights)
    i, j = divmod(int(radii.argmax()), len(demand))
    x = demand.site(i) + (demand.site(j) - demand.site(i)) * weights[j] / (weights[i] + weights[j])
    return x if demand.value(x) ** root <= radii[i, j] * (1 + FULL_ACCURACY) else None


def best_on_segment(demand: Demand, ends: Array, level: float = math.inf) -> Array | None:
    """The best point of the segment, if its value is below `level`."""
    points = [(float(demand.value(end)), end) for end in ends]
    value, x = min(points, key=lambda pair: pair[0])
    inner = lowest_point(demand, ends.tolist(), min(level, value * (1 - FULL_ACCURACY)))
    if inner is None:
        return x if value < level else None
    # Repeated halving drifts off the line by a few roundings, perhaps into the region.
    (a, b), x = ends[1] - ends[0], np.array(inner)
    normal = np.array([-b, a]) / (math.hypot(a, b) or 1)
    return x - normal * (normal @ (x - ends[0]))


def best_allowed_place(
    demand: Demand, forbidden: tuple[Outline, ...], start: Array, accuracy: float
) -> Array:
    x = best_place(demand, start, accuracy)
    if is_forbidden(forbidden, x):
        pieces, level = allowed_boundary(forbidden), math.inf
        for ends in pieces[np.argsort(abs(pieces.mean(axis=1) - x).sum(axis=1))]:
            if (better := best_on_segment(demand, ends, level)) is not None:
                x, level = better, float(demand.value(better))
    return x


def tidied(demand: Demand, x: Array, forbidden: tuple[Outline, ...] = ()) -> Array:
    """The simple fractions that x is within rounding of, if they are no worse and allowed.

    They stay fractions where the objective is rational and the problem small.
    """
    if len(demand) > MOST_EXACT_SITES:
        return x
    reach = 1e-6 * max(np.ptp(demand.xs), np.ptp(demand.ys))
    ceiling = demand.value(x) * (1 + FULL_ACCURACY)

    def suits(point: list[Fraction]) -> bool:
        rounded = np.array(point, dtype=float)
        is_good = abs(rounded - x).max() <= reach and demand.value(rounded) <= ceiling
        return bool(is_good) and not is_forbidden(forbidden, rounded)

    is_rational = not isinstance(demand.distance, Norm)
    for most in (100, 10_000) if is_rational else (100,):
        simple = [Fraction(value).limit_denominator(most) for value in x.tolist()]
        if suits(simple):
            return np.array(simple, dtype=object if is_rational else float)
    return x
