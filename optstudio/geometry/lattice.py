"""The points of a plane region at which one coordinate, or both, are whole."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from optstudio.geometry.halfplanes import HalfPlane, Vector, convex_hull

Column = tuple[int, Fraction | int, Fraction | int]  # x, and the least and the greatest y


def columns(
    planes: Sequence[HalfPlane], xs: range, ys: tuple[Fraction, Fraction], y_is_whole: bool
) -> Iterator[Column]:
    """The region's part on each line x = k, within the range of y. It is exact."""
    for x in xs:
        low: Fraction | int = ys[0]
        high: Fraction | int = ys[1]
        if y_is_whole:
            low, high = math.ceil(low), math.floor(high)
        for plane in planes:
            room = plane.c - plane.a * x
            if plane.b > 0:
                high = min(high, room // plane.b if y_is_whole else Fraction(room, plane.b))
            elif plane.b < 0:
                low = max(low, -(room // -plane.b) if y_is_whole else Fraction(room, plane.b))
            elif room < 0:
                break
        else:
            if low <= high:
                yield x, low, high


def hull_of(found: Sequence[Column]) -> list[Vector]:
    return convex_hull([(x, y) for x, low, high in found for y in (low, high)])  # type: ignore[misc]
