"""The picture in three dimensions, turned by the mouse and the keys."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QPushButton, QToolTip

from optstudio.geometry.camera import Camera
from optstudio.gui.paint.picture import Figure
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.space_figures import CAMERA, TAB, ZOOM, SpaceFigures, is_solid
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, row, tooltip
from optstudio.gui.widgets.canvas import Canvas
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.settings_bar import SettingsBar
from optstudio.scenes.scene import Handle
from optstudio.scenes.space.picture import SCREEN, has_space, space_settings

_DEGREES_A_PIXEL = 0.45
_TURNS = {
    Qt.Key.Key_Left: (6, 0),
    Qt.Key.Key_Right: (-6, 0),
    Qt.Key.Key_Up: (0, -6),
    Qt.Key.Key_Down: (0, 6),
}


class SpaceCanvas(Canvas):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.figures = workspace, SpaceFigures(workspace)
        self.has_axes, self.box = False, SCREEN
        self.hovered: Handle | None = None
        self._held: QPointF | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName("Picture in three dimensions")

    def figure(self) -> Figure:
        return self.figures.figure(self.viewport, self.hovered.marks if self.hovered else ())

    def moved(self) -> None:
        self.workspace.view[ZOOM] = list(self.box)

    def turn(self, across: float, up: float) -> None:
        self._aim(self.figures.camera.moved(across, up))

    def _aim(self, camera: Camera) -> None:
        self.workspace.view[CAMERA] = [camera.turn, camera.tilt]
        self.hovered = None
        self.update()

    def reset(self) -> None:
        for key in (CAMERA, ZOOM):
            self.workspace.view.pop(key, None)
        self.box, self.hovered = SCREEN, None
        self.update()

    def _hover(self, position: QPointF | None) -> None:
        space, before = self.figures.space, self.hovered
        self.hovered = None
        if space is not None and position is not None:
            self.hovered = space.handle_at(
                self.point_at(position), self.figures.look(self.viewport)
            )
            self.workspace.hinted.emit(space.hint)
        self.workspace.light(self.hovered.keys if self.hovered else ())
        if any(handle and handle.marks for handle in (before, self.hovered)):
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        QToolTip.hideText()
        self._hover(None)
        if event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self._held = event.position()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            moved, self._held = event.position() - self._held, event.position()
            self.turn(-moved.x() * _DEGREES_A_PIXEL, moved.y() * _DEGREES_A_PIXEL)
        elif self._grabbed is not None:
            super().mouseMoveEvent(event)
        else:
            self._hover(event.position())
            text = tooltip(self.hovered.tooltip) if self.hovered else ""
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _TURNS:
            self.turn(*_TURNS[key])
        elif key == Qt.Key.Key_Escape:
            self.reset()
        else:
            super().keyPressEvent(event)


@PANES.add
class SpacePane(Pane):
    id = TAB
    area = "picture"
    order = 20
    watches = ~(Aspect.TEXT | Aspect.METHOD | Aspect.TOOL)

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "3D" if has_space(workspace.problem) else None

    @classmethod
    def is_first_choice(cls, workspace: Workspace) -> bool:
        return is_solid(workspace.problem)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.canvas = SpaceCanvas(workspace)
        self.settings = SettingsBar(workspace)
        reset = QPushButton("Reset view")
        reset.clicked.connect(self.canvas.reset)
        # The controls float in the picture's corners, which the room leaves empty.
        self.canvas.setLayout(column(row(self.settings, None, reset, margin=4), None))
        self.setLayout(column(self.canvas))

    @property
    def hint(self) -> str:
        return self.canvas.figures.space.hint if self.canvas.figures.space else ""

    def refresh(self, changed: Aspect) -> None:
        view, canvas = self.workspace.view, self.canvas
        if Aspect.FRAME in changed:
            if Aspect.FILE not in changed:
                view.pop(ZOOM, None)
            canvas.box = canvas.figures.box()
        if changed & ~(Aspect.MARKS | Aspect.THEME):
            canvas.hovered = None
            canvas.figures.rebuild()
            space = canvas.figures.space
            self.settings.show_settings(space_settings(space, view) if space else [])
        canvas.update()
