"""Distances on the plane. Each measures the offsets (dx, dy) from sites to a facility."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.location.polygons import Corner, edges, hull, turn
from optstudio.model.location.rational import rationals
from optstudio.model.numbers import Array, literal, show, show_point

MOST_BALL_CORNERS = 100


class Distance(ABC):
    degree = 1  # 2 for a squared distance

    @property
    def cost(self) -> int:
        """The rough number of array operations for one value."""
        return 6

    @property
    @abstractmethod
    def name(self) -> str:
        """As it is typed."""

    @property
    @abstractmethod
    def symbol(self) -> str:
        """As it stands in the five-place class."""

    @property
    @abstractmethod
    def ball(self) -> Array:
        """The outline of the unit ball, anticlockwise."""

    @abstractmethod
    def __call__(self, dx: Array, dy: Array) -> Array: ...

    @abstractmethod
    def with_slopes(self, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
        """The values, and the two components of a subgradient of each."""

    @cached_property
    def reach(self) -> float:
        """No coordinate of the unit ball is larger than this."""
        return float(np.abs(self.ball).max())


@frozen
class Norm(Distance):
    """lp with 1 < p < ∞."""

    p: float = 2.0

    @property
    def cost(self) -> int:
        return 6 if self.p == 2 else 30

    @property
    def name(self) -> str:
        return "l2" if self.p == 2 else f"lp {literal(self.p)}"

    @property
    def symbol(self) -> str:
        digits = show(self.p)
        subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
        return "l" + digits.translate(subscripts) if digits.isdigit() else f"lₚ, p = {digits}"

    @cached_property
    def ball(self) -> Array:
        angles = np.linspace(0, math.tau, 120, endpoint=False)
        dx, dy = np.cos(angles), np.sin(angles)
        return np.column_stack([dx, dy]) / self(dx, dy)[:, None]

    def __call__(self, dx: Array, dy: Array) -> Array:
        if self.p == 2:
            return np.sqrt(dx * dx + dy * dy)
        # Taking out the larger side keeps the powers from overflowing.
        long, short = np.maximum(abs(dx), abs(dy)), np.minimum(abs(dx), abs(dy))
        return long * (1 + (short / (long + (long == 0))) ** self.p) ** (1 / self.p)

    def with_slopes(self, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
        length = self(dx, dy)
        divisor = length + (length == 0)
        u, v = dx / divisor, dy / divisor
        if self.p != 2:
            u, v = (np.sign(each) * abs(each) ** (self.p - 1) for each in (u, v))
        return length, u, v


@frozen
class Squared(Distance):
    degree = 2
    name = "l2^2"
    symbol = "l₂²"

    @property
    def ball(self) -> Array:
        return L2.ball

    def __call__(self, dx: Array, dy: Array) -> Array:
        return dx * dx + dy * dy

    def with_slopes(self, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
        return self(dx, dy), 2 * dx, 2 * dy


@frozen
class Vertical(Distance):
    """From a site straight up or down to a line."""

    degree: int = 1

    @property
    def name(self) -> str:
        return "vertical" + "^2" * (self.degree - 1)

    @property
    def symbol(self) -> str:
        return "dᵥₑᵣ" + "²" * (self.degree - 1)

    @property
    def ball(self) -> Array:
        return np.array([(0.0, -1.0), (0.0, 1.0)])

    def __call__(self, dx: Array, dy: Array) -> Array:
        return abs(dy) ** self.degree

    def with_slopes(self, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
        return self(dx, dy), 0 * dx, self.degree * np.sign(dy) * abs(dy) ** (self.degree - 1)


@frozen
class Gauge(Distance):
    """A polyhedral gauge. Offsets that are fractions are measured exactly."""

    corners: tuple[Corner, ...]  # anticlockwise, and no three in line
    known_as: tuple[str, str] | None = None  # the name and the symbol

    @staticmethod
    def of(corners: Sequence[Corner]) -> "Gauge":
        """From corners in any order. Raises ValueError with the reason if they make no ball."""
        if len(corners) > MOST_BALL_CORNERS:
            raise ValueError(f"a unit ball may have at most {MOST_BALL_CORNERS} corners")
        outer = hull([(x, y) for x, y in rationals(np.array(corners, dtype=float).reshape(-1, 2))])
        if len(outer) < 3:
            raise ValueError("a unit ball needs three corners that are not in line")
        for corner in rationals(np.array(corners, dtype=float)):
            if all(turn(p, q, corner) > 0 for p, q in edges(outer)):
                place = show_point(map(float, corner))
                raise ValueError(f"the unit ball is not convex: it has a dent at {place}")
        if any(turn(p, q, (0, 0)) <= 0 for p, q in edges(outer)):
            raise ValueError("the unit ball must hold the origin (0, 0) strictly inside")
        return Gauge(tuple((float(x), float(y)) for x, y in outer))

    @property
    def name(self) -> str:
        listed = " ".join(f"({literal(x)}, {literal(y)})" for x, y in self.corners)
        return self.known_as[0] if self.known_as else f"gauge {listed}"

    @property
    def symbol(self) -> str:
        return self.known_as[1] if self.known_as else "γ"

    @cached_property
    def ball(self) -> Array:
        return np.array(self.corners)

    @property
    def cost(self) -> int:
        return 3 * len(self.corners)

    @cached_property
    def exact_normals(self) -> Array:
        """n with n·p = 1 on each edge, from its corner to the next. γ is the largest n·offset."""
        sides = edges(list(rationals(self.ball)))
        return np.array(
            [np.array([q[1] - p[1], p[0] - q[0]]) / turn(p, q, (0, 0)) for p, q in sides]
        )

    @cached_property
    def normals(self) -> Array:
        return self.exact_normals.astype(float)

    def __call__(self, dx: Array, dy: Array) -> Array:
        normals = self.exact_normals if dx.dtype == object else self.normals
        return reduce(np.maximum, (a * dx + b * dy for a, b in normals))

    def with_slopes(self, dx: Array, dy: Array) -> tuple[Array, Array, Array]:
        normals = self.exact_normals if dx.dtype == object else self.normals
        lengths, edge = normals[0, 0] * dx + normals[0, 1] * dy, np.zeros(len(dx), np.intp)
        for k, (a, b) in enumerate(normals[1:], 1):  # argmax is slow across so short an axis
            values = a * dx + b * dy
            edge = np.maximum(edge, k * (values > lengths))
            lengths = np.maximum(lengths, values)
        return lengths, normals[:, 0].take(edge), normals[:, 1].take(edge)


L1 = Gauge(((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)), ("l1", "l₁"))
L2 = Norm()
LINF = Gauge(((1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)), ("linf", "l∞"))
SQUARED = Squared()
FOR_LINES = (L2, SQUARED, Vertical(1), Vertical(2))
