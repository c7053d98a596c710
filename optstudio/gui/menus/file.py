"""New, open, the gallery, recent files, save and quit."""

from functools import cache, partial

from PySide6.QtGui import QKeySequence

from optstudio.formats.document import Document
from optstudio.formats.gallery import Example
from optstudio.formats.session import Session, Setup
from optstudio.formats.starters import STARTERS
from optstudio.gui.dialogs.gallery import Gallery
from optstudio.gui.menus.actions import installer
from optstudio.gui.storage import recent_files
from optstudio.gui.window import MainWindow

_KEYS = QKeySequence.StandardKey


@installer(10)
def _install(window: MainWindow) -> None:
    actions, files = window.commands, window.files

    def show_example(example: Example) -> None:
        if files.may_discard():
            files.show(example.session)

    def begin(text: str) -> None:
        if files.may_discard():
            files.show(Session(Setup(Document(text)), view={"below tab": "data"}))

    def list_recent() -> None:
        recent.clear()
        for path in recent_files():
            text = f"{path.name}  ({path.parent})".replace("&", "&&")
            recent.addAction(text, partial(files.open_path, path))
        recent.setEnabled(not recent.isEmpty())

    gallery = cache(lambda: Gallery(window, show_example))
    actions.add("File", "new", "&New", files.new, [_KEYS.New], icon="new")
    starters = actions.menus["File"].addMenu("New &Table")
    for title, text in STARTERS.items():
        starters.addAction(actions.add(None, f"new {title}", title, partial(begin, text)))
    actions.add("File", "open", "&Open…", files.open, [_KEYS.Open], icon="open")
    recent = actions.menus["File"].addMenu("Open &Recent")
    actions.menus["File"].aboutToShow.connect(list_recent)
    actions.add(
        "File", "gallery", "E&xamples…", lambda: gallery().open(), ["Ctrl+G"], icon="gallery"
    )
    actions.separate("File")
    actions.add("File", "save", "&Save", files.save, [_KEYS.Save], icon="save")
    actions.add("File", "save as", "Save &As…", files.save_as, ["Ctrl+Shift+S"])


@installer(99)
def _install_quit(window: MainWindow) -> None:
    window.commands.separate("File")
    window.commands.add("File", "quit", "&Quit", window.close, ["Ctrl+Q"])
