"""Drive the window as a user does."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.gui.theme import current_theme

LEFT = Qt.MouseButton.LeftButton


class App:
    def __init__(self, qtbot, window):
        self.qtbot = qtbot
        self.window = window
        self.workspace = window.workspace

    @property
    def canvas(self):
        return self.window.pictures.open("plane").canvas

    @property
    def text(self):
        return self.window.problem.editor.toPlainText()

    def settle(self):
        """Wait for reading and solving to end, and return the result."""
        QApplication.processEvents()
        self.qtbot.waitUntil(
            lambda: not (self.workspace.is_busy or self.window.files.is_opening), timeout=60_000
        )
        QApplication.processEvents()
        return self.workspace.result

    def load(self, text, method="auto", **options):
        self.window.files.show(Session(Setup(Document(text), method, options)))
        return self.settle()

    def type(self, text):
        """Replace the text from the keyboard."""
        editor = self.window.problem.editor
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
        for number, line in enumerate(text.split("\n")):
            if number:
                self.qtbot.keyClick(editor, Qt.Key.Key_Return)
            self.qtbot.keyClicks(editor, line)
        return self.settle()

    def do(self, action):
        self.window.commands[action].trigger()
        return self.settle()

    def choose(self, method):
        selector = self.window.method.selector
        index = selector.findData(method, Qt.ItemDataRole.UserRole)
        assert index >= 0, f"{method} is not offered"
        selector.setCurrentIndex(index)
        selector.activated.emit(index)
        return self.settle()

    def tool(self, id):
        button = self.window.tool_bar.widgetForAction(self.window.commands[f"tool {id}"])
        self.qtbot.mouseClick(button, LEFT)

    def pixel(self, point):
        return self.canvas.position_of(point).toPoint()

    def hover(self, point):
        self.qtbot.mouseMove(self.canvas, self.pixel(point) + QPoint(1, 0))
        self.qtbot.mouseMove(self.canvas, self.pixel(point))
        QApplication.processEvents()

    def click(self, point):
        self.qtbot.mouseClick(self.canvas, LEFT, pos=self.pixel(point))
        return self.settle()

    def double_click(self, point):
        self.qtbot.mouseDClick(self.canvas, LEFT, pos=self.pixel(point))
        self.qtbot.mouseRelease(self.canvas, LEFT, pos=self.pixel(point))
        return self.settle()

    def drag(self, start, end, on_the_way=lambda: None):
        first, last = self.pixel(start), self.pixel(end)
        self.qtbot.mousePress(self.canvas, LEFT, pos=first)
        for share in (0.3, 0.6, 1.0):
            self.qtbot.mouseMove(self.canvas, first + (last - first) * share)
            on_the_way()
        self.qtbot.mouseRelease(self.canvas, LEFT, pos=last)
        return self.settle()

    def wheel(self, point, notches):
        at, none = QPointF(self.pixel(point)), Qt.MouseButton.NoButton
        turn, keys = QPoint(0, 120 * notches), Qt.KeyboardModifier.NoModifier
        event = QWheelEvent(at, at, QPoint(), turn, none, keys, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(self.canvas, event)
        return self.settle()

    def shows(self, role, point, radius=4):
        """Whether the role's full colour is painted near that point of the plane."""
        at = self.pixel(point)
        patch = pixels(self.canvas)[
            max(at.y() - radius, 0) : at.y() + radius + 1,
            max(at.x() - radius, 0) : at.x() + radius + 1,
        ]
        return count_colour(patch, role) > 0

    def colour_at(self, point):
        at = self.pixel(point)
        return np.median(
            pixels(self.canvas)[at.y() - 3 : at.y() + 4, at.x() - 3 : at.x() + 4], (0, 1)
        )

    def is_tinted(self, point):
        """Whether the plane is blue there, as the feasible region is."""
        red, _, blue = self.colour_at(point)
        return blue - red > 20


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[:, :, :3].astype(int)


def count_colour(rgb, role):
    wanted = current_theme().colour(role).getRgb()[:3]
    return int((np.abs(rgb - wanted).max(axis=-1) < 40).sum())
