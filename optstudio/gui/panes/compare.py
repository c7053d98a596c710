"""The pinned runs side by side."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QPushButton, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from optstudio.display.detail import Cell, Table
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.pins import Pin
from optstudio.gui.state.race import Race
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import current_theme
from optstudio.gui.widgets.basics import column, label, row, tooltip
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.table import TableView

_COLUMNS = ("", "run", "status", "objective", "iterations", "evaluations", "ms")
_INVITATION = (
    "Pin keeps a run, with its path and its curve, while you try another method, option or "
    "start. A race pins one run of each method."
)


class _Swatches(QStyledItemDelegate):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.colours: list[QColor] = []

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        if index.row() < len(self.colours):
            painter.fillRect(option.rect.adjusted(10, 8, -10, -8), self.colours[index.row()])


@PANES.add
class ComparePane(Pane):
    id = "compare"
    order = 40
    watches = Aspect.PINS | Aspect.THEME | Aspect.METHOD | Aspect.PROBLEM

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        if len(workspace.pins):
            return f"Compare ({len(workspace.pins)})"
        return "Compare" if workspace.attempts else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._race, self._pins = Race.of(workspace), list[Pin]()
        self._sorted_by: int | None = None
        self.view, self._invitation = TableView(), label(_INVITATION, "dim", wrap=True)
        self._swatches = _Swatches(self.view)
        self.view.setItemDelegateForColumn(0, self._swatches)
        self.view.horizontalHeader().sectionClicked.connect(self._sort)
        self.view.horizontalHeader().setToolTip("Click a heading to sort.")
        self.view.row_chosen.connect(self._describe)
        self.race_family, self.race_all = QPushButton("Race this family"), QPushButton("Race all")
        self.race_family.clicked.connect(lambda: self._race.start(family_only=True))
        self.race_all.clicked.connect(lambda: self._race.start())
        self.race_all.setToolTip(tooltip("Run and pin every method that applies."))
        self.unpin, self.unpin_all = QPushButton("Unpin"), QPushButton("Unpin all")
        self.unpin.clicked.connect(self._unpin)
        self.unpin_all.clicked.connect(workspace.pins.clear)
        buttons = column(self.race_family, self.race_all, self.unpin, self.unpin_all, None)
        layout = row(self.view, self._invitation, buttons, margin=8)
        for stretched in (self.view, self._invitation):
            layout.setStretchFactor(stretched, 1)
        self.setLayout(layout)

    def refresh(self, changed: Aspect) -> None:
        self._pins = pins = sorted(self.workspace.pins, key=self._rank)
        self._swatches.colours = [current_theme().series(pin.series) for pin in pins]
        keys = [str(place) for place in range(len(pins))]
        self.view.show_table(Table("", _COLUMNS, [_cells(pin) for pin in pins], row_keys=keys))
        self.view.setVisible(bool(pins))
        self._invitation.setVisible(not pins)
        for button in (self.unpin, self.unpin_all):
            button.setEnabled(bool(pins))
        for button in (self.race_family, self.race_all):
            button.setEnabled(self._race.is_possible)

    def _rank(self, pin: Pin) -> tuple[bool, Cell]:
        cell = _cells(pin)[self._sorted_by] if self._sorted_by else None
        return cell is None, 0 if cell is None else cell

    def _sort(self, section: int) -> None:
        self._sorted_by = section
        self.refresh(Aspect.PINS)

    def _describe(self, key: str) -> None:
        run = self._pins[int(key)].run
        if run is not None and run.result is not None:
            self.workspace.said.emit(run.result.message)

    def _unpin(self) -> None:
        if self._pins:
            self.workspace.pins.remove(self._pins[self.view.currentIndex().row()])


def _cells(pin: Pin) -> list[Cell]:
    result = pin.run.result if pin.run else None
    if result is None:
        return [None, pin.label, "running" if pin.run else "not run", None, None, None, None]
    counts = (result.iterations, result.evaluations, round(1000 * result.seconds, 1))
    return [None, pin.label, result.status, result.verdict.objective, *counts]
