"""Forbidden polygons. Only the interior of each is closed, so its edges remain allowed."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from optstudio.model.limits import checkpoint
from optstudio.model.location.rational import rational
from optstudio.model.numbers import Array, show_point

Corner: TypeAlias = tuple[Any, Any]
Outline: TypeAlias = tuple[Corner, ...]
Edge: TypeAlias = tuple[Corner, Corner]


def turn(p: Any, q: Any, r: Any) -> Any:
    """Positive if r lies to the left of the way from p to q."""
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])


def edges(corners: Sequence[Any]) -> list[tuple[Any, Any]]:
    return list(pairwise([*corners, *corners[:1]]))


def hull(points: list[Corner]) -> list[Corner]:
    """The corners of the convex hull, anticlockwise."""

    def half(ordered: list[Corner]) -> list[Corner]:
        chain: list[Corner] = []
        for point in ordered:
            while len(chain) > 1 and turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        return chain[:-1]

    ordered = sorted(set(points))
    return half(ordered) + half(ordered[::-1])


@lru_cache(maxsize=256)
def flaw(outline: Outline) -> str | None:
    """Why these corners make no simple polygon, if they do not."""
    if len(outline) < 3:
        return "a forbidden region needs at least three different corners"
    sides = _exact_edges(outline)
    if all(turn(*sides[0], p) == 0 for p, _ in sides):
        return "the corners of this region lie in one line, so it has no interior"
    for first, second in _near_pairs(outline, outline):
        if 1 < second - first < len(sides) - 1:
            for share in _meetings(sides[first], sides[second]):
                place = show_point(map(float, _along(sides[first], share)), 4)
                return f"the outline meets itself at {place}: list the corners in order"
    return None


def is_forbidden(outlines: Sequence[Outline], point: Any, slack: float = 2e-15) -> bool:
    """Whether the point lies inside one of them, by more than the rounding of its edges."""
    at = np.asarray(point, dtype=float)
    return any(_is_inside(np.array([*each, each[0]]), at, slack) for each in outlines)


def _is_inside(ring: Array, point: Array, slack: float) -> bool:
    tails, heads, ways = ring[:-1] - point, ring[1:] - point, ring[1:] - ring[:-1]
    sides = tails[:, 0] * ways[:, 1] - tails[:, 1] * ways[:, 0]
    upward = heads[:, 1] > 0
    if not (((tails[:, 1] > 0) != upward) & ((sides > 0) == upward)).sum() % 2:
        return False
    lengths, reaches = np.hypot(*ways.T), np.hypot(*(ring - point).T)
    is_beside = ((tails * ways).sum(axis=1) < 0) & ((heads * ways).sum(axis=1) > 0)
    depths = np.where(is_beside, abs(sides) / lengths, np.minimum(reaches[:-1], reaches[1:]))
    # Only rounding across an edge counts, so that a very long, thin strip stays closed.
    sizes = np.maximum(abs(ring[:-1]), abs(ring[1:]))
    return bool((depths > slack * (sizes * abs(ways[:, ::-1])).sum(axis=1) / lengths).all())


@lru_cache(maxsize=8)
def allowed_boundary(outlines: tuple[Outline, ...]) -> Array:
    """The parts of the edges that no polygon covers, as an array of pairs of ends.

    It is worked out in fractions, since a shared edge, or a single point where several outlines
    meet, is allowed too.
    """
    pieces: list[Edge] = []
    for own, outline in enumerate(outlines):
        sides = _exact_edges(outline)
        cuts = [{Fraction(0), Fraction(1)} for _ in sides]
        others = [o for k, o in enumerate(outlines) if k != own and boxes_overlap(outline, o)]
        for other in others:
            for first, second in _near_pairs(outline, other):
                cuts[first].update(_meetings(sides[first], _exact_edges(other)[second]))
        for side, shares in zip(sides, cuts, strict=True):
            checkpoint()
            pieces += _uncovered(side, sorted(shares), others)
    ends = {end for p, q in pieces if p != q for end in (p, q)}
    kept = [(p, q) for p, q in dict.fromkeys(pieces) if p != q or p not in ends]
    return np.array(kept, dtype=float).reshape(-1, 2, 2)


def boxes_overlap(first: Any, second: Any) -> bool:
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return bool(((a.min(axis=0) <= b.max(axis=0)) & (b.min(axis=0) <= a.max(axis=0))).all())


def _uncovered(side: Edge, shares: list[Fraction], others: list[Outline]) -> Iterator[Edge]:
    if not others:
        yield side
        return
    for low, high in [*pairwise(shares), *zip(shares, shares, strict=True)]:
        middle = _along(side, (low + high) / 2)
        if not any(_holds(other, middle) for other in others):
            yield _along(side, low), _along(side, high)


@lru_cache(maxsize=256)
def _exact_edges(outline: Outline) -> list[Edge]:
    return edges([(rational(x), rational(y)) for x, y in outline])


def _along(edge: Edge, share: Fraction) -> Corner:
    (x, y), (u, v) = edge
    return x + share * (u - x), y + share * (v - y)


def _near_pairs(first: Outline, second: Outline) -> Iterator[tuple[int, int]]:
    """The positions of the edges whose boxes overlap."""
    ours, theirs = np.array(edges(first)), np.array(edges(second))
    low, high = theirs.min(axis=1), theirs.max(axis=1)
    for position, (least, most) in enumerate(zip(ours.min(axis=1), ours.max(axis=1), strict=True)):
        checkpoint()
        for other in np.flatnonzero(((low <= most) & (least <= high)).all(axis=1)).tolist():
            yield position, other


def _meetings(edge: Edge, other: Edge) -> list[Fraction]:
    """How far along the edge the other one crosses it, or begins and ends to run along it."""
    (p, q), (r, s) = edge, other
    before, after = turn(r, s, p), turn(r, s, q)
    if before == after == 0:
        axis = int(p[0] == q[0])
        low, high = sorted((end[axis] - p[axis]) / (q[axis] - p[axis]) for end in other)
        return [max(low, Fraction(0)), min(high, Fraction(1))] if low <= 1 and high >= 0 else []
    if before * after > 0 or turn(p, q, r) * turn(p, q, s) > 0:
        return []
    return [before / (before - after)]


def _holds(outline: Outline, point: Corner) -> bool:
    """Whether the point is in the interior: a ray to the right leaves it an odd number of times."""
    x, y = point
    inside = False
    for p, q in _exact_edges(outline):
        if p[1] <= y <= q[1] or q[1] <= y <= p[1]:
            side = turn(p, q, point)
            if side == 0 and min(p[0], q[0]) <= x <= max(p[0], q[0]):
                return False
            inside ^= (p[1] > y) != (q[1] > y) and (side > 0) == (q[1] > y)
    return inside
