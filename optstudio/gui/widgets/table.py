"""Shows a Table: highlights, rules, fractions or decimals, and copying."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QSizePolicy, QTableView

from optstudio.display.detail import Table, cell_text
from optstudio.display.typography import with_minus_signs
from optstudio.formats.spreadsheets import spreadsheet_cell
from optstudio.gui.theme import current_theme

Index = QModelIndex | QPersistentModelIndex
Editor = Callable[[int, int, Sequence[Sequence[str]]], None]

_ROLE = Qt.ItemDataRole
_NUMBERS = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WORDS = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_ROWS_MEASURED = 40
_INDENT = "   "
_NO_PARENT = QModelIndex()


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", (), ())
        self.shape = (0, 0)
        self.fractions = True
        self.editor: Editor | None = None
        self.wordy: set[int] = set()  # columns of text, which stand flush left

    def text(self, row: int, column: int) -> str:
        cells = self.table.rows[row]
        cell = cells[column] if column < len(cells) else None
        text = cell_text(cell, self.fractions)
        return text if self.editor else with_minus_signs(text)

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return self.shape[0]

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return self.shape[1]

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            text = self.text(index.row(), index.column())
            return _INDENT + text if self._is_indented(index.column(), role) else text
        if role == _ROLE.TextAlignmentRole:
            return _WORDS if index.column() in self.wordy else _NUMBERS
        if role in (_ROLE.BackgroundRole, _ROLE.ForegroundRole):
            meaning = self.table.highlights.get((index.row(), index.column()))
            if role == _ROLE.ForegroundRole:
                names = {"focus": "paper", "muted": "muted"}
                return current_theme().colour(names[meaning]) if meaning in names else None
            if meaning and meaning != "muted":
                return current_theme().colour(meaning, 1 if meaning == "focus" else 0.2)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if role == _ROLE.TextAlignmentRole:
            return _NUMBERS if across and section not in self.wordy else _WORDS
        names = self.table.columns if across else self.table.row_labels
        if role != _ROLE.DisplayRole or section >= len(names):
            return None
        return _INDENT * (across and self._is_indented(section, role)) + with_minus_signs(
            names[section]
        )

    def _is_indented(self, column: int, role: int) -> bool:
        """Words flush left would run into the numbers flush right before them."""
        return role == _ROLE.DisplayRole and column in self.wordy and column > 0

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.editor else flags

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        if self.editor is not None and value != self.text(index.row(), index.column()):
            self.editor(index.row(), index.column(), [[str(value)]])
        return True


class _Header(QHeaderView):
    """Its size is set from outside. Qt's own hint asks the model about hundreds of sections."""

    def __init__(self, orientation: Qt.Orientation) -> None:
        super().__init__(orientation)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(10)

    def sizeHint(self) -> QSize:
        return self.minimumSize()


class TableView(QTableView):
    """As wide and high as its content where there is room, and scrolling where not."""

    row_chosen = Signal(str)
    entered_by_key = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.source = TableModel()
        self._hint = QSize()
        self.least_width = 200
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal))
        self.setVerticalHeader(_Header(Qt.Orientation.Vertical))
        self.setModel(self.source)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._row_height = self.fontMetrics().height() + 6
        self.verticalHeader().setDefaultSectionSize(self._row_height)
        self.horizontalHeader().setFixedHeight(self._row_height)
        self.selectionModel().currentRowChanged.connect(self._row_changed)

    @property
    def table(self) -> Table:
        return self.source.table

    def sizeHint(self) -> QSize:
        return self._hint

    def minimumSizeHint(self) -> QSize:
        return QSize(min(self._hint.width(), self.least_width), min(self._hint.height(), 90))

    def show_table(self, table: Table, fractions: bool = True) -> None:
        source, shape = self.source, (len(table.rows), len(table.columns))
        if shape != source.shape:
            source.beginResetModel()
            source.table, source.shape = table, shape
            source.endResetModel()
        source.table, source.fractions = table, fractions
        behaviours = QTableView.SelectionBehavior
        self.setSelectionBehavior(
            behaviours.SelectRows if table.row_keys else behaviours.SelectItems
        )
        self._fit_columns()
        pivots = (at for at, role in table.highlights.items() if role == "focus")
        if (pivot := next(pivots, None)) and not table.row_keys:
            self.scrollTo(source.index(*pivot))
        for widget in (self, self.horizontalHeader(), self.verticalHeader()):
            widget.viewport().update()

    def _fit_columns(self) -> None:
        source, table, width_of = self.source, self.table, self.fontMetrics().horizontalAdvance
        count = source.shape[0]
        sample = sorted({*range(min(count, _ROWS_MEASURED)), *range(max(count - 5, 0), count)})
        rows = {i: table.rows[i] for i in sample}
        source.wordy, total = set(), 0
        for j, name in enumerate(table.columns[:200]):
            cells = [row[j] for row in rows.values() if j < len(row) and row[j] is not None]
            longest = max(
                (cell_text(cell, source.fractions) for cell in cells), key=len, default=""
            )
            if len(longest) > 3 and all(isinstance(cell, str) for cell in cells):
                source.wordy.add(j)
                longest, name = _INDENT + longest, _INDENT + name
            width = min(max(width_of(longest.replace("-", "−")) + 16, width_of(name) + 14, 40), 520)
            if self.columnWidth(j) != width:
                self.setColumnWidth(j, width)
            total += width
        names = [table.row_labels[i] for i in sample] if table.row_labels else []
        side = min(width_of(max(names, key=len)) + 20, 180) if names else 0
        self.verticalHeader().setVisible(bool(names))
        self.verticalHeader().setFixedWidth(side)
        has_head = any(table.columns)
        self.horizontalHeader().setVisible(has_head)
        hint = QSize(total + side + 12, self._row_height * (min(count, 1000) + has_head) + 2)
        if hint != self._hint:
            self._hint = hint
            self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        table, (rows, columns) = self.table, self.source.shape
        if rows and columns and (table.rules_below or table.rules_before):
            corner = self.visualRect(self.source.index(rows - 1, columns - 1))
            with QPainter(self.viewport()) as painter:
                painter.setPen(current_theme().colour("muted"))
                for i in table.rules_below:
                    y = self.rowViewportPosition(i) + self._row_height - 1
                    painter.drawLine(0, y, corner.right(), y)
                for x in (
                    self.columnViewportPosition(j) for j in table.rules_before if j < columns
                ):
                    painter.drawLine(x, 0, x, corner.bottom())

    def _row_changed(self, current: QModelIndex) -> None:
        if 0 <= current.row() < len(self.table.row_keys):
            self.row_chosen.emit(self.table.row_keys[current.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.source.editor:
            self.entered_by_key.emit()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        chosen: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes()):
            cells = self.table.rows[index.row()]
            cell = cells[index.column()] if index.column() < len(cells) else None
            chosen.setdefault(index.row(), []).append(spreadsheet_cell(cell))
        QApplication.clipboard().setText("\n".join("\t".join(cells) for cells in chosen.values()))

    def paste(self) -> None:
        lines = [line for line in QApplication.clipboard().text().splitlines() if line.strip()]
        block = [line.split("\t") if "\t" in line else line.split() for line in lines]
        if self.source.editor is not None and block:
            at = self.currentIndex()
            self.source.editor(max(at.row(), 0), max(at.column(), 0), block)
