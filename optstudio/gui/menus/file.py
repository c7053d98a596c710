"""New, open, save, export and quit."""

from PySide6.QtGui import QKeySequence

from optstudio.gui.menus.actions import installer
from optstudio.gui.window import MainWindow

_KEYS = QKeySequence.StandardKey


@installer(10)
def _install(window: MainWindow) -> None:
    actions, files = window.commands, window.files
    actions.add("File", "new", "&New", files.new, [_KEYS.New], icon="new")
    actions.add("File", "open", "&Open…", files.open, [_KEYS.Open], icon="open")
    actions.separate("File")
    actions.add("File", "save", "&Save", files.save, [_KEYS.Save], icon="save")
    actions.add("File", "save as", "Save &As…", files.save_as, ["Ctrl+Shift+S"])
    actions.add(
        "File",
        "export",
        "&Export…",
        files.export,
        ["Ctrl+E"],
        enabled=lambda: window.workspace.problem is not None,
    )


@installer(99)
def _install_quit(window: MainWindow) -> None:
    window.commands.separate("File")
    window.commands.add("File", "quit", "&Quit", window.close, ["Ctrl+Q"])
