"""The left panel: the text, what is wrong with it, its typeset form, its class and its sliders."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont, QMouseEvent
from PySide6.QtWidgets import QLabel, QTextBrowser

from optstudio.formats.document import OPT
from optstudio.formats.gallery import ABOUT
from optstudio.gui.intake import Intake
from optstudio.gui.sides.editor import Editor
from optstudio.gui.sides.sliders import Sliders
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, holder, label, restyle, splitter
from optstudio.gui.widgets.panel import Panel
from optstudio.language.dialects import dialect_of

_LONGEST_TYPESET = 30_000


class ProblemPanel(Panel):
    watches = Aspect.TEXT | Aspect.PROBLEM | Aspect.RUN | Aspect.MARKS | Aspect.THEME | Aspect.VIEW

    def __init__(self, workspace: Workspace, intake: Intake) -> None:
        super().__init__(workspace)
        self.editor = Editor(workspace, intake)
        workspace.hurried.connect(self.editor.refresh)
        self.message: QLabel = label(wrap=True)
        self.message.setMargin(8)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.about = label(tone="about", wrap=True)
        self.about.setMargin(8)
        self.about.setToolTip("Click to put this away.")
        self.about.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.summary = label(tone="heading", wrap=True)
        self.preview = QTextBrowser()
        self.preview.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.preview.document().setDocumentMargin(8)
        serif = QFont("serif", round(self.font().pointSizeF()) + 2)
        serif.setStyleHint(QFont.StyleHint.Serif)
        self.preview.setFont(serif)
        self.sliders = Sliders(workspace)
        # The preview can wait until a drag rests.
        self._typesetting = QTimer(self, singleShot=True, interval=160)
        self._typesetting.timeout.connect(self._typeset)
        heading = label("Problem", "heading")
        heading.setMargin(6)
        text = holder(column(heading, self.about, self.editor, self.message, gap=0))
        parts = splitter(Qt.Orientation.Vertical, (text, 400, 3), (self.preview, 220, 2))
        parts.setObjectName("problem")
        self.setLayout(column(parts, column(self.summary, self.sliders, margin=8), gap=0))

    def refresh(self, changed: Aspect) -> None:
        workspace = self.workspace
        self.editor.refresh(changed)
        if Aspect.VIEW in changed:
            self.about.setText(str(workspace.view.get(ABOUT, "")))
            self.about.setVisible(bool(self.about.text()))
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
        clicked = self.childAt(event.position().toPoint())
        if clicked is self.about:
            self.workspace.set_view(**{ABOUT: None})
        elif clicked is self.message and self.workspace.error:
            self.editor.go_to(self.editor.span_of(self.workspace.error))
