"""The unit ball, in a corner of the picture, where the corners of a gauge can be dragged."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optstudio.display.marks import Curve, Mark, Point, Polygon, Text
from optstudio.display.viewport import XY, Viewport, round_step, snap_to
from optstudio.language.location.writing import points_text
from optstudio.model.location.distances import Gauge, Norm
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import Corner
from optstudio.model.numbers import Array
from optstudio.scenes.location import edits
from optstudio.scenes.location.handles import corner_handle, edge_near, nearest
from optstudio.scenes.scene import REACH, Change, Handle, View

_HALF = 58  # pixels from the middle of the inset to its frame
_SCALE = "ball scale"  # the view setting that keeps the scale still during a drag


def shows_ball(problem: PlaneLocation) -> bool:
    distance = problem.distance
    return isinstance(distance, Gauge) or (isinstance(distance, Norm) and distance.p != 2)


class UnitBall:
    def __init__(self, problem: PlaneLocation, view: View, viewport: Viewport) -> None:
        self._problem, self._viewport = problem, viewport
        reach, kept = problem.distance.reach, view.get(_SCALE)
        fits = isinstance(kept, int | float) and reach <= kept <= 5 * reach
        self._half = float(kept) if fits and kept else 1.7 * reach  # in the ball's own units
        self._middle = np.array(viewport.from_pixels(viewport.width - _HALF - 8, _HALF + 8))
        self._unit = np.array(viewport.pixel) * _HALF / self._half

    def _shown(self, points: Sequence[Corner] | Array) -> Array:
        return self._middle + np.asarray(points, dtype=float) * self._unit

    def _meant(self, point: XY) -> XY:
        step = round_step(self._half / 18)
        x, y = (float(snap_to(each, step)) for each in (point - self._middle) / self._unit)
        return x, y

    def marks(self) -> list[Mark]:
        half, distance = self._half, self._problem.distance
        frame = self._shown([(-half, -half), (half, -half), (half, half), (-half, half)])
        axes = self._shown([(-half, 0), (half, 0), (np.nan, np.nan), (0, -half), (0, half)])
        outline = self._shown(distance.ball)
        corners = outline if isinstance(distance, Gauge) else outline[:0]
        return [
            Polygon(frame, role="muted"),
            Curve(axes, role="muted"),
            Polygon(outline, role="path", key="distance"),
            *(Point(corner, size=8, role="path") for corner in corners),
            Text(self._shown([(0, -1.2 * half)])[0], label="unit ball"),
        ]

    def handle_at(self, point: XY) -> Handle | None:
        distance = self._problem.distance
        if not isinstance(distance, Gauge):
            return None
        corners, shown = distance.corners, self._shown(distance.ball)
        index, pixels = nearest(shown, point, self._viewport)
        if pixels <= REACH:
            return corner_handle(corners, index, shown[index], self._meant, self._set, "distance")
        if (edge := edge_near(shown.tolist(), point, self._viewport)) is None:
            return None

        def drag(start: XY, end: XY) -> Change:
            return self._set([*corners[: edge + 1], self._meant(end), *corners[edge + 1 :]])

        return Handle("Drag the edge outwards to add a corner.", ("distance",), drag=drag)

    def _set(self, corners: Sequence[Corner]) -> Change:
        change = edits.set_statement(self._problem, "distance", f"gauge {points_text(corners)}")
        return replace(change, view={_SCALE: self._half}) if change.text else change
