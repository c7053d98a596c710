"""What is dropped on the window or pasted into it."""

from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QWidget

from optstudio.formats.pasting import pasted_document
from optstudio.gui.dialogs.messages import complain
from optstudio.gui.dialogs.table_preview import ask_about_table
from optstudio.gui.files import Files
from optstudio.gui.state.workspace import Workspace
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError


class Intake:
    def __init__(self, window: QWidget, workspace: Workspace, files: Files) -> None:
        self._window = window
        self._workspace = workspace
        self._files = files

    def take(self, data: QMimeData, *, into_text: bool = False) -> bool:
        """Whether it was dealt with. With `into_text`, ordinary text is left to the editor."""
        if paths := [url.toLocalFile() for url in data.urls() if url.isLocalFile()]:
            self._files.open_path(Path(paths[0]))
            return True
        return self._take_text(data.text(), into_text, {})

    def _take_text(self, text: str, into_text: bool, settings: Settings) -> bool:
        try:
            current = self._workspace.document, self._workspace.problem
            document = pasted_document(text, *current, into_text, settings)
        except InputError as error:
            if not ask_about_table(
                self._window, error, lambda more: self._take_text(text, False, more)
            ):
                complain(
                    self._window,
                    "What was pasted cannot be read.",
                    f"Line {error.line or 1}: {error.message}.",
                )
            return True
        if document is not None:
            self._workspace.replace_document(document)
        return document is not None
