"""What the rules know about an expression, and the arithmetic of its range."""

import math
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from optstudio.model.numbers import ZERO, Number

Interval: TypeAlias = tuple[Number, Number]
EVERYTHING: Interval = (-math.inf, math.inf)
BEYOND_QUADRATIC = 3
_HUGE = 1e300


class Shape(NamedTuple):
    """Facts that hold at all points of the box where the expression is defined.

    `convex` and `concave` each include that those points form a convex set. False means only
    that there is no proof.
    """

    convex: bool
    concave: bool
    low: Number
    high: Number
    rule: str = ""
    degree: int = BEYOND_QUADRATIC

    @property
    def affine(self) -> bool:
        return self.convex and self.concave

    @property
    def known(self) -> bool:
        return self.convex or self.concave

    @property
    def range(self) -> Interval:
        return self.low, self.high

    @property
    def name(self) -> str:
        if self.affine:
            return "affine"
        return "convex" if self.convex else "concave" if self.concave else "unknown"


def hull(values: Iterable[Number]) -> Interval:
    """The interval around the values, widened where they have overflowed."""
    ends = list(values)
    if any(end != end for end in ends):
        return EVERYTHING
    return _widened(min(ends), max(ends))


def _widened(low: Number, high: Number) -> Interval:
    return (
        -math.inf if low < -_HUGE else min(low, _HUGE),
        math.inf if high > _HUGE else max(high, -_HUGE),
    )


def weighted_range(parts: Iterable[tuple[Number, Shape]], offset: Number) -> Interval:
    """Exact where the ends are, since the sign of a difference decides many rules."""
    low = high = offset
    for weight, shape in parts:
        least, most = shape.range if weight > 0 else (shape.high, shape.low)
        low, high = _plus(low, weight, least, -math.inf), _plus(high, weight, most, math.inf)
        if isinstance(low, float) and isinstance(high, float) and -low == high == math.inf:
            break
    return low, high


def _plus(total: Number, weight: Number, end: Number, far: float) -> Number:
    if (isinstance(total, float) and total == far) or not abs(float(weight) * float(end)) < _HUGE:
        return far
    return total + weight * end if end else total


def product_range(left: Interval, right: Interval) -> Interval:
    return hull(float(a) * float(b) if a and b else ZERO for a in left for b in right)


def size_range(low: Number, high: Number) -> Interval:
    """The range of the absolute value."""
    return max(low, -high, ZERO), max(-low, high)
