"""Opening and saving, with the questions and the errors that go with them."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from optstudio.formats.document import OPT, SYNTAXES, Document, extension_of
from optstudio.formats.session import EXTENSION, Session, Setup, open_session, save_session
from optstudio.gui.export import save_picture
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.reading import Reader, Reading
from optstudio.gui.state.workspace import Workspace
from optstudio.model.errors import InputError

# View settings with this prefix hold the user's own material, such as a map, and count as work.
_WORK_PREFIX = "data."
_BUTTONS = QMessageBox.StandardButton


class Files:
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        self._window = window
        self._workspace = workspace
        self._reader = Reader()
        self.path: Path | None = None
        self._saved = self._work()

    @property
    def is_modified(self) -> bool:
        return self._work() != self._saved

    def _work(self) -> object:
        """Trying another method on an example is no work to lose; in a session file it is."""
        session = self._workspace.session()
        in_session = self.path is not None and extension_of(self.path) == EXTENSION
        material = {
            key: value for key, value in session.view.items() if key.startswith(_WORK_PREFIX)
        }
        return session.setup if in_session else session.setup.document, session.pins, material

    def show(
        self, session: Session, path: Path | None = None, reading: Reading | None = None
    ) -> None:
        self._reader.cancel()
        with self._workspace.batch(Aspect.FILE):
            self._workspace.load(session, reading)
            self.path = path
            self._saved = self._work()

    def new(self) -> None:
        if self.may_discard():
            self.show(Session(Setup(Document(""))))

    def open(self) -> None:
        extensions = [EXTENSION, *(e for syntax in SYNTAXES for e in syntax.extensions), ".gz"]
        kinds = f"Problems and sessions ({' '.join(f'*{e}' for e in extensions)});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", self._folder(), kinds)
        if name:
            self.open_path(Path(name))

    def open_path(self, path: Path) -> None:
        """The open work is replaced only once the file has proved readable."""
        try:
            session = open_session(path)
        except InputError as error:
            self.complain(f"{path.name} cannot be opened.", str(error))
            return

        def arrived(reading: Reading) -> None:
            self._workspace.said.emit("")
            # A mistake in the user's own text is opened, so that it can be mended.
            is_mendable = session.setup.document.syntax == OPT or extension_of(path) == EXTENSION
            if reading.error is not None and not is_mendable:
                reading.error.file = str(path)
                self.complain(f"{path.name} cannot be opened.", str(reading.error))
            elif self.may_discard():
                self.show(session, path, reading)

        self._workspace.said.emit(f"Reading {path.name}…")
        self._reader.request(session.setup.document, arrived)

    def save(self) -> bool:
        if self.path is None or extension_of(self.path) != EXTENSION:
            return self.save_as()
        return self.save_to(self.path)

    def save_as(self) -> bool:
        path = self._ask_for_target("Save As", f"OptStudio session (*{EXTENSION})", EXTENSION)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        try:
            save_session(path, self._workspace.session())
        except OSError as error:
            self.complain(
                f"{path.name} was not saved.", f"{error.strerror}. Nothing was overwritten."
            )
            return False
        self.path = path
        self._saved = self._work()
        self._workspace.notify(Aspect.FILE)
        self._workspace.said.emit(f"Saved {path.name}.")
        return True

    def export(self) -> None:
        if (path := self._ask_for_target("Export", "Picture (*.png)", ".png")) is not None:
            try:
                save_picture(path, self._workspace)
            except InputError as error:
                self.complain(f"{path.name} was not written.", error.message)

    def may_discard(self) -> bool:
        if not self.is_modified:
            return True
        buttons = _BUTTONS.Save | _BUTTONS.Discard | _BUTTONS.Cancel
        answer = QMessageBox.question(
            self._window, "Unsaved work", "Save your changes first?", buttons, _BUTTONS.Save
        )
        return self.save() if answer == _BUTTONS.Save else answer == _BUTTONS.Discard

    def complain(self, headline: str, cause: str) -> None:
        box = QMessageBox(
            QMessageBox.Icon.Warning, "OptStudio", f"{headline}\n\n{cause}", parent=self._window
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def _folder(self) -> str:
        return str(self.path.parent) if self.path else ""

    def _ask_for_target(self, title: str, kinds: str, extension: str) -> Path | None:
        stem = self.path.name.partition(".")[0] if self.path else "problem"
        suggestion = str(Path(self._folder(), stem + extension))
        name, _ = QFileDialog.getSaveFileName(self._window, title, suggestion, kinds)
        if not name or name.lower().endswith(extension):
            return Path(name) if name else None
        path = Path(name + extension)
        if path.exists():
            answer = QMessageBox.question(
                self._window, title, "A file of that name exists. Replace it?"
            )
            return path if answer == _BUTTONS.Yes else None
        return path
