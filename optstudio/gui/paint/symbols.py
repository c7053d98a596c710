"""The shapes of points and arrow tips."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from optstudio.display.marks import Point
from optstudio.gui.theme import Theme
from optstudio.model.numbers import Array

_OUTLINES = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "diamond": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
    "star": [
        (r * math.sin(k * math.pi / 5), -r * math.cos(k * math.pi / 5))
        for k, r in enumerate([1.2, 0.55] * 5)
    ],
}


def draw_symbol(
    painter: QPainter, mark: Point, x: float, y: float, colour: QColor, theme: Theme, strong: bool
) -> None:
    r, paper = mark.size / 2, theme.colour("paper")
    if mark.shape in ("ring", "node", "cross"):
        painter.setPen(QPen(colour, 2.8 if strong else 1.5 if mark.shape == "node" else 2))
        painter.setBrush(paper if mark.shape == "node" else Qt.BrushStyle.NoBrush)
    else:
        r += strong
        painter.setPen(QPen(paper, 1))
        painter.setBrush(colour)
    if mark.shape == "cross":
        painter.drawLines([QLineF(x - r, y - s * r, x + r, y + s * r) for s in (1, -1)])
    elif mark.shape in _OUTLINES:
        painter.drawPolygon([QPointF(x + r * i, y + r * j) for i, j in _OUTLINES[mark.shape]])
    else:
        painter.drawEllipse(QPointF(x, y), r, r)
    if mark.text:
        painter.setPen(theme.colour("text"))
        painter.drawText(QRectF(x - 60, y - 20, 120, 40), Qt.AlignmentFlag.AlignCenter, mark.text)


def draw_tip(painter: QPainter, at: Array, way: Array, size: float, colour: QColor) -> None:
    (x, y), (u, v) = at, way * size
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    wings = [QPointF(x - u + side * v, y - v - side * u) for side in (0.42, -0.42)]
    painter.drawConvexPolygon([QPointF(x, y), *wings])
