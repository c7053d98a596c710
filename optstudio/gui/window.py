"""The main window: it only lays the parts out."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QSizePolicy, QToolBar, QToolButton

from optstudio.formats.gallery import first_example
from optstudio.gui.files import Files
from optstudio.gui.intake import Intake
from optstudio.gui.layout import restore_layout, save_layout
from optstudio.gui.menus.actions import INSTALLERS, Actions
from optstudio.gui.recovery import Recovery
from optstudio.gui.sides.about import AboutPanel
from optstudio.gui.sides.method import MethodPanel
from optstudio.gui.sides.problem import ProblemPanel
from optstudio.gui.sides.result import ResultPanel
from optstudio.gui.sides.timeline import Timeline
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.jobs import RightOfWay, cancel_all_jobs
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import action_button, column, holder, label, splitter
from optstudio.gui.widgets.tabs import Tabs

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        RightOfWay(self)
        self.workspace = workspace = Workspace()
        self.files = Files(self, workspace)
        self.intake = Intake(self, workspace, self.files)
        self.recovery = Recovery(self, workspace, self.files)
        self.commands = actions = Actions(self)
        self.tool_bar = self._make_tool_bar()
        self.problem = ProblemPanel(workspace, self.intake)
        self.pictures, self.below = Tabs(workspace, "picture"), Tabs(workspace, "below")
        for _, install in sorted(INSTALLERS, key=lambda pair: pair[0]):
            install(self)
        self.method = MethodPanel(workspace, [actions[name] for name in ("run", "stop", "pin")])
        self.result, self.about = ResultPanel(workspace), AboutPanel(workspace)
        steps = ("first", "previous", "play", "next", "last")
        self.timeline = Timeline(workspace, [actions[name] for name in steps])
        self._fill_tool_bar()
        self._lay_out()
        self._make_status_bar()
        workspace.changed.connect(self._refresh)
        self.setAcceptDrops(True)
        restore_layout(self)
        self.files.show(first_example().session)

    def _make_tool_bar(self) -> QToolBar:
        bar = self.addToolBar("Tools")
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        return bar

    def _fill_tool_bar(self) -> None:
        for group in (("new", "open", "save"), ("undo", "redo")):
            for name in group:
                self.tool_bar.addAction(self.commands[name])
                button = self.tool_bar.widgetForAction(self.commands[name])
                assert isinstance(button, QToolButton)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
            self.tool_bar.addSeparator()
        self.tool_bar.addActions([self.commands["gallery"], self.commands["practice"]])
        self.tool_bar.addSeparator()
        self.pictures.setCornerWidget(action_button(self.commands["fit"]))

    def _lay_out(self) -> None:
        rule = QFrame(frameShape=QFrame.Shape.HLine)
        rule.setProperty("tone", "rule")
        rule.setFixedHeight(1)
        self.method.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        right = holder(column(self.method, rule, self.result, self.about, gap=0))
        self.result.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        right.setMinimumWidth(250)
        picture = holder(column(self.pictures, self.timeline, gap=0))
        upper = splitter(_ACROSS, (self.problem, 330, 0), (picture, 760, 1))
        rows = splitter(_DOWN, (upper, 450, 3), (self.below, 210, 1))
        columns = splitter(_ACROSS, (rows, 1090, 1), (right, 272, 0))
        for name, parts in {"upper": upper, "rows": rows, "columns": columns}.items():
            parts.setObjectName(name)
        self.setCentralWidget(columns)
        room = self.screen().availableSize()
        self.resize(QSize(1500, 920).boundedTo(room - QSize(0, 30)))

    def _make_status_bar(self) -> None:
        self.hint = label(tone="dim")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setIndent(6)
        bar = self.statusBar()
        bar.addWidget(self.hint, 1)
        bar.setSizeGripEnabled(False)
        self.workspace.hinted.connect(self.hint.setText)
        self.pictures.currentChanged.connect(self._show_hint)
        self.workspace.said.connect(lambda message: bar.showMessage(message, 7000))

    def _show_hint(self) -> None:
        pane = self.pictures.current_pane
        self.hint.setText(pane.hint if pane else "")

    def _refresh(self, changed: Aspect) -> None:
        if changed == Aspect.MARKS:
            return
        self.commands.update()
        self.pictures.setVisible(not self.pictures.is_empty)
        if changed & (Aspect.FILE | Aspect.FRAME) or self.workspace.practice:
            self._show_hint()
        if Aspect.THEME in changed:
            self.commands.repaint_icons()
        path = self.files.path
        self.setWindowTitle(f"{path.name if path else 'Untitled'}[*] – OptStudio")
        self.setWindowModified(self.files.is_modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.intake.take(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_discard():
            save_layout(self)
            self.recovery.close()
            self.hide()
            cancel_all_jobs()
        else:
            event.ignore()
