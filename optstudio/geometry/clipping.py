"""Cut convex polygons with half-planes. Corners may be floats or fractions."""

from collections.abc import Sequence
from typing import Any

from optstudio.model.location.polygons import Corner


def clip(corners: Sequence[Corner], normal: Corner, through: Corner, room: Any) -> list[Corner]:
    """The part where normal·(p − through) < room, with its boundary. Two corners are a segment."""
    (a, b), (x, y) = normal, through
    excess = [a * (u - x) + b * (v - y) - room for u, v in corners]
    kept: list[Corner] = []
    for k, (inner, here) in enumerate(zip(corners, excess, strict=True)):
        if here < 0:
            before, after = k - 1, (k + 1) % len(corners)
            if excess[before] >= 0 and before % len(corners) != after:
                kept.append(_crossing(inner, here, corners[before], excess[before]))
            kept.append(inner)
            if excess[after] >= 0:
                kept.append(_crossing(inner, here, corners[after], excess[after]))
    return kept


def _crossing(p: Corner, at_p: Any, q: Corner, at_q: Any) -> Corner:
    if abs(at_q) < abs(at_p):  # measured from the nearer end, which loses fewer digits
        p, at_p, q, at_q = q, at_q, p, at_p
    share = at_p / (at_p - at_q)
    return p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])


def centre_of(corners: Sequence[Corner]) -> Corner:
    """The centre of gravity; the middle of the corners' box if there is no area."""
    x, y = corners[0]
    area = across = up = 0 * x
    for k in range(2, len(corners)):
        (a, b), (c, d) = corners[k - 1], corners[k]
        a, b, c, d = a - x, b - y, c - x, d - y
        part = abs(a * d - b * c)
        area, across, up = area + part, across + part * (a + c), up + part * (b + d)
    if area > 0:
        return x + across / (3 * area), y + up / (3 * area)
    xs, ys = zip(*corners, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
