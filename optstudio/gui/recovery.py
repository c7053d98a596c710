"""Keep a copy of unsaved work, and offer it after a crash."""

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QMessageBox, QWidget

from optstudio.gui.files import Files
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.storage import Draft, Orphan, orphans

_DELAY_MS = 1000
_WORK = Aspect.TEXT | Aspect.METHOD | Aspect.PINS | Aspect.VIEW | Aspect.FILE
_ROLES = QMessageBox.ButtonRole


class Recovery(QObject):
    def __init__(self, window: QWidget, workspace: Workspace, files: Files) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._files = files
        self._draft = Draft()
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._update_draft)
        workspace.changed.connect(self._changed)

    def _changed(self, aspects: Aspect) -> None:
        # Not restarted by later changes, so that steady typing is kept too.
        if aspects & _WORK and not self._timer.isActive():
            self._timer.start()

    def _update_draft(self) -> bool:
        if not self._files.is_modified:
            self._draft.drop()
            return True
        try:
            self._draft.keep(self._workspace.session(), self._files.path)
        except OSError as error:
            if not self._has_warned:
                self._has_warned = True
                self._workspace.said.emit(f"No recovery copy can be kept: {error.strerror}.")
            return False
        return True

    def close(self) -> None:
        self._timer.blockSignals(True)
        self._draft.drop()

    def offer(self) -> None:
        """Ask about the newest work that was left behind, if there is any."""
        orphan = next(orphans(), None)
        if orphan is None:
            return
        name = f"to {orphan.origin.name} " if orphan.origin else ""
        lines = orphan.session.setup.document.text.strip().split("\n")[:6]
        text = f"OptStudio ended before your changes {name}were saved.\n\n"
        box = QMessageBox(
            QMessageBox.Icon.Question,
            "Unsaved work",
            text + "\n".join(line[:70] for line in lines),
            parent=self._window,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setDefaultButton(box.addButton("Restore", _ROLES.AcceptRole))
        box.addButton("Discard", _ROLES.DestructiveRole)
        box.addButton("Ask Next Time", _ROLES.RejectRole)
        box.finished.connect(lambda: self._answered(orphan, box.buttonRole(box.clickedButton())))
        box.open()

    def _answered(self, orphan: Orphan, role: QMessageBox.ButtonRole) -> None:
        if role == _ROLES.DestructiveRole:
            orphan.discard()
            self.offer()
            return
        if role == _ROLES.AcceptRole and self._files.may_discard():
            self._files.show(orphan.session, orphan.origin, unsaved=True)
            if self._update_draft():
                orphan.discard()
        orphan.lock.unlock()
