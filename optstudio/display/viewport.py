"""The part of the plane on screen, and how pixels relate to it."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from optstudio.display.marks import Coordinates
from optstudio.frozen import frozen
from optstudio.model.numbers import Array

XY: TypeAlias = tuple[float, float]
Box: TypeAlias = tuple[float, float, float, float]  # left, right, bottom, top


@frozen(slots=True)
class Viewport:
    left: float
    right: float
    bottom: float
    top: float
    width: int = 800
    height: int = 600

    @property
    def box(self) -> Box:
        return (self.left, self.right, self.bottom, self.top)

    @property
    def pixel(self) -> XY:
        """The size of one pixel in the plane's units."""
        return (self.right - self.left) / self.width, (self.top - self.bottom) / self.height

    @property
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def to_pixels(self, points: Coordinates) -> Array:
        dx, dy = self.pixel
        pixels: Array = (np.asarray(points, dtype=float) - (self.left, self.top)) / (dx, -dy)
        return pixels

    def pixel_of(self, point: Coordinates) -> XY:
        dx, dy = self.pixel
        return (float(point[0]) - self.left) / dx, (self.top - float(point[1])) / dy

    def from_pixels(self, x: float, y: float) -> XY:
        dx, dy = self.pixel
        return self.left + x * dx, self.top - y * dy

    def pixels_between(self, a: Coordinates, b: Coordinates) -> float:
        dx, dy = self.pixel
        return math.hypot((float(a[0]) - float(b[0])) / dx, (float(a[1]) - float(b[1])) / dy)

    def contains(self, point: Coordinates) -> bool:
        return bool(self.left <= point[0] <= self.right and self.bottom <= point[1] <= self.top)

    def span(self, origin: Coordinates, direction: Coordinates) -> tuple[float, float] | None:
        """The range of t for which origin + t·direction is in view."""
        first, last = -math.inf, math.inf
        limits = ((self.left, self.right), (self.bottom, self.top))
        for start, rate, (low, high) in zip(origin, direction, limits, strict=True):
            if rate:
                ends = sorted((end - float(start)) / float(rate) for end in (low, high))
                first, last = max(first, ends[0]), min(last, ends[1])
            elif not low <= start <= high:
                return None
        return (first, last) if -math.inf < first <= last < math.inf else None

    def cut(self, normal: Coordinates, offset: Any) -> tuple[XY, XY] | None:
        """The ends of the visible part of the line normal·p = offset."""
        length = math.hypot(normal[0], normal[1])
        if not length:
            return None
        a, b, (x, y) = float(normal[0]) / length, float(normal[1]) / length, self.centre
        distance = float(offset) / length - a * x - b * y
        x, y = x + a * distance, y + b * distance
        span = self.span((x, y), (-b, a))
        if span is None:
            return None
        return (x - b * span[0], y + a * span[0]), (x - b * span[1], y + a * span[1])

    def snap(self, point: XY, pixels: float = 6) -> tuple[Fraction, Fraction]:
        """The nearest point of a round grid whose spacing is at least `pixels`."""
        dx, dy = self.pixel
        return snap_to(point[0], round_step(dx * pixels)), snap_to(
            point[1], round_step(dy * pixels)
        )


def round_step(least: float) -> Fraction:
    """The smallest of 1, 2, 5 times a power of ten that is at least `least`."""
    decade = Fraction(10) ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= least)


def snap_to(value: float | Fraction, step: Fraction) -> Fraction:
    return round(value / step) * step


def box_around(points: Iterable[Coordinates] | Array, margin: float = 0.2) -> Box:
    """A box with room around the finite points; a sensible one for none or a single point."""
    listed = points if isinstance(points, np.ndarray) else list(points)
    array = np.array(listed, dtype=float).reshape(-1, 2)
    array = array[(np.abs(array) < 1e100).all(axis=1)]
    if not len(array):
        return (-1.0, 9.0, -1.0, 7.0)
    low, high = array.min(axis=0), array.max(axis=0)
    size, distance = high - low, np.maximum(np.abs(low), np.abs(high))
    real = size > 1e-9 * distance
    fallback = size[real].max() if real.any() else max(4.0, float(distance.max()))
    room = np.where(real, size * margin, fallback / 2)
    (left, bottom), (right, top) = low - room, high + room
    return float(left), float(right), float(bottom), float(top)


def fit(box: Box, width: int, height: int, equal: bool) -> Viewport:
    """Show all of the box; with `equal`, widened so that both axes have one scale."""
    left, right, bottom, top = box
    width, height = max(width, 1), max(height, 1)
    if equal:
        pixel = max((right - left) / width, (top - bottom) / height)
        x, y = (left + right) / 2, (bottom + top) / 2
        left, right = x - pixel * width / 2, x + pixel * width / 2
        bottom, top = y - pixel * height / 2, y + pixel * height / 2
    return Viewport(left, right, bottom, top, width, height)


def is_usable(box: object) -> bool:
    """Whether floats can tell the box's pixels apart. A saved box may be anything."""
    if not isinstance(box, list | tuple) or len(box) != 4:
        return False
    if not all(isinstance(end, int | float) and abs(end) < 1e120 for end in box):
        return False
    return all(b - a > max(1e-120, 1e-11 * abs(a)) for a, b in (box[:2], box[2:]))
