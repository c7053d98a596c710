"""Remember the window's size, its splitters and the theme between starts."""

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QMainWindow, QSplitter

from optstudio.gui.storage import settings
from optstudio.gui.theme import DARK, LIGHT, Theme


def _splitters(window: QMainWindow) -> list[QSplitter]:
    return [splitter for splitter in window.findChildren(QSplitter) if splitter.objectName()]


def save_layout(window: QMainWindow) -> None:
    stored = settings()
    stored.setValue("layout/window", window.saveGeometry())
    for splitter in _splitters(window):
        stored.setValue(f"layout/{splitter.objectName()}", splitter.saveState())


def restore_layout(window: QMainWindow) -> None:
    stored = settings()
    if isinstance(geometry := stored.value("layout/window"), QByteArray):
        window.restoreGeometry(geometry)
    for splitter in _splitters(window):
        if isinstance(state := stored.value(f"layout/{splitter.objectName()}"), QByteArray):
            splitter.restoreState(state)


def save_theme(theme: Theme) -> None:
    settings().setValue("theme", theme.name)


def saved_theme() -> Theme | None:
    return {theme.name: theme for theme in (LIGHT, DARK)}.get(str(settings().value("theme")))
