"""Intersections of half-planes in exact arithmetic, so that flat regions stay flat, not empty."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, cmp_to_key, lru_cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint

Vector: TypeAlias = tuple[Fraction, Fraction]
_Corner: TypeAlias = tuple[int, int, int]  # x, y and their denominator, without a common factor


class HalfPlane(NamedTuple):
    """a x + b y ≤ c, in integers. `owner` is the caller's number for it."""

    a: int
    b: int
    c: int
    owner: int = -1

    @staticmethod
    def of(
        a: Fraction | float, b: Fraction | float, c: Fraction | float, owner: int = -1
    ) -> "HalfPlane":
        (p, q), (r, s), (t, u) = (_ratio(value) for value in (a, b, c))
        common = math.lcm(q, s, u)
        return HalfPlane(p * (common // q), r * (common // s), t * (common // u), owner)

    def excess(self, point: Vector) -> Fraction:
        return self.a * point[0] + self.b * point[1] - self.c


def _ratio(value: Fraction | float) -> tuple[int, int]:
    return (value if isinstance(value, Fraction | int) else float(value)).as_integer_ratio()


class Edge(NamedTuple):
    """The part of a boundary line that is in the region, which lies to the left of it.

    `first` and `last` are the half-planes that end it; None stands for an endless side.
    """

    plane: HalfPlane
    first: HalfPlane | None
    last: HalfPlane | None

    @property
    def direction(self) -> Vector:
        return Fraction(-self.plane.b), Fraction(self.plane.a)

    @property
    def point(self) -> Vector:
        """The point of its line that is nearest to the origin."""
        a, b, c, _ = self.plane
        return Fraction(a * c, a * a + b * b), Fraction(b * c, a * a + b * b)

    @property
    def corners(self) -> list[_Corner]:
        return [_corner(self.plane, end) for end in (self.first, self.last) if end is not None]

    @property
    def ends(self) -> list[Vector]:
        return list(map(_vector, self.corners))


def _corner(p: HalfPlane, q: HalfPlane) -> _Corner:
    x, y, w = p.c * q.b - p.b * q.c, p.a * q.c - p.c * q.a, p.a * q.b - p.b * q.a
    divisor = math.gcd(x, y, w) * (1 if w > 0 else -1)
    return x // divisor, y // divisor, w // divisor


def _vector(corner: _Corner) -> Vector:
    return Fraction(corner[0], corner[2]), Fraction(corner[1], corner[2])


@frozen
class Region:
    """A convex region. Without edges it is empty, or the whole plane."""

    edges: tuple[Edge, ...]
    is_empty: bool

    @property
    def vertices(self) -> list[Vector]:
        """Counter-clockwise."""
        return list(self._vertices)

    @cached_property
    def _vertices(self) -> tuple[Vector, ...]:
        ordered = sorted(self.edges, key=cmp_to_key(_turn))
        return tuple(map(_vector, dict.fromkeys(c for edge in ordered for c in edge.corners)))

    @property
    def is_bounded(self) -> bool:
        return self.is_empty or (bool(self.edges) and all(e.first and e.last for e in self.edges))


def _turn(one: Edge, other: Edge) -> int:
    """Orders edges by the angle of their normals, from 0 to a full turn."""
    p, q = one.plane, other.plane
    return ((p.b, p.a) < (0, 0)) - ((q.b, q.a) < (0, 0)) or p.b * q.a - p.a * q.b


def intersect(planes: Sequence[HalfPlane]) -> Region:
    return _intersect(tuple(planes))


@lru_cache(maxsize=16)
def _intersect(planes: tuple[HalfPlane, ...]) -> Region:
    if any(not (plane.a or plane.b) and plane.c < 0 for plane in planes):
        return Region((), is_empty=True)
    proper = [plane for plane in planes if plane.a or plane.b]
    edges = tuple(edge for plane in proper if (edge := _edge(plane, proper)))
    return Region(edges, is_empty=bool(proper) and not edges)


def _edge(plane: HalfPlane, planes: Sequence[HalfPlane]) -> Edge | None:
    checkpoint()
    a, b, c, _ = plane
    norm = a * a + b * b
    # Along the line, each end lies at room / (norm · rate); rate 0 stands for infinity.
    low, low_rate, high, high_rate = -1, 0, 1, 0
    first = last = None
    for other in planes:
        p, q, r, _ = other
        rate, room = a * q - b * p, r * norm - c * (a * p + b * q)
        if rate > 0:
            if room * high_rate < high * rate:
                high, high_rate, last = room, rate, other
        elif rate < 0:
            if room * low_rate < low * rate:
                low, low_rate, first = -room, -rate, other
        elif room < 0:
            return None
    if first and last and low * high_rate > high * low_rate:
        return None
    return Edge(plane, first, last)


def crossing(p: HalfPlane, q: HalfPlane) -> Vector | None:
    return _vector(_corner(p, q)) if p.a * q.b != p.b * q.a else None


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
    region = intersect(planes)
    inside = (left <= _near(x) <= right and bottom <= _near(y) <= top for x, y in region.vertices)
    if region.is_bounded and all(inside):
        return region.vertices
    planes = [edge.plane for edge in region.edges]
    walls = [(-1, 0, -left), (1, 0, right), (0, -1, -bottom), (0, 1, top)]
    return intersect([*planes, *(HalfPlane.of(*wall) for wall in walls)]).vertices


def _near(value: Fraction) -> float:
    top, bottom = value.as_integer_ratio()
    return top / bottom if top.bit_length() - bottom.bit_length() < 1000 else math.inf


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
