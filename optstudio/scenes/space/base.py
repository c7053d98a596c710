"""What a polytope and a surface share: a room, and marks brought into it and onto the screen."""

from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from optstudio.display.marks import (
    Arrow,
    Curve,
    Direction,
    Ellipse,
    Mark,
    Point,
    Points,
    Polygon,
    Ray,
    Segments,
    Text,
)
from optstudio.display.viewport import XY, Viewport
from optstudio.frozen import frozen
from optstudio.geometry.camera import Camera, Room
from optstudio.model.numbers import Array
from optstudio.model.program import Program
from optstudio.scenes.scene import Handle

_REACH = 1.3  # how far beyond the room a mark is still drawn
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49)).view(float).reshape(-1, 2)
_PIECE = 100  # points; the painter gives a longer curve a thin pen
_GAP = np.full((1, 3), np.nan)


@frozen(eq=False)
class Look:
    camera: Camera
    viewport: Viewport
    at: Array | None = None  # the current step's iterate
    lit: Collection[str] = ()
    clashing: Collection[str] = ()


class Space:
    """Made anew for every problem, but kept while the camera turns."""

    program: Program
    room: Room
    axis_labels: Sequence[str]
    hint = "Drag to turn, or use the arrow keys. The wheel zooms; a double click resets the view."
    camera = Camera()

    def body(self, look: Look) -> list[Mark]:
        raise NotImplementedError

    def lift(self, points: Array) -> Array:
        """Points of the problem, in the room's model. It acts on the last axis."""
        raise NotImplementedError

    def lift_line(self, points: Array) -> Array:
        return self.lift(points)

    def is_hidden(self, points: Array, camera: Camera) -> Array:
        return np.zeros(len(points), dtype=bool)

    def height_ticks(self) -> Sequence[tuple[float, float]] | None:
        """The places and the values of the upright axis's ticks, if they are not evenly spread."""
        return None

    def handle_at(self, point: XY, look: Look) -> Handle | None:
        return None

    def flatten(self, marks: Sequence[Mark], look: Look) -> list[Mark]:
        """Marks with one coordinate a variable, on the screen. Others have no place here."""
        with np.errstate(all="ignore"):
            return [flat for mark in marks for flat in self._flatten(mark, look.camera)]

    def _flatten(self, mark: Mark, camera: Camera) -> Sequence[Mark]:
        names = ("at", "tail", "tails", "origin", "points", "corners", "centre")
        first = next((getattr(mark, name) for name in names if hasattr(mark, name)), ())
        if np.shape(first)[-1] != len(self.program.variables) or not np.size(first):
            return []
        place = floats(first)
        match mark:
            case Point() | Text():
                at = self.lift(place)
                return [replace(mark, at=camera.project(at))] if self._is_near(at) else []
            case Points():
                at = self.lift(place)
                return [replace(mark, at=camera.project(np.where(self._is_near(at), at, np.nan)))]
            case Direction():
                way = self._across_room(mark.towards) / 1000
                tail, head = camera.project(self.lift(np.array([place, place + way])))
                is_drawn = self._is_near(self.lift(place)) and np.abs(head - tail).max() > 0
                return [replace(mark, at=tail, towards=head - tail)] if is_drawn else []
            case Arrow():
                return self._arrow(mark, place, floats(mark.head), camera)
            case Ray():
                return self._arrow(
                    mark, place, place + 2 * self._across_room(mark.direction), camera
                )
            case Segments():
                heads = self.lift(floats(mark.heads))
                tails, heads = self.room.clip(self.lift(place), heads, 1.001)
                return [replace(mark, tails=camera.project(tails), heads=camera.project(heads))]
            case Ellipse():
                turn, lengths, _ = np.linalg.svd(np.nan_to_num(floats(mark.axes)))
                axes = (turn[:, : len(lengths)] * lengths).T
                pairs = [(0, 1), (0, 2), (1, 2)][: len(axes) * (len(axes) - 1) // 2]
                rings = [place + _CIRCLE @ axes[list(pair)] for pair in pairs]
                return [flat for ring in rings for flat in self.line(mark, ring, camera)]
            case Polygon():
                return self.line(mark, np.vstack([place, place[:1]]), camera)
        return self.line(mark, place, camera) if isinstance(mark, Curve) else []

    def _is_near(self, points: Array) -> Array:
        return np.asarray((np.abs(points) <= self.room.half * _REACH).all(axis=-1, keepdims=True))

    def _across_room(self, direction: Any) -> Array:
        way = floats(direction)
        return way / np.abs(way / (self.room.high - self.room.low)[: len(way)]).max()

    def _arrow(self, mark: Mark, tail: Array, head: Array, camera: Camera) -> list[Mark]:
        points = self.lift_line(np.array([tail, head]))
        reach = 1.05 if isinstance(mark, Ray) else _REACH
        tails, heads = map(camera.project, self.room.clip(points[:-1], points[1:], reach))
        if not len(tails):
            return []
        # The tip needs a straight stretch that is long enough to be drawn.
        far = np.flatnonzero(np.linalg.norm(tails - heads[-1], axis=1) > 0.1)
        bend, style = far[-1] if len(far) else 0, _style(mark)
        shaft = [Curve(tails[: bend + 1], **{**style, "label": ""})] if bend else []
        return [*shaft, Arrow(tails[bend], heads[-1], tip=getattr(mark, "tip", True), **style)]

    def line(self, like: Mark, points: Array, camera: Camera) -> list[Mark]:
        """A polyline, dashed where the body hides it."""
        lifted = self.lift_line(points)
        tails, heads = self.room.clip(lifted[:-1], lifted[1:], _REACH)
        hidden, style = self.is_hidden((tails + heads) / 2, camera), _style(like)
        behind = {**style, "dashed": True, "label": ""}
        marks: list[Mark] = []
        for chosen, looks in ((hidden, behind), (~hidden, style)):
            if chosen.any():
                curve = camera.project(joined(tails[chosen], heads[chosen]))
                starts = range(0, len(curve) - 1, _PIECE if like.bold else len(curve))
                ends = (*starts[1:], len(curve))
                marks += [
                    Curve(curve[a : b + 1], **looks) for a, b in zip(starts, ends, strict=True)
                ]
        return marks


def floats(values: Any) -> Array:
    """An exact number may be too large for a float."""
    array = np.asarray(values)
    return (np.clip(array, -1e300, 1e300) if array.dtype == object else array).astype(float)


def _style(mark: Mark) -> dict[str, Any]:
    return {field.name: getattr(mark, field.name) for field in fields(Mark)}


def joined(tails: Array, heads: Array) -> Array:
    """Segments as one polyline, which lifts the pen where one does not continue the last."""
    breaks = np.flatnonzero(np.abs(tails[1:] - heads[:-1]).max(axis=1) > 1e-9) + 1
    restarts = np.stack([np.broadcast_to(_GAP, (len(breaks), 3)), tails[breaks]], axis=1)
    rest = np.insert(heads, np.repeat(breaks, 2), restarts.reshape(-1, 3), axis=0)
    return np.vstack([tails[:1], rest])
