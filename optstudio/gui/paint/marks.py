"""Draw marks."""

import math
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from optstudio.display import marks
from optstudio.display.facets import Facets
from optstudio.display.marks import Mark
from optstudio.display.viewport import Box, Viewport
from optstudio.gui.paint.facets import draw_facets
from optstudio.gui.paint.fields import Fields
from optstudio.gui.paint.geometry import is_near, near_parts, polylines, qpoint, qpolygon
from optstudio.gui.paint.labels import Labels
from optstudio.gui.paint.symbols import draw_symbol, draw_tip
from optstudio.gui.theme import Theme
from optstudio.model.numbers import Array

_LABEL_SHARES = (0.9, 0.1, 0.8, 0.2, 0.7, 0.3, 0.6, 0.4, 0.5)
_CIRCLE = np.array([(math.cos(t), math.sin(t)) for t in np.linspace(0, math.tau, 121)])
# An antialiased pen wider than a pixel takes dozens of times as long on a long curve.
_LONGEST_WIDE_CURVE = 130


@lru_cache(maxsize=2)
def _decoded(data: bytes) -> QImage:
    return QImage.fromData(data)


class MarkPainter:
    """Paints into the area (0, 0, viewport.width, viewport.height)."""

    def __init__(
        self,
        painter: QPainter,
        viewport: Viewport,
        theme: Theme,
        fields: Fields,
        lit: Collection[str] = (),
        clashing: Collection[str] = (),
    ) -> None:
        self.painter = painter
        self.viewport = viewport
        self.theme = theme
        self.fields = fields
        self.lit = lit
        self.clashing = clashing
        area = QRectF(0, 0, viewport.width, viewport.height)
        self.labels = Labels(painter, area, theme.colour("paper"))

    def draw(self, many: Iterable[Mark]) -> None:
        with np.errstate(all="ignore"):
            for mark in many:
                getattr(self, f"_{type(mark).__name__.lower()}")(mark)

    def _colour(self, mark: Mark, alpha: float = 1.0) -> QColor:
        if mark.key and mark.key in self.clashing:
            return self.theme.colour("bad", alpha)
        if mark.key and mark.key in self.lit and mark.role == "plain":
            return self.theme.colour("focus", alpha)
        if mark.series is None:
            return self.theme.colour(mark.role, alpha)
        colour = self.theme.series(mark.series)
        colour.setAlphaF(alpha)
        return colour

    def _is_strong(self, mark: Mark) -> bool:
        return mark.bold or bool(mark.key and (mark.key in self.lit or mark.key in self.clashing))

    def _stroke(self, mark: Mark, thin: bool = False, alpha: float = 1.0) -> None:
        thin = thin or (mark.role in ("faint", "muted") and mark.series is None)
        pen = QPen(self._colour(mark, alpha), 2.6 if self._is_strong(mark) else 1 if thin else 1.5)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if mark.dashed:
            pen.setDashPattern([4, 3])
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def _pixels(self, points: Any) -> Array:
        return self.viewport.to_pixels(np.asarray(points, dtype=float).reshape(-1, 2))

    def _in_view(self, pixels: Array, margin: float = 0) -> Array:
        size = (self.viewport.width + margin, self.viewport.height + margin)
        return np.asarray(((pixels >= -margin) & (pixels <= size)).all(axis=1))

    def _label_along(self, mark: Mark, pixels: Array) -> None:
        if mark.label and len(visible := pixels[self._in_view(pixels)]):
            spots = [visible[int(share * len(visible))] for share in _LABEL_SHARES[::-1]]
            self.labels.on(mark.label, self._colour(mark), [(x, y) for x, y in spots])

    def _point(self, mark: marks.Point) -> None:
        x, y = self.viewport.pixel_of(mark.at)
        if -50 < x < self.viewport.width + 50 and -50 < y < self.viewport.height + 50:
            colour, radius = self._colour(mark), mark.size / 2
            draw_symbol(self.painter, mark, x, y, colour, self.theme, self._is_strong(mark))
            self.labels.keep_clear(x, y, radius * 0.7)
            self.labels.beside(mark.label, colour, x, y, radius + 2)

    def _points(self, mark: marks.Points) -> None:
        pixels = self._pixels(mark.at)
        visible = self._in_view(pixels, 20)
        sizes = np.broadcast_to(np.round(mark.sizes), len(pixels))[visible].astype(int)
        groups = -1 if mark.groups is None else mark.groups[visible] % len(self.theme.palette)
        styles, pixels = sizes * 64 + groups + 1, pixels[visible]
        is_crowd = len(pixels) > 1500
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_crowd)
        cap = Qt.PenCapStyle.SquareCap if is_crowd else Qt.PenCapStyle.RoundCap
        for style in np.flatnonzero(np.bincount(styles)).tolist():  # np.unique loads numpy.ma
            size, group = divmod(style, 64)
            colour = self.theme.series(group - 1) if group else self._colour(mark)
            self.painter.setPen(QPen(colour, max(size, 1), c=cap))
            self.painter.drawPoints(qpolygon(pixels[styles == style]))
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _text(self, mark: marks.Text) -> None:
        self.labels.on(mark.label, self._colour(mark), [self.viewport.pixel_of(mark.at)])

    def _arrow(self, mark: marks.Arrow) -> None:
        tail, head = self._pixels([mark.tail, mark.head])
        self._shaft(mark, tail, head, mark.trim, mark.bend, mark.tip, mark.label_at)

    def _direction(self, mark: marks.Direction) -> None:
        way = np.asarray(mark.towards, dtype=float) / self.viewport.pixel * (1, -1)
        tail = self._pixels(mark.at)[0]
        self._shaft(mark, tail, tail + way * mark.pixels / math.hypot(*way))

    def _ray(self, mark: marks.Ray) -> None:
        span = self.viewport.span(mark.origin, mark.direction)
        if span is not None and span[1] > 0:
            origin, way = (
                np.asarray(mark.origin, dtype=float),
                np.asarray(mark.direction, dtype=float),
            )
            tail, head = self._pixels([origin + max(span[0], 0) * way, origin + span[1] * way])
            self._shaft(
                mark,
                tail,
                head
                - (head - tail)
                * min(0.5, 12 / math.dist(tail, head) if (tail != head).any() else 0),
            )

    def _shaft(
        self,
        mark: Mark,
        tail: Array,
        head: Array,
        trim: float = 0,
        bend: float = 0,
        tip: bool = True,
        label_at: float = 0.5,
    ) -> None:
        if not (is_near(tail) and is_near(head)):
            tails, heads = near_parts(tail[None], head[None])
            if not len(tails):
                return
            tail, head = tails[0], heads[0]
        length = math.dist(tail, head)
        if length <= 2 * trim + 1:
            return
        way = (head - tail) / length
        shares = np.linspace(trim / length, 1 - trim / length, 17 if bend else 2)[:, None]
        left = np.array([way[1], -way[0]])
        curve = tail + shares * (head - tail) + 4 * shares * (1 - shares) * bend * left
        end, size = curve[-1].copy(), min(12 if self._is_strong(mark) else 9, length)
        last_way = (end - curve[-2]) / math.dist(end, curve[-2])
        curve[-1] -= last_way * size * 0.6 * tip
        self._stroke(mark)
        self.painter.drawPolyline(qpolygon(curve))
        if tip:
            draw_tip(self.painter, end, last_way, size, self._colour(mark))
        if mark.label and trim:
            spots = [
                tail + s * (head - tail) + 4 * s * (1 - s) * bend * left
                for s in (label_at + shift for shift in (0, -0.12, 0.12, -0.22, 0.22))
            ]
            self.labels.on(mark.label, self._colour(mark), [(x, y) for x, y in spots])
        elif mark.label:
            self.labels.keep_clear(end[0] - 10 * way[0], end[1] - 10 * way[1], 7)
            self.labels.beside(mark.label, self._colour(mark), end[0], end[1], 6)

    def _polyline(self, mark: Mark, pixels: Array, smooth: bool = False) -> None:
        self._stroke(mark)
        if len(pixels) > _LONGEST_WIDE_CURVE and not smooth:
            self.painter.setPen(QPen(self._colour(mark), 1))
        for stretch in polylines(pixels):
            self.painter.drawPolyline(qpolygon(stretch))
        self._label_along(
            mark, np.linspace(pixels[0], pixels[1], 20) if len(pixels) == 2 else pixels
        )

    def _curve(self, mark: marks.Curve) -> None:
        self._polyline(mark, self._pixels(mark.points))

    def _segments(self, mark: marks.Segments) -> None:
        tails, heads = near_parts(self._pixels(mark.tails), self._pixels(mark.heads))
        self._stroke(mark, thin=True)
        self.painter.drawLines([QLineF(*row) for row in np.hstack([tails, heads]).tolist()])

    def _graph(self, mark: marks.Graph) -> None:
        xs = np.linspace(self.viewport.left, self.viewport.right, self.viewport.width // 2 + 2)
        pixels = self._pixels(np.column_stack([xs, np.broadcast_to(mark.function(xs), xs.shape)]))
        heights = pixels[:, 1]
        # A leap from above the picture to below it is a pole, not a line.
        leaps = (np.minimum(heights[:-1], heights[1:]) < 0) & (
            np.maximum(heights[:-1], heights[1:]) > self.viewport.height
        )
        self._polyline(
            mark, np.insert(pixels, np.flatnonzero(leaps) + 1, np.nan, axis=0), smooth=True
        )

    def _line(self, mark: marks.Line) -> None:
        ends = self.viewport.cut(mark.normal, mark.offset)
        if ends is None:
            return
        (x0, y0), (x1, y1) = sorted(
            map(self.viewport.pixel_of, ends), key=lambda p: p[0] - 2 * p[1]
        )
        if mark.hatched:
            dx, dy = self.viewport.pixel
            across, down = float(mark.normal[0]) * dx, -float(mark.normal[1]) * dy
            reach = 6 / math.hypot(across, down)
            band = [
                (x0, y0),
                (x1, y1),
                (x1 + across * reach, y1 + down * reach),
                (x0 + across * reach, y0 + down * reach),
            ]
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(self._colour(mark, 0.13))
            self.painter.drawConvexPolygon([QPointF(*corner) for corner in band])
        self._stroke(mark, thin=mark.hatched)
        self.painter.drawLine(QLineF(x0, y0, x1, y1))
        if mark.label:
            spots = [(x0 + (x1 - x0) * s, y0 + (y1 - y0) * s) for s in _LABEL_SHARES]
            spots += [(x + shift, y) for x, y in spots for shift in (30, -30)]
            self.labels.on(mark.label, self._colour(mark), spots)

    def _area(self, mark: Mark, pixels: Array, filled: bool, outlined: bool) -> None:
        if not len(pixels) or not np.isfinite(pixels).all():
            return
        if filled:
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(self._colour(mark, 0.22 if mark.role == "region" else 0.14))
            self.painter.drawPolygon(qpolygon(np.clip(pixels, -1e8, 1e8)))
        if outlined:
            self._polyline(mark, np.vstack([pixels, pixels[:1]]), smooth=True)

    def _polygon(self, mark: marks.Polygon) -> None:
        self._area(mark, self._pixels(mark.corners), mark.filled, mark.outlined)

    def _ellipse(self, mark: marks.Ellipse) -> None:
        axes = np.asarray(mark.axes, dtype=float)
        if axes.shape[1] != 2 and np.isfinite(axes).all():
            # The shadow of an ellipsoid in more dimensions.
            turn, lengths, _ = np.linalg.svd(
                np.hstack([axes, np.zeros((2, 1))]), full_matrices=False
            )
            axes = turn * lengths
        if axes.shape == (2, 2):
            outline = np.asarray(mark.centre, dtype=float) + _CIRCLE @ axes.T
            self._area(mark, self._pixels(outline), mark.filled, outlined=True)

    def _levelsets(self, mark: marks.LevelSets | marks.Shade) -> None:
        rendering = self.fields.get(mark, self.viewport, self.theme)
        if (image := rendering.image) is not None:
            inner = QRectF(0.5, 0.5, image.width() - 1, image.height() - 1)
            self.painter.drawImage(self._rectangle(rendering.box), image, inner)
        curves = [self._pixels(curve) for curve in rendering.curves]
        is_family = isinstance(mark, marks.LevelSets) and mark.levels is None
        self._stroke(mark, thin=is_family)
        if is_family:
            self.painter.setPen(QPen(self._colour(mark, 0.5), 1))
        for curve in curves:
            self.painter.drawPolyline(qpolygon(curve))
        if curves:
            self._label_along(mark, max(curves, key=len))

    _shade = _levelsets

    def _facets(self, mark: Facets) -> None:
        draw_facets(self.painter, self.viewport, self.theme, mark)

    def _picture(self, mark: marks.Picture) -> None:
        opacity = self.painter.opacity()
        self.painter.setOpacity(0.65 * opacity)
        self.painter.drawImage(self._rectangle(mark.extent), _decoded(mark.data))
        self.painter.setOpacity(opacity)

    def _rectangle(self, box: Box) -> QRectF:
        top_left, bottom_right = self._pixels([(box[0], box[3]), (box[1], box[2])])
        return QRectF(qpoint(top_left), qpoint(bottom_right))
