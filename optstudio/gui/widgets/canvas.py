"""A widget that paints a figure, and can be moved and zoomed."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from optstudio.display.detail import Chart
from optstudio.display.extent import chart_box
from optstudio.display.viewport import XY, Box, Viewport, fit, is_usable
from optstudio.gui.paint.fields import Fields
from optstudio.gui.paint.picture import Figure, paint_figure, plot_area
from optstudio.gui.theme import current_theme


class Canvas(QWidget):
    """A subclass supplies `figure`, and sets `box`, `equal_scales` and `has_axes`."""

    def __init__(self) -> None:
        super().__init__()
        self.box: Box = (-1, 9, -1, 7)
        self.equal_scales = True
        self.has_axes = True
        self.fields = Fields(self.update)
        self._grabbed: XY | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 110)

    def figure(self) -> Figure:
        raise NotImplementedError

    def moved(self) -> None:
        """The user has changed the box."""

    @property
    def viewport(self) -> Viewport:
        area = plot_area(self.size(), self.has_axes)
        return fit(self.box, area.width(), area.height(), self.equal_scales)

    def point_at(self, position: QPointF) -> XY:
        left = plot_area(self.size(), self.has_axes).left()
        return self.viewport.from_pixels(position.x() - left, position.y())

    def position_of(self, point: XY) -> QPointF:
        x, y = self.viewport.pixel_of(point)
        return QPointF(x + plot_area(self.size(), self.has_axes).left(), y)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_figure(
                painter, self.size(), self.viewport, self.figure(), current_theme(), self.fields
            )

    def zoom(self, factor: float, about: XY | None = None) -> None:
        viewport = self.viewport
        (x, y), (left, right, bottom, top) = about or viewport.centre, viewport.box
        self._move_to(
            (
                x + (left - x) * factor,
                x + (right - x) * factor,
                y + (bottom - y) * factor,
                y + (top - y) * factor,
            )
        )

    def pan(self, dx: float, dy: float) -> None:
        left, right, bottom, top = self.viewport.box
        self._move_to((left + dx, right + dx, bottom + dy, top + dy))

    def _move_to(self, box: Box) -> None:
        if is_usable(box):
            self.box = box
            self.moved()
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(0.85 ** (event.angleDelta().y() / 120), self.point_at(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = self.point_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            x, y = self.point_at(event.position())
            self.pan(self._grabbed[0] - x, self._grabbed[1] - y)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None


class ChartView(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._chart = Chart("", ())
        self.setMinimumSize(215, 120)

    def sizeHint(self) -> QSize:
        return QSize(340, 150)

    def show_chart(self, chart: Chart) -> None:
        self._chart, self.equal_scales = chart, chart.equal_scales
        self.box, self.has_axes = chart_box(chart), chart.has_axes
        self.update()

    def figure(self) -> Figure:
        return Figure.of(self._chart)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_chart(self._chart)
