"""The vertices, rays and lines of a polyhedron in any dimension, by exact double description."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import TypeAlias

from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import LinearData

Vector: TypeAlias = tuple[Fraction, ...]
_Whole: TypeAlias = tuple[int, ...]
_Ray: TypeAlias = tuple[_Whole, int]  # with a bit for each constraint that it meets exactly


@frozen
class Generators:
    """The hull of the points, plus the cone of the rays, plus the span of the lines.

    Without lines, the points are the vertices. Without points, the polyhedron is empty.
    """

    points: list[Vector]
    rays: list[Vector]
    lines: list[Vector]

    @property
    def dimension(self) -> int:
        spans = [[a - b for a, b in zip(p, self.points[0], strict=True)] for p in self.points[1:]]
        rest = [_whole(vector) for vector in (*spans, *self.rays, *self.lines)]
        rank = 0
        while rest := [vector for vector in rest if any(vector)]:
            first = rest.pop()
            j = next(j for j, entry in enumerate(first) if entry)
            rest, rank = [_combined(first[j], v, -v[j], first) for v in rest], rank + 1
        return rank


def generators(data: LinearData, most: int) -> Generators | None:
    """Of the region of exact data. None if more than `most` are needed on the way."""
    size = len(data.cost)
    units = [tuple(int(i == j) for j in range(size + 1)) for i in range(size + 1)]
    # The polyhedron is the slice t = 1 of a cone in (x, t), which is cut out one side at a time.
    lines: list[_Whole] = units
    rays: list[_Ray] = []
    for position, (normal, is_equation) in enumerate([(units[-1], False), *_sides(data)]):
        checkpoint()
        bit = 1 << position
        if crossing := next((line for line in lines if _dot(normal, line)), None):
            rate = _dot(normal, crossing)
            inward = crossing if rate > 0 else tuple(-entry for entry in crossing)
            lines = [_onto(normal, line, inward) for line in lines if line != crossing]
            rays = [(_onto(normal, ray, inward), tight | bit) for ray, tight in rays]
            rays += [] if is_equation else [(inward, bit - 1)]
        elif (cut := _cut(rays, normal, bit, is_equation, most)) is None:
            return None
        else:
            rays = cut
    return Generators(
        sorted(tuple(Fraction(v, ray[-1]) for v in ray[:-1]) for ray, _ in rays if ray[-1]),
        [tuple(map(Fraction, ray[:-1])) for ray, _ in rays if not ray[-1]],
        [tuple(map(Fraction, line[:-1])) for line in lines],
    )


def _sides(data: LinearData) -> list[tuple[_Whole, bool]]:
    """Each as normal·(x, t) ≥ 0, with a flag for = 0. Equations come first, then bounds."""
    size = len(data.cost)
    units = [[Fraction(i == j) for j in range(size)] for i in range(size)]
    lower, upper = [*data.lower, *data.row_lower], [*data.upper, *data.row_upper]
    equations: list[_Whole] = []
    floors: list[_Whole] = []
    ceilings: list[_Whole] = []
    for row, low, high in zip([*units, *data.matrix], lower, upper, strict=True):
        if low > -math.inf:
            (equations if low == high else floors).append(_whole([*row, -low]))
        if low != high < math.inf:
            ceilings.append(_whole([*(-entry for entry in row), high]))
    return [*((n, True) for n in equations), *((n, False) for n in (*floors, *ceilings))]


def _cut(
    rays: list[_Ray], normal: _Whole, bit: int, is_equation: bool, most: int
) -> list[_Ray] | None:
    """Keep the rays on the right side, and add one for each edge that crosses over."""
    heights = [(_dot(normal, ray), ray, tight) for ray, tight in rays]
    kept = [
        (ray, tight if height else tight | bit)
        for height, ray, tight in heights
        if height == 0 or (height > 0 and not is_equation)
    ]
    outside = [(ray, tight) for height, ray, tight in heights if height < 0]
    for inner, inner_tight in ((ray, tight) for height, ray, tight in heights if height > 0):
        checkpoint()
        for outer, outer_tight in outside:
            # Two rays span an edge unless a third meets all the constraints that they share.
            shared = inner_tight & outer_tight
            if not any(t & shared == shared and r is not inner and r is not outer for r, t in rays):
                kept.append((_onto(normal, outer, inner), shared | bit))
        if len(kept) > most:
            return None
    return kept


def _onto(normal: _Whole, vector: _Whole, inward: _Whole) -> _Whole:
    """A positive multiple of the vector, moved along `inward` until it meets the side."""
    return _combined(_dot(normal, inward), vector, -_dot(normal, vector), inward)


def _combined(a: int, first: _Whole, b: int, second: _Whole) -> _Whole:
    entries = [a * u + b * v for u, v in zip(first, second, strict=True)]
    divisor = math.gcd(*entries) or 1
    return tuple(entry // divisor for entry in entries)


def _dot(first: Iterable[int], second: Iterable[int]) -> int:
    return sum(map(mul, first, second))


def _whole(values: Sequence[Fraction]) -> _Whole:
    common = math.lcm(*(value.denominator for value in values))
    return tuple(value.numerator * (common // value.denominator) for value in values)
