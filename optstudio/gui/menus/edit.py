"""Undo, the clipboard and the drawing tools."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication

from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import SELECT
from optstudio.gui.window import MainWindow

_KEYS = QKeySequence.StandardKey


@installer(10)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace
    undo, redo = workspace.undo, partial(workspace.undo, -1)
    actions.add(
        "Edit",
        "undo",
        "&Undo",
        undo,
        [_KEYS.Undo],
        icon="undo",
        enabled=lambda: workspace.can_undo,
    )
    actions.add(
        "Edit",
        "redo",
        "&Redo",
        redo,
        ["Ctrl+Shift+Z", "Ctrl+Y"],
        icon="redo",
        enabled=lambda: workspace.history.can_redo,
    )
    actions.separate("Edit")
    for name, text, key in (
        ("cut", "Cu&t", _KEYS.Cut),
        ("copy", "&Copy", _KEYS.Copy),
        ("paste", "&Paste", _KEYS.Paste),
    ):
        actions.add("Edit", name, text, partial(_to_focus, window, name), [key])
    actions.add("Edit", "type", "&Go to the Text", window.problem.editor.setFocus, ["Ctrl+L"])
    _ToolButtons(window)


def _to_focus(window: MainWindow, name: str) -> None:
    focused = QApplication.focusWidget()
    if hasattr(focused, name):
        getattr(focused, name)()
    elif name == "paste":
        window.intake.take(QApplication.clipboard().mimeData())


class _ToolButtons:
    """The tools of the current scene, in the tool bar and the Problem menu."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self._made: dict[str, QAction] = {}
        self._shown: list[str] = []
        self._end = window.commands.menus["Problem"].addSeparator()
        window.workspace.changed.connect(lambda changed: self._refresh(changed))

    def _refresh(self, changed: Aspect) -> None:
        window = self._window
        if Aspect.PROBLEM not in changed:
            return
        tools = {tool.id: tool.label for tool in window.workspace.scene.tools()}
        tools = {SELECT: "Select", **tools} if tools else {}
        if list(tools) == self._shown:
            return
        menu = window.commands.menus["Problem"]
        for id in self._shown:
            menu.removeAction(self._made[id])
            window.tool_bar.removeAction(self._made[id])
        self._shown = list(tools)
        for number, (id, text) in enumerate(tools.items(), 1):
            action = self._made.get(id) or self._make(id, text)
            action.setShortcut(f"Ctrl+{number}")
            action.setToolTip(f"{text} (Ctrl+{number})")
            menu.insertAction(self._end, action)
            window.tool_bar.addAction(action)
        window.commands.update()

    def _make(self, id: str, text: str) -> QAction:
        window, workspace = self._window, self._window.workspace

        def choose() -> None:
            window.pictures.open("plane")
            workspace.choose_tool(id)

        action = window.commands.add(
            None, f"tool {id}", text, choose, icon=id, checked=lambda: workspace.tool == id
        )
        window.removeAction(action)
        self._made[id] = action
        return action
