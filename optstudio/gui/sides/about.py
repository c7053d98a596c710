"""An example's note on what to watch and what to try."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from optstudio.formats.gallery import ABOUT
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, label
from optstudio.gui.widgets.panel import Panel


class AboutPanel(Panel):
    watches = Aspect.VIEW

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.note = label(tone="about", wrap=True)
        self.note.setMargin(8)
        self.note.setToolTip("Click to put this away.")
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.setLayout(column(self.note))

    def refresh(self, changed: Aspect) -> None:
        self.note.setText(str(self.workspace.view.get(ABOUT, "")))
        self.note.setVisible(bool(self.note.text()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.workspace.set_view(**{ABOUT: None})
