"""Opening and saving, with the questions and the errors that go with them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from optstudio.formats.document import IMPORTERS, OPT, SYNTAXES, Document, extension_of
from optstudio.formats.files import write_atomically
from optstudio.formats.session import EXTENSION, Session, Setup, open_session, save_session
from optstudio.gui.dialogs.messages import complain
from optstudio.gui.dialogs.table_preview import ask_about_table
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.jobs import Job
from optstudio.gui.state.reading import Reading, read
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.storage import recent_files, remember_file
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError

# View settings with this prefix hold the user's own material, such as a map, and count as work.
_WORK_PREFIX = "data."
_BUTTONS = QMessageBox.StandardButton
_SESSION = (f"OptStudio session (*{EXTENSION})", EXTENSION)
_TEXT = ("The problem's text alone (*.opt)", ".opt")


class Files:
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        self._window = window
        self._workspace = workspace
        self._opening: Job | None = None
        self.path: Path | None = None
        self._saved = self._work()

    @property
    def is_modified(self) -> bool:
        return self._work() != self._saved

    @property
    def is_opening(self) -> bool:
        return self._opening is not None

    def _extension(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def _material(self) -> dict[str, object]:
        return {k: v for k, v in self._workspace.view.items() if k.startswith(_WORK_PREFIX)}

    def _work(self) -> object:
        """Trying another method on an example is no work to lose; in a session file it is."""
        session = self._workspace.session()
        core = session.setup if self._extension() == EXTENSION else session.setup.document
        return core, session.pins, self._material()

    def _fits_a_text_file(self) -> bool:
        document = self._workspace.document
        extras = (document.settings, len(self._workspace.pins), self._material())
        return document.syntax == OPT and not any(extras)

    def show(
        self,
        session: Session,
        path: Path | None = None,
        reading: Reading | None = None,
        *,
        unsaved: bool = False,
    ) -> None:
        self._cancel_opening()
        with self._workspace.batch(Aspect.FILE):
            self._workspace.load(session, reading)
            self.path = path
            self._saved = None if unsaved else self._work()

    def new(self) -> None:
        if self.may_discard():
            self.show(Session(Setup(Document(""))))

    def open(self) -> None:
        extensions = [
            EXTENSION,
            *(e for kind in (*SYNTAXES, *IMPORTERS) for e in kind.extensions),
            ".gz",
        ]
        patterns = " ".join(f"*{extension}" for extension in extensions)
        kinds = f"Problems, tables and sessions ({patterns});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(self._folder()), kinds)
        if name:
            self.open_path(Path(name))

    def open_path(self, path: Path, settings: Settings | None = None) -> None:
        """The open work is replaced only once the file has proved readable."""

        def work() -> tuple[Session, Reading]:
            session = open_session(path, settings)
            return session, read(session.setup.document)

        self._cancel_opening()
        self._workspace.said.emit(f"Reading {path.name}…")
        job = self._opening = Job(work, partial(self._opened, path, settings or {}))
        job.await_briefly(0.1)

    def _cancel_opening(self) -> None:
        if self._opening is not None:
            self._opening.cancel()
            self._opening = None

    def _opened(self, path: Path, settings: Settings, job: Job) -> None:
        self._opening = None
        self._workspace.said.emit("")
        try:
            session, reading = job.result()
            # A mistake in the user's own text is opened, so that it can be mended.
            is_mendable = session.setup.document.syntax == OPT or extension_of(path) == EXTENSION
            if reading.error is not None and not is_mendable:
                raise reading.error
        except InputError as error:
            error.file = str(path)
            if not ask_about_table(
                self._window, error, lambda more: self.open_path(path, {**settings, **more})
            ):
                complain(self._window, f"{path.name} cannot be opened.", str(error))
            return
        if self.may_discard():
            self.show(session, path, reading)
            remember_file(path)

    def save(self) -> bool:
        in_place = self._extension() == EXTENSION or (
            self._extension() == ".opt" and self._fits_a_text_file()
        )
        return self.save_to(self.path) if self.path and in_place else self.save_as()

    def save_as(self) -> bool:
        path = self.ask_for_target("Save As", [_SESSION, *[_TEXT] * self._fits_a_text_file()])
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        try:
            if path.suffix.lower() == ".opt":
                write_atomically(path, self._workspace.document.text.encode(errors="replace"))
            else:
                save_session(path, self._workspace.session())
        except OSError as error:
            cause = f"{error.strerror}. Nothing was overwritten, and your work is still open."
            complain(self._window, f"{path.name} was not saved.", cause)
            return False
        self.path = path
        self._saved = self._work()
        remember_file(path)
        self._workspace.notify(Aspect.FILE)
        self._workspace.said.emit(f"Saved {path.name}.")
        return True

    def may_discard(self) -> bool:
        if not self.is_modified:
            return True
        buttons = _BUTTONS.Save | _BUTTONS.Discard | _BUTTONS.Cancel
        answer = QMessageBox.question(
            self._window, "Unsaved work", "Save your changes first?", buttons, _BUTTONS.Save
        )
        return self.save() if answer == _BUTTONS.Save else answer == _BUTTONS.Discard

    def _folder(self) -> Path:
        return next((path.parent for path in (self.path, *recent_files()) if path), Path())

    def ask_for_target(self, title: str, kinds: Sequence[tuple[str, str]]) -> Path | None:
        """`kinds` are pairs of a file dialog's filter and its extension."""
        stem = Path(self.path.name.removesuffix(".gz")).stem if self.path else "problem"
        suggestion = str(self._folder() / (stem + kinds[0][1]))
        filters = dict(kinds)
        name, chosen = QFileDialog.getSaveFileName(
            self._window, title, suggestion, ";;".join(filters)
        )
        if not name or name.lower().endswith(tuple(filters.values())):
            return Path(name) if name else None
        path = Path(name + filters.get(chosen, kinds[0][1]))
        if path.exists():
            answer = QMessageBox.question(
                self._window, title, "A file of that name exists. Replace it?"
            )
            return path if answer == _BUTTONS.Yes else None
        return path
