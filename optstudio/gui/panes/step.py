"""The current step: its sentence, tables and charts."""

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
