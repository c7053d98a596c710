"""Seeded random use of the window."""

import random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from optstudio.analysis.inquiry import analyses_for
from optstudio.formats.gallery import examples
from optstudio.formats.session import parse_session, session_bytes
from optstudio.gui.widgets.canvas import Canvas
from optstudio.running.auto import applicable

LEFT = Qt.MouseButton.LeftButton
COMMANDS = (
    "run",
    "stop",
    "pin",
    "undo",
    "redo",
    "first",
    "previous",
    "next",
    "last",
    "play",
    "fit",
    "decimals",
    "dictionary",
)


class Soak:
    def __init__(self, window, seed):
        self.window = window
        self.workspace = window.workspace
        self.chance = random.Random(seed)
        self.faults = []
        window.files.may_discard = lambda: True

    def act(self):
        actions = [
            self.load,
            self.reopen,
            self.practise,
            *[self.edit, self.switch, self.analyse, self.tab, self.point] * 2,
            *[self.drag, self.command] * 4,
        ]
        self.chance.choice(actions)()
        QTest.qWait(self.chance.choice([0, 0, 1, 10]))
        QApplication.processEvents()
        result = self.workspace.result
        texts = [
            result.message if result else "",
            self.workspace.cursor.detail.text,
            str(self.workspace.error),
        ]
        if (pane := self.window.below.current_pane) and hasattr(pane, "detail"):
            texts.append(pane.detail.text.text())
        self.faults += [(text, self.workspace.setup) for text in texts if "internal error" in text]

    def load(self):
        self.window.files.show(self.chance.choice(examples()).session)

    def reopen(self):
        self.window.files.show(parse_session(session_bytes(self.workspace.session()).decode()))

    def practise(self):
        self.workspace.set_practising(self.workspace.practice is None)
        QTest.qWait(10)
        if self.workspace.practice and self.workspace.practice.question:
            self.workspace.pick(self.workspace.practice.question.answer)

    def edit(self):
        editor, text = self.window.problem.editor, self.workspace.document.text
        digits = [at for at, character in enumerate(text) if character.isdigit()] or [0]
        cursor = editor.textCursor()
        cursor.setPosition(self.chance.choice(digits))
        editor.setTextCursor(cursor)
        QTest.keyClick(editor, Qt.Key.Key_Delete)
        QTest.keyClicks(editor, self.chance.choice([*"0123456789", "-1", "0.5", "(", "x"]))
        if self.workspace.error and self.chance.random() < 0.8:
            self.window.commands["undo"].trigger()

    def switch(self):
        if self.workspace.problem and (methods := applicable(self.workspace.problem)):
            self.workspace.choose_method(self.chance.choice(methods).id, {"max_iterations": 300})

    def analyse(self):
        if self.workspace.problem and (analyses := analyses_for(self.workspace.problem)):
            self.workspace.set_view(analysis=self.chance.choice(analyses).id)
            self.window.below.open("analysis")

    def tab(self):
        tabs = self.chance.choice([self.window.pictures, self.window.below])
        if shown := [index for index in range(tabs.count()) if tabs.isTabVisible(index)]:
            tabs.setCurrentIndex(self.chance.choice(shown))

    def command(self):
        self.window.commands[self.chance.choice(COMMANDS)].trigger()

    def _canvas(self):
        pane = self.window.pictures.current_pane
        return pane.findChild(Canvas) if pane else None

    def _spot(self, canvas):
        """Mostly on something that can be held."""
        for _ in range(25):
            spot = QPoint(
                self.chance.randrange(canvas.width()), self.chance.randrange(canvas.height())
            )
            QTest.mouseMove(canvas, spot)
            if canvas.cursor().shape() != Qt.CursorShape.ArrowCursor:
                break
        return spot

    def point(self):
        if canvas := self._canvas():
            spot = self._spot(canvas)
            if self.chance.random() < 0.5:
                QTest.mouseDClick(canvas, LEFT, pos=spot)
                QTest.mouseRelease(canvas, LEFT, pos=spot)
            else:
                QTest.keyClick(canvas, Qt.Key.Key_Delete)
            QTest.keyClick(canvas, Qt.Key.Key_Escape)

    def drag(self):
        if (canvas := self._canvas()) is None:
            return
        tools = ["select"] * 8 + [tool.id for tool in self.workspace.scene.tools()]
        self.workspace.choose_tool(self.chance.choice(tools))
        spot = self._spot(canvas)
        QTest.mousePress(canvas, LEFT, pos=spot)
        for _ in range(3):
            spot += QPoint(self.chance.randint(-40, 40), self.chance.randint(-40, 40))
            QTest.mouseMove(canvas, spot)
            QApplication.processEvents()
        QTest.mouseRelease(canvas, LEFT, pos=spot)
