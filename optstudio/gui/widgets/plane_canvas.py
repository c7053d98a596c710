"""The picture of the problem, and the mouse on it. What a gesture means is the scene's affair."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QToolTip

from optstudio.display.marks import Mark
from optstudio.display.viewport import XY
from optstudio.gui.paint.picture import Figure
from optstudio.gui.state.figures import Figures
from optstudio.gui.state.workspace import SELECT, Workspace
from optstudio.gui.widgets.basics import tooltip
from optstudio.gui.widgets.canvas import Canvas
from optstudio.scenes.scene import REACH, Change, Handle, Stage, Tool

_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


@dataclass(eq=False)
class _Drag:
    handle: Handle
    start: XY
    text: str
    has_moved: bool = False


@dataclass(eq=False)
class _Sketch:
    tool: Tool
    points: list[XY] = field(default_factory=list)


class PlaneCanvas(Canvas):
    hinted = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.figures = Figures(workspace)
        self._mouse: XY | None = None
        self._hovered: Handle | None = None
        self._drag: _Drag | None = None
        self._sketch: _Sketch | None = None
        self._entry: QLineEdit | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Picture")

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    @property
    def _stage(self) -> Stage:
        return self.figures.stage(self.viewport)

    @property
    def _tool(self) -> Tool | None:
        if self.workspace.tool == SELECT:
            return None
        return next((t for t in self.workspace.scene.tools() if t.id == self.workspace.tool), None)

    def figure(self) -> Figure:
        figure = self.figures.figure(self.viewport)
        return replace(figure, marks=[*figure.marks, *self._pointer_marks()])

    def _pointer_marks(self) -> Sequence[Mark]:
        tool = self._tool
        if tool is not None and self._mouse is not None:
            points = self._sketch.points if self._sketch else []
            return tool.preview([*points, self._mouse], self._stage)
        return self._hovered.marks if self._hovered and not self._drag else ()

    def moved(self) -> None:
        self.workspace.view["box"] = list(self.box)

    def forget_gesture(self) -> None:
        """The problem or the tool has changed, so what was under the mouse may be gone."""
        self._sketch = None
        if self._drag is None:
            self._hovered = None
            self._show_hint()

    def _show_hint(self) -> None:
        tool, handle = self._tool, self._hovered
        self.hinted.emit(tool.hint if tool else handle.hint if handle else self.workspace.hint)
        shapes = Qt.CursorShape
        holds = shapes.OpenHandCursor if handle and handle.drag else shapes.ArrowCursor
        holds = shapes.PointingHandCursor if handle and handle.click else holds
        self.setCursor(shapes.CrossCursor if tool else holds)

    def _hover(self, position: QPointF | None) -> Handle | None:
        self._mouse = None if position is None else self.point_at(position)
        can_hold = self._mouse is not None and self.workspace.is_current and self._tool is None
        before = self._hovered
        handle = (
            self.workspace.handle_at(self._mouse, self._stage) if can_hold and self._mouse else None
        )
        self._hovered = handle
        self.workspace.light(handle.keys if handle else ())
        self._show_hint()
        if before or handle or self._tool:
            self.update()
        return handle

    def _editable_at(self, position: QPointF) -> Handle | None:
        """What was just drawn can be edited and removed without putting the tool away."""
        handle, tool = self._hover(position), self._tool
        if tool is not None and tool.repeats and self._sketch is None and self.workspace.is_current:
            return self.workspace.handle_at(self.point_at(position), self._stage)
        return handle

    def mousePressEvent(self, event: QMouseEvent) -> None:
        QToolTip.hideText()
        handle, tool, point = (
            self._hover(event.position()),
            self._tool,
            self.point_at(event.position()),
        )
        if event.button() == Qt.MouseButton.RightButton:
            self._right_click(event, self._editable_at(event.position()))
        elif tool is not None and self.workspace.error is not None:
            self.workspace.said.emit("Mend the text first, since drawing changes it.")
        elif event.button() != Qt.MouseButton.LeftButton or not self.workspace.is_current:
            super().mousePressEvent(event)
        elif tool is not None:
            self._press_with(tool, point)
        elif handle is not None and handle.click is not None:
            self.workspace.apply(handle.click())
        elif handle is not None and handle.drag is not None:
            self._drag = _Drag(handle, point, self.workspace.document.text)
        else:
            super().mousePressEvent(event)

    def _right_click(self, event: QMouseEvent, handle: Handle | None) -> None:
        if self._sketch is not None:
            self._finish_sketch()
        elif handle is not None and (delete := handle.delete) is not None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Delete", lambda: self.workspace.apply(delete()))
            menu.popup(event.globalPosition().toPoint())

    def _press_with(self, tool: Tool, point: XY) -> None:
        sketch = self._sketch = self._sketch or _Sketch(tool)
        if (
            len(sketch.points) > 2
            and self.viewport.pixels_between(point, sketch.points[0]) <= REACH + 4
        ):
            self._finish_sketch()
            return
        sketch.points.append(point)
        if tool.gesture == "click":
            self._finish_sketch()

    def _finish_sketch(self) -> None:
        sketch, self._sketch = self._sketch, None
        if sketch is not None and (tool := self._tool) is not None and self.workspace.is_current:
            change = tool.apply(sketch.points, self._stage)
            self.workspace.apply(change)
            if change.text is not None and not tool.repeats:
                self.workspace.choose_tool(SELECT)
                self.workspace.said.emit(change.message)
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, point = self._drag, self.point_at(event.position())
        if drag is not None and drag.handle.drag is not None:
            drag.has_moved |= self.viewport.pixels_between(drag.start, point) > 2
            if drag.has_moved:
                self.workspace.drag(drag.handle.drag(drag.start, point), drag)
        elif self._grabbed is not None:
            super().mouseMoveEvent(event)
        elif (handle := self._hover(event.position())) and handle.tooltip:
            QToolTip.showText(event.globalPosition().toPoint(), tooltip(handle.tooltip), self)
        else:
            QToolTip.hideText()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._drag = None
        self.workspace.catch_up()
        if self._sketch is not None and self._sketch.tool.gesture == "drag":
            self._sketch.points.append(self.point_at(event.position()))
            self._finish_sketch()
        self._hover(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        handle = self._editable_at(event.position())
        if self._sketch is not None and len(self._sketch.points) > 2:
            self._finish_sketch()
        elif handle is not None and handle.edit is not None:
            self._edit_in_place(handle, event.position())
        elif handle is not None and handle.double_click is not None:
            self.workspace.apply(handle.double_click())

    def _edit_in_place(self, handle: Handle, position: QPointF) -> None:
        assert handle.edit is not None
        (text, commit), document = handle.edit, self.workspace.document
        self._close_entry()
        entry = self._entry = QLineEdit(text, self)
        entry.resize(
            max(120, entry.fontMetrics().horizontalAdvance(text) + 40), entry.sizeHint().height()
        )
        left = min(max(position.x() - entry.width() / 2, 0), self.width() - entry.width())
        entry.move(round(left), round(max(position.y() - entry.height() / 2, 0)))

        def finished() -> None:
            if self._entry is entry:
                self._close_entry()
                if entry.text() != text and self.workspace.document == document:
                    self.workspace.apply(commit(entry.text()))

        entry.editingFinished.connect(finished)
        entry.show()
        entry.selectAll()
        entry.setFocus()

    def _close_entry(self) -> None:
        entry, self._entry = self._entry, None
        if entry is not None:
            self.setFocus()
            entry.hide()
            entry.deleteLater()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._drag is not None:
            return
        handle, turn = self._editable_at(event.position()), event.angleDelta().y()
        if handle is not None and handle.wheel is not None and turn:
            self.workspace.apply(handle.wheel(1 if turn > 0 else -1), ("wheel", handle.keys))
        else:
            super().wheelEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self._drag is None:
            self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish_sketch()
        elif key == Qt.Key.Key_Escape:
            self._escape()
        elif key in _ARROWS:
            (across, up), (dx, dy) = _ARROWS[key], self.viewport.pixel
            self.pan(40 * across * dx, 40 * up * dy)
        else:
            super().keyPressEvent(event)

    def delete(self) -> None:
        """Remove what is under the mouse."""
        handle = (
            self._editable_at(self.position_of(self._mouse))
            if self._mouse and not self._drag
            else None
        )
        if handle is not None and handle.delete is not None:
            self.workspace.apply(handle.delete())
            self.workspace.light(())

    def _escape(self) -> None:
        drag, self._drag = self._drag, None
        self._close_entry()
        if drag is not None:
            self.workspace.apply(Change(drag.text), drag)
        elif self._sketch is None:
            self.workspace.choose_tool(SELECT)
        self._sketch = None
        self.update()
