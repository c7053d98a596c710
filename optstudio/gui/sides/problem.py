"""The left panel: the text, what is wrong with it, its typeset form, its class and its sliders."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QTextBrowser

from optstudio.formats.document import OPT
from optstudio.gui.intake import Intake
from optstudio.gui.sides.editor import Editor
from optstudio.gui.sides.sliders import Sliders
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, label, restyle
from optstudio.gui.widgets.panel import Panel
from optstudio.language.dialects import dialect_of

_LONGEST_TYPESET = 30_000


class ProblemPanel(Panel):
    watches = Aspect.TEXT | Aspect.PROBLEM | Aspect.RUN | Aspect.MARKS | Aspect.THEME

    def __init__(self, workspace: Workspace, intake: Intake) -> None:
        super().__init__(workspace)
        self.editor = Editor(workspace, intake)
        workspace.hurried.connect(self.editor.refresh)
        self.message: QLabel = label(wrap=True)
        self.message.setMargin(8)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.summary = label(tone="heading", wrap=True)
        self.preview = QTextBrowser()
        self.preview.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.preview.document().setDocumentMargin(6)
        serif = QFont("serif", round(self.font().pointSizeF()) + 1)
        serif.setStyleHint(QFont.StyleHint.Serif)
        self.preview.setFont(serif)
        self.sliders = Sliders(workspace)
        # The preview can wait until a drag rests.
        self._typesetting = QTimer(self, singleShot=True, interval=160)
        self._typesetting.timeout.connect(self._typeset)
        heading = label("Problem", "heading")
        heading.setMargin(6)
        self.preview.setObjectName("preview")
        self.preview.document().documentLayout().documentSizeChanged.connect(self._fit_preview)
        foot = column(self.summary, self.sliders, margin=6, gap=2)
        self.setLayout(column(heading, self.editor, self.message, self.preview, foot, gap=0))

    def _fit_preview(self) -> None:
        wanted = round(self.preview.document().size().height()) + 2
        self.preview.setMaximumHeight(min(wanted, self.height() * 35 // 100))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_preview()

    def refresh(self, changed: Aspect) -> None:
        workspace = self.workspace
        self.editor.refresh(changed)
        if not changed & (Aspect.TEXT | Aspect.PROBLEM):
            return
        problem, error = workspace.problem, workspace.error
        if error is not None:
            place = f"Line {error.line}: " if error.line else ""
            words = f"{place}{error.message}."
        else:
            words = "\n".join(note.message for note in problem.notes[:3]) if problem else ""
        self.message.setText(words)
        self.message.setVisible(bool(words))
        restyle(self.message, "tone", "bad" if error else "path")
        summary = problem.summary if problem else "No problem yet"
        self.summary.setText("Reading…" if workspace.is_reading else summary)
        if Aspect.FILE in changed:
            self._typeset()
        else:
            self._typesetting.start()

    def _typeset(self) -> None:
        workspace = self.workspace
        text = workspace.problem.text if workspace.problem else ""
        shown = workspace.document.syntax == OPT and 0 < len(text) < _LONGEST_TYPESET
        html = dialect_of(text).typeset(text) if shown else ""
        self.preview.setHtml(html)
        self.preview.setVisible(bool(html))
        self.preview.setEnabled(workspace.error is None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.workspace.error and self.childAt(event.position().toPoint()) is self.message:
            self.editor.go_to(self.editor.span_of(self.workspace.error))
