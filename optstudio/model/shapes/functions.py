"""Each function's curvature, monotonicity and range on an interval, and the rule of composition."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from optstudio.model.numbers import Number
from optstudio.model.shapes.shape import EVERYTHING, Interval, Shape, hull, size_range


class Outer(NamedTuple):
    """A function of one argument, on the interval that this argument covers."""

    bend: int  # 1 convex, -1 concave, 0 neither
    slope: int  # 1 increasing, -1 decreasing, 0 neither
    range: Interval
    domain: Interval = EVERYTHING


def compose(outer: Outer, inner: Shape) -> Shape:
    """h(g) bends as h does if g is affine, or if h carries g's bend over by its monotonicity."""
    agrees = inner.convex if outer.bend * outer.slope > 0 else inner.concave
    keeps_bend = inner.affine or (outer.slope != 0 and agrees)
    convex_domain = (inner.low >= outer.domain[0] or inner.concave) and (
        inner.high <= outer.domain[1] or inner.convex
    )
    if not (outer.bend and keeps_bend and convex_domain):
        return Shape(False, False, *outer.range)
    bend = "convex" if outer.bend > 0 else "concave"
    way = "" if inner.affine else "increasing " if outer.slope > 0 else "decreasing "
    article = "an" if inner.affine else "a"
    rule = f"{way}{bend} function of {article} {inner.name} one"
    return Shape(outer.bend > 0, outer.bend < 0, *outer.range, rule)


def _side(low: Number, high: Number) -> int:
    return 1 if low >= 0 else -1 if high <= 0 else 0


def _image(
    function: Callable[[float], float], ends: Sequence[Number], odd: bool = False
) -> Interval:
    def value(end: float) -> float:
        try:
            return function(end)
        except (OverflowError, ZeroDivisionError):
            return math.copysign(math.inf, end) if odd else math.inf

    return hull(value(float(end)) for end in ends)


def _wave(low: Number, high: Number, phase: float) -> Outer:
    """sin(u + phase), which keeps its bend within each half period."""
    if not (low > -1e6 and high < 1e6):
        return Outer(0, 0, (-1.0, 1.0))

    def parity(shift: float) -> int:
        first, last = ((end + phase + shift) / math.pi for end in (low, high))
        half = math.floor(first + 1e-14)
        return 0 if last > half + 1 + 1e-14 else -1 if half % 2 else 1

    sign, slope = parity(0.0), parity(math.pi / 2)
    if slope:
        return Outer(-sign, slope, _image(math.cos if phase else math.sin, (low, high)))
    return Outer(-sign, 0, (0.0 if sign > 0 else -1.0, 0.0 if sign < 0 else 1.0))


def named(function: str, low: Number, high: Number) -> Outer:
    side = _side(low, high)
    match function:
        case "abs":
            return Outer(1, side, size_range(low, high))
        case "cosh":
            return Outer(1, side, _image(math.cosh, size_range(low, high)))
        case "exp":
            return exponential(math.e, low, high)
        case "sqrt":
            return power(0.5, low, high)
        case "log" | "log10":
            log = getattr(math, function)
            ends = _image(lambda u: log(u) if u > 0 else -math.inf, (low, high))
            return Outer(-1, 1, ends, (0, math.inf))
        case "sinh":
            return Outer(side, 1, _image(math.sinh, (low, high), odd=True))
        case "atan" | "tanh" | "erf":
            return Outer(-side, 1, _image(getattr(math, function), (low, high)))
        case "asin" | "acos":
            way = 1 if function == "asin" else -1
            inside = [min(max(end, -1), 1) for end in (low, high)]
            return Outer(way * side, way, _image(getattr(math, function), inside), (-1, 1))
        case "sin" | "cos":
            return _wave(low, high, math.pi / 2 * (function == "cos"))
        case "tan" if -math.pi / 2 <= low and high <= math.pi / 2:
            return Outer(side, 1, _image(math.tan, (low, high)))
    return Outer(0, 0, EVERYTHING)


def exponential(base: Number, low: Number, high: Number) -> Outer:
    """baseᵘ, for a positive base."""
    return Outer(1, 1 if base >= 1 else -1, _image(lambda u: math.pow(base, u), (low, high)))


def power(exponent: Number, low: Number, high: Number) -> Outer:
    """uᵖ, for p other than 0 and 1."""
    p = float(exponent)
    whole = p.is_integer()
    side = _side(low, high) if whole else 1
    way = 1 if p > 0 else -1
    sizes = size_range(low, high) if whole else (max(low, 0), max(high, 0))
    least, most = _image(lambda u: u**p, sizes)
    if side > 0:
        domain = EVERYTHING if whole else (0, math.inf)
        return Outer(-1 if 0 < p < 1 else 1, way, (least, most), domain)
    if p % 2 == 0:
        return Outer(int(p > 0 or side != 0), side * way, (least, most))
    if side < 0:
        return Outer(-1, way, (-most, -least))
    return Outer(0, 0, _image(lambda u: u**p, (low, high), odd=True) if p > 0 else EVERYTHING)


def variadic(function: str, arguments: Sequence[Shape]) -> Shape:
    lows, highs = [a.low for a in arguments], [a.high for a in arguments]
    if function == "max":
        proved = all(a.convex for a in arguments)
        return Shape(proved, False, max(lows), max(highs), "maximum of convex functions" * proved)
    if function == "min":
        proved = all(a.concave for a in arguments)
        return Shape(False, proved, min(lows), min(highs), "minimum of concave functions" * proved)
    proved = all(compose(named("abs", *a.range), a).convex for a in arguments)
    sizes = zip(*(size_range(*a.range) for a in arguments), strict=True)
    rule = "norm of functions whose absolute values are convex"
    return Shape(proved, False, *hull(math.hypot(*ends) for ends in sizes), rule * proved)
