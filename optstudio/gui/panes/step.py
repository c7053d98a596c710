"""The current step: its sentence, tables and charts."""

from PySide6.QtCore import QTimer

from optstudio.display.detail import Detail
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column
from optstudio.gui.widgets.detail import DetailView
from optstudio.gui.widgets.panel import PANES, Pane


@PANES.add
class StepPane(Pane):
    id = "step"
    order = 10
    watches = Aspect.CURSOR | Aspect.VIEW | Aspect.THEME

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return None if workspace.practice else "Step"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.detail = DetailView(workspace)
        self.detail.row_chosen.connect(lambda key: workspace.light([key]))
        self.setLayout(column(self.detail))
        # The last run's step stays a moment, so that a drag does not flicker.
        self._outdated = QTimer(self, singleShot=True, interval=200)
        self._outdated.timeout.connect(self._show_waiting)

    def _show_waiting(self) -> None:
        run = self.workspace.run
        if run is not None and run.is_running and self.workspace.cursor.entry is None:
            self.detail.show_detail(Detail("The method is working towards its first step."))

    def refresh(self, changed: Aspect) -> None:
        workspace = self.workspace
        if workspace.cursor.entry is not None:
            self.detail.show_detail(workspace.cursor.detail)
        elif workspace.run is None:
            what = "Press Run" if workspace.attempts else "Type or draw a problem"
            self.detail.show_detail(
                Detail(f"{what}, and each step of the method is explained here.")
            )
        elif not workspace.run.is_running:
            self.detail.show_detail(Detail("The method ended before its first step."))
        elif not self._outdated.isActive():
            self._outdated.start()
