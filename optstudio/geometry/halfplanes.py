"""Intersections of half-planes in exact arithmetic, so that flat regions stay flat, not empty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import TypeAlias

from optstudio.model.limits import checkpoint

Vector: TypeAlias = tuple[Fraction, Fraction]


@dataclass(frozen=True, slots=True)
class HalfPlane:
    """a x + b y ≤ c, in integers. `owner` is the caller's number for it."""

    a: int
    b: int
    c: int
    owner: int = -1

    @staticmethod
    def of(
        a: Fraction | float, b: Fraction | float, c: Fraction | float, owner: int = -1
    ) -> "HalfPlane":
        exact = [Fraction(value) for value in (a, b, c)]
        common = math.lcm(*(value.denominator for value in exact))
        first, second, third = (v.numerator * (common // v.denominator) for v in exact)
        return HalfPlane(first, second, third, owner)

    def excess(self, point: Vector) -> Fraction:
        return self.a * point[0] + self.b * point[1] - self.c


@dataclass(frozen=True, slots=True)
class Edge:
    """The part of a boundary line that is in the region: point + t·direction, first ≤ t ≤ last.

    The region lies to the left of the direction. An end that is None is infinite.
    """

    plane: HalfPlane
    point: Vector
    first: Fraction | None
    last: Fraction | None

    @property
    def direction(self) -> Vector:
        return Fraction(-self.plane.b), Fraction(self.plane.a)

    def at(self, t: Fraction) -> Vector:
        return self.point[0] - t * self.plane.b, self.point[1] + t * self.plane.a

    @property
    def ends(self) -> list[Vector]:
        return [self.at(t) for t in (self.first, self.last) if t is not None]


@dataclass(frozen=True)
class Region:
    """A convex region. Without edges it is empty, or the whole plane."""

    edges: tuple[Edge, ...]
    is_empty: bool

    @property
    def vertices(self) -> list[Vector]:
        """Counter-clockwise."""
        ordered = sorted(self.edges, key=lambda edge: _angle(edge.plane))
        return list(dict.fromkeys(end for edge in ordered for end in edge.ends))

    @property
    def is_bounded(self) -> bool:
        return self.is_empty or (bool(self.edges) and all(len(e.ends) == 2 for e in self.edges))


def _angle(plane: HalfPlane) -> Fraction:
    """Grows with the angle of the normal, from 0 to 4."""
    share = Fraction(plane.a, abs(plane.a) + abs(plane.b))
    return 1 - share if plane.b >= 0 else 3 + share


def intersect(planes: Sequence[HalfPlane]) -> Region:
    if any(not (plane.a or plane.b) and plane.c < 0 for plane in planes):
        return Region((), is_empty=True)
    proper = [plane for plane in planes if plane.a or plane.b]
    edges = tuple(edge for plane in proper if (edge := _edge(plane, proper)))
    return Region(edges, is_empty=bool(proper) and not edges)


def _edge(plane: HalfPlane, planes: Sequence[HalfPlane]) -> Edge | None:
    checkpoint()
    a, b, c = plane.a, plane.b, plane.c
    norm = a * a + b * b
    # Each end is room / (norm · rate); rate 0 stands for infinity.
    low, low_rate, high, high_rate = -1, 0, 1, 0
    for other in planes:
        rate = a * other.b - b * other.a
        room = other.c * norm - c * (a * other.a + b * other.b)
        if rate > 0 and room * high_rate < high * rate:
            high, high_rate = room, rate
        elif rate < 0 and room * low_rate < low * rate:
            low, low_rate = -room, -rate
        elif rate == 0 and room < 0:
            return None
    if low_rate and high_rate and low * high_rate > high * low_rate:
        return None
    first = Fraction(low, norm * low_rate) if low_rate else None
    last = Fraction(high, norm * high_rate) if high_rate else None
    return Edge(plane, (Fraction(a * c, norm), Fraction(b * c, norm)), first, last)


def crossing(p: HalfPlane, q: HalfPlane) -> Vector | None:
    determinant = p.a * q.b - p.b * q.a
    if not determinant:
        return None
    return Fraction(p.c * q.b - p.b * q.c, determinant), Fraction(
        p.a * q.c - p.c * q.a, determinant
    )


def contradiction(planes: Sequence[HalfPlane]) -> list[tuple[HalfPlane, Fraction]]:
    """At most three half-planes of an empty region, with weights that add them up to 0 ≤ -1."""
    clash = list(planes)
    for plane in planes:
        rest = [other for other in clash if other is not plane]
        if intersect(rest).is_empty:
            clash = rest
    if len(clash) == 3:
        weights = [p.a * q.b - p.b * q.a for p, q in combinations(clash, 2)][::-1]
    else:
        weights = [abs(p.a) + abs(p.b) or 1 for p in reversed(clash)]
    total = -sum(abs(weight) * plane.c for weight, plane in zip(weights, clash, strict=True))
    return [(plane, Fraction(abs(w), total)) for w, plane in zip(weights, clash, strict=True)]


def clipped(planes: Sequence[HalfPlane], box: Sequence[float]) -> list[Vector]:
    """The corners of the region within (left, right, bottom, top): none, one, two or more."""
    left, right, bottom, top = box
    walls = [(-1, 0, -left), (1, 0, right), (0, -1, -bottom), (0, 1, top)]
    return intersect([*planes, *(HalfPlane.of(*wall) for wall in walls)]).vertices


def convex_hull(points: Sequence[Vector]) -> list[Vector]:
    """The corners, counter-clockwise (Andrew's monotone chain)."""
    ordered = sorted(set(points))

    def chain(run: Sequence[Vector]) -> list[Vector]:
        hull: list[Vector] = []
        for x, y in run:
            while len(hull) > 1:
                (ax, ay), (bx, by) = hull[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                hull.pop()
            hull.append((x, y))
        return hull[:-1]

    return ordered if len(ordered) < 3 else chain(ordered) + chain(ordered[::-1])
