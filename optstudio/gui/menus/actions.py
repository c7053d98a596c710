"""The window's actions by name, and the list of the functions that add them."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from optstudio.gui.theme import icon
from optstudio.registry import Registry

if TYPE_CHECKING:
    from optstudio.gui.window import MainWindow

Shortcut = str | QKeySequence.StandardKey

# Pairs of a rank and an installer. Within a menu, lower ranks come first.
INSTALLERS: Registry[tuple[int, Callable[["MainWindow"], None]]] = Registry("optstudio.gui.menus")


def installer(rank: int) -> Callable[[Callable[["MainWindow"], None]], None]:
    def declare(install: Callable[["MainWindow"], None]) -> None:
        INSTALLERS.add((rank, install))

    return declare


class Actions:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        titles = ("File", "Edit", "Problem", "Run", "View", "Help")
        self.menus: dict[str, QMenu] = {t: window.menuBar().addMenu(f"&{t}") for t in titles}
        self._actions: dict[str, QAction] = {}
        self._icons: dict[str, str] = {}
        self._conditions: dict[QAction, Callable[[], bool]] = {}
        self._checks: dict[QAction, Callable[[], bool]] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def add(
        self,
        menu: str | None,
        name: str,
        text: str,
        run: Callable[[], object],
        shortcuts: Sequence[Shortcut] = (),
        *,
        icon: str = "",
        enabled: Callable[[], bool] | None = None,
        checked: Callable[[], bool] | None = None,
    ) -> QAction:
        """`enabled` and `checked` are asked again after every change of the workspace."""
        action = self._actions[name] = QAction(text, self._window)
        keys = [
            k
            for s in shortcuts
            for k in ([QKeySequence(s)] if isinstance(s, str) else QKeySequence.keyBindings(s))
        ]
        action.setShortcuts(list({key.toString(): key for key in keys}.values()))
        if keys:
            action.setToolTip(f"{action.iconText()} ({keys[0].toString()})")
        action.triggered.connect(lambda: run())
        (self._window if menu is None else self.menus[menu]).addAction(action)
        if icon:
            self.set_icon(name, icon)
        if enabled is not None:
            self._conditions[action] = enabled
        if checked is not None:
            action.setCheckable(True)
            self._checks[action] = checked
        return action

    def separate(self, menu: str) -> None:
        self.menus[menu].addSeparator()

    def set_icon(self, name: str, icon_name: str) -> None:
        if self._icons.get(name) != icon_name:
            self._icons[name] = icon_name
            self._actions[name].setIcon(icon(icon_name))

    def update(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(condition())
        for action, check in self._checks.items():
            action.setChecked(check())

    def repaint_icons(self) -> None:
        for name, icon_name in self._icons.items():
            self._actions[name].setIcon(icon(icon_name))
