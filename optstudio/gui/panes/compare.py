"""The pinned runs side by side."""

from PySide6.QtWidgets import QPushButton

from optstudio.display.detail import Cell, Table
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.pins import Pin
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, row
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.table import TableView

_COLUMNS = ("run", "status", "objective", "iterations", "evaluations", "milliseconds")


@PANES.add
class ComparePane(Pane):
    id = "compare"
    order = 40
    watches = Aspect.PINS

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return f"Compare ({len(workspace.pins)})" if len(workspace.pins) else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.view = TableView()
        self.unpin, everything = QPushButton("Unpin"), QPushButton("Unpin all")
        self.unpin.clicked.connect(self._unpin)
        everything.clicked.connect(workspace.pins.clear)
        self.setLayout(row(self.view, column(self.unpin, everything, None), margin=8))

    def refresh(self, changed: Aspect) -> None:
        pins = list(self.workspace.pins)
        keys = [pin.label for pin in pins]
        self.view.show_table(Table("", _COLUMNS, [_cells(pin) for pin in pins], row_keys=keys))

    def _unpin(self) -> None:
        if pins := list(self.workspace.pins):
            self.workspace.pins.remove(pins[self.view.currentIndex().row()])


def _cells(pin: Pin) -> list[Cell]:
    result = pin.run.result if pin.run else None
    if result is None:
        return [pin.label, "running" if pin.run else "not run"]
    counts = (result.iterations, result.evaluations, round(1000 * result.seconds, 1))
    return [pin.label, result.status, result.verdict.objective, *counts]
