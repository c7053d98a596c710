"""A whole picture: grid, marks, labels and axes."""

import math
from collections.abc import Collection, Sequence

from PySide6.QtCore import QLineF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPen

from optstudio.display.detail import Chart
from optstudio.display.marks import Mark
from optstudio.display.viewport import Viewport, round_step
from optstudio.frozen import frozen
from optstudio.gui.paint.fields import Fields
from optstudio.gui.paint.marks import MarkPainter
from optstudio.gui.theme import Theme

_LEFT, _BOTTOM = 48, 22


@frozen(eq=False)
class Figure:
    marks: Sequence[Mark]
    axis_labels: tuple[str, str] | None  # None for a picture without axes
    lit: Collection[str] = ()
    clashing: Collection[str] = ()
    dimmed: bool = False

    @staticmethod
    def of(chart: Chart) -> "Figure":
        return Figure(chart.marks, (chart.x_label, chart.y_label) if chart.has_axes else None)


def plot_area(size: QSize, has_axes: bool) -> QRect:
    left, bottom = (_LEFT, _BOTTOM) if has_axes else (0, 0)
    return QRect(left, 0, max(size.width() - left, 20), max(size.height() - bottom, 20))


def paint_figure(
    painter: QPainter, size: QSize, viewport: Viewport, figure: Figure, theme: Theme, fields: Fields
) -> None:
    painter.save()
    font = QFont(painter.font())
    font.setPixelSize(12)
    painter.setFont(font)
    painter.fillRect(QRect(0, 0, size.width(), size.height()), theme.colour("paper"))
    painter.translate(plot_area(size, figure.axis_labels is not None).topLeft())
    if figure.axis_labels is not None:
        _paint_axes(painter, viewport, theme)
    painter.setClipRect(0, 0, viewport.width, viewport.height)
    painter.setRenderHints(
        QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
    )
    painter.setOpacity(0.3 if figure.dimmed else 1)
    marks = MarkPainter(painter, viewport, theme, fields, figure.lit, figure.clashing)
    marks.draw(figure.marks)
    if figure.axis_labels is not None:
        across, up = figure.axis_labels
        half = [painter.fontMetrics().horizontalAdvance(text[:70]) / 2 + 6 for text in (across, up)]
        spots = [(viewport.width - half[0], viewport.height - 10.0), (half[1], 10.0)]
        for text, spot in zip(figure.axis_labels, spots, strict=True):
            marks.labels.on(text, theme.colour("dim"), [spot])
    marks.labels.draw()
    fields.drop_unused()
    painter.restore()


def _ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    step = float(round_step((high - low) / max(most, 2)))
    size = max(abs(low), abs(high))
    digits = max(1, math.floor(math.log10(size)) - math.floor(math.log10(step)) + 1)
    digits = max(digits, 5) if size < 1e5 else digits
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [
        (v, f"{v + 0.0:.{digits}g}".replace("e+0", "e").replace("e-0", "e-").replace("-", "−"))
        for v in values
    ]


def _paint_axes(painter: QPainter, viewport: Viewport, theme: Theme) -> None:
    width, height, align = viewport.width, viewport.height, Qt.AlignmentFlag
    grid, zero, text = (QPen(theme.colour(name), 1) for name in ("grid", "border", "dim"))
    for value, label in _ticks(viewport.left, viewport.right, width / 56):
        x = round(viewport.pixel_of((value, 0))[0])
        painter.setPen(grid if value else zero)
        painter.drawLine(QLineF(x, 0, x, height))
        painter.setPen(text)
        if x < width - 4 * len(label):
            painter.drawText(QRectF(x - 50, height + 2, 100, _BOTTOM - 4), align.AlignCenter, label)
    for value, label in _ticks(
        viewport.bottom, viewport.top, height / (42 if height > 250 else 30)
    ):
        y = round(viewport.pixel_of((0, value))[1])
        painter.setPen(grid if value else zero)
        painter.drawLine(QLineF(0, y, width, y))
        painter.setPen(text)
        # A long number reaches into the plot rather than losing its first digits.
        room = max(_LEFT - 6, painter.fontMetrics().horizontalAdvance(label) + 1)
        if y > 6:
            painter.drawText(
                QRectF(-_LEFT + 1, y - 10, room, 20), align.AlignRight | align.AlignVCenter, label
            )
    painter.setPen(zero)
    painter.drawLines([QLineF(0, 0, 0, height), QLineF(0, height, width, height)])
