"""The problem's data as tables that can be edited and pasted into."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, column, row
from optstudio.gui.widgets.detail import Pool
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.table import TableView
from optstudio.scenes.scene import Sheet


@PANES.add
class DataPane(Pane):
    id = "data"
    order = 60
    watches = Aspect.PROBLEM | Aspect.THEME

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "Data" if workspace.scene.has_picture and workspace.scene.sheets() else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        sheets = row(gap=14)
        self._pool = Pool(sheets, partial(SheetView, workspace))
        self.views: list[SheetView] = []
        self.head = column()  # for controls above the tables
        self.setLayout(column(self.head, row(sheets, None, margin=8), gap=0))

    def refresh(self, changed: Aspect) -> None:
        sheets = self.workspace.scene.sheets()
        self.views = self._pool.take([sheet.table.title for sheet in sheets])
        for view, sheet in zip(self.views, sheets, strict=True):
            view.show_sheet(sheet)
        self.setEnabled(self.workspace.error is None)


class SheetView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sheet: Sheet | None = None
        self._labels: list[str] = []
        self._buttons = column()
        self.table = TableView()
        self.table.source.editor = self._edit
        self.table.setShowGrid(True)
        self.table.setTabKeyNavigation(True)
        self.table.row_chosen.connect(lambda key: workspace.light([key]))
        self.setLayout(row(self.table, column(self._buttons, None)))

    def show_sheet(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.table.show_table(sheet.table, fractions=False)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectItems)
        labels = [text for text, _ in sheet.actions]
        if labels != self._labels:
            self._labels = labels
            clear(self._buttons)
            for index, text in enumerate(labels):
                button = QPushButton(text)
                button.clicked.connect(partial(self._act, index))
                self._buttons.addWidget(button)

    def _edit(self, row: int, column: int, block: Sequence[Sequence[str]]) -> None:
        if self._sheet is not None and self._workspace.is_current:
            self._workspace.apply(self._sheet.edit(row, column, block))

    def _act(self, index: int) -> None:
        at = self.table.currentIndex()
        if self._sheet is not None and self._workspace.is_current:
            self._workspace.apply(self._sheet.actions[index][1](at.row(), at.column()))
