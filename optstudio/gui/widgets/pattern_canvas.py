"""A model's sparsity pattern, which can be zoomed, pointed at and clicked."""

from collections.abc import Collection

from PySide6.QtCore import QPointF, Signal
from PySide6.QtGui import QMouseEvent

from optstudio.gui.paint.picture import Figure
from optstudio.gui.widgets.canvas import Canvas
from optstudio.scenes.model import pattern
from optstudio.scenes.model.outline import Outline

_HINT = "Blue entries are positive, orange ones negative. The wheel zooms; a click picks the row."


class PatternCanvas(Canvas):
    hinted = Signal(str)
    picked = Signal(int)  # an item of the outline

    def __init__(self) -> None:
        super().__init__()
        self.has_axes = self.equal_scales = False
        self.outline: Outline | None = None
        self.chosen: Collection[int] = ()
        self.clashing: Collection[int] = ()
        self.dimmed = False
        self._pressed = QPointF()
        self.setMouseTracking(True)
        self.setAccessibleName("Sparsity pattern")

    def show_whole(self) -> None:
        if self.outline is not None:
            self.box = pattern.frame(self.outline)
        self.update()

    def figure(self) -> Figure:
        if self.outline is None:
            return Figure((), None)
        marks = pattern.marks(self.outline, self.viewport, self.chosen, self.clashing)
        return Figure(marks, None, dimmed=self.dimmed)

    def _entry_at(self, position: QPointF) -> int | None:
        if self.outline is None:
            return None
        return pattern.entry_near(self.outline, self.viewport, self.point_at(position))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        entry = self._entry_at(event.position())
        self.hinted.emit(
            pattern.describe_entry(self.outline, entry)
            if self.outline and entry is not None
            else _HINT
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        entry = self._entry_at(event.position())
        is_click = (event.position() - self._pressed).manhattanLength() < 4
        if is_click and self.outline is not None and entry is not None:
            self.picked.emit(pattern.item_at(self.outline, entry))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_whole()
