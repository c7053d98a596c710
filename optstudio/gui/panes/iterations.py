"""All steps as a table, in step with the timeline."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QTableView

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.table import TableView
from optstudio.running.tabulation import iteration_table

_MOST_VARIABLES = 12


@PANES.add
class IterationsPane(Pane):
    id = "iterations"
    order = 20
    watches = Aspect.RUN | Aspect.CURSOR | Aspect.VIEW

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "Iterations" if workspace.run is not None else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view = TableView()
        self.view.selectionModel().currentRowChanged.connect(self._row_chosen)
        self._following = False
        self.setLayout(column(self.view))

    def refresh(self, changed: Aspect) -> None:
        run, cursor = self.workspace.run, self.workspace.cursor
        if run is None:
            return
        self._following = True
        if changed & (Aspect.RUN | Aspect.VIEW):
            variables = run.problem.variables
            shown = variables if len(variables) <= _MOST_VARIABLES else ()
            table = iteration_table(run.trace, shown, cursor.places)
            self.view.show_table(table, fractions=not self.workspace.view.get("decimals"))
            self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.selectRow(cursor.position)
        self._following = False

    def _row_chosen(self, current: QModelIndex) -> None:
        if not self._following and current.isValid():
            self.workspace.go_to(current.row())
