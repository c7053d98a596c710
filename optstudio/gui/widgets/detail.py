"""Shows a Detail: the words on the left, tables and charts beside them."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QLabel, QPushButton, QWidget

from optstudio.display.detail import Derived, Detail
from optstudio.display.typography import with_minus_signs
from optstudio.formats.document import Document
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, column, holder, label, row, scrolling, splitter
from optstudio.gui.widgets.canvas import ChartView
from optstudio.gui.widgets.table import TableView

W = TypeVar("W", bound=QWidget)


class Pool(Generic[W]):
    """Titled widgets that are reused from one step to the next."""

    def __init__(self, layout: QBoxLayout, make: Callable[[], W], stretch: int = 0) -> None:
        self._layout, self._make, self._stretch = layout, make, stretch
        self._slots: list[tuple[QWidget, QLabel, W]] = []

    def take(self, titles: list[str]) -> list[W]:
        while len(self._slots) < len(titles):
            heading, widget = label(tone="heading"), self._make()
            if self._stretch:  # a long title must not push the next chart out of sight
                heading.setMinimumWidth(1)
            box = holder(column(heading, widget, gap=2))
            self._layout.addWidget(box, self._stretch)
            self._slots.append((box, heading, widget))
        for index, (box, heading, _) in enumerate(self._slots):
            box.setVisible(index < len(titles))
            if index < len(titles):
                heading.setText(titles[index])
                heading.setVisible(bool(titles[index]))
        return [widget for _, _, widget in self._slots[: len(titles)]]


class DetailView(QWidget):
    row_chosen = Signal(str)
    cell_chosen = Signal(int, int)  # of the first table

    def __init__(self, workspace: Workspace, *, allows_dictionary: bool = True) -> None:
        super().__init__()
        self._allows_dictionary = allows_dictionary
        self._workspace = workspace
        self.text = label(wrap=True)
        self.tables: list[TableView] = []
        # Places for a pane's own controls, above and below the text.
        self.head, self.extras = column(), column()
        self._buttons = column()
        self._derived: list[Derived] = []
        tables, charts = row(gap=14), row(gap=14)
        self._table_pool = Pool(tables, self._new_table)
        self._chart_pool = Pool(charts, ChartView, 1)
        exhibits = row(tables, margin=8, gap=14)
        exhibits.addLayout(charts, 100)
        exhibits.addStretch(1)
        self._exhibits = scrolling(exhibits, on_paper=True)
        words = scrolling(
            column(self.head, self.text, self._buttons, self.extras, None, margin=10), on_paper=True
        )
        parts = splitter(Qt.Orientation.Horizontal, (words, 330, 0), (self._exhibits, 760, 1))
        self.setLayout(column(parts))

    def _new_table(self) -> TableView:
        view = TableView()
        view.least_width = 420  # beyond this, the table scrolls by itself
        view.row_chosen.connect(self.row_chosen)
        view.clicked.connect(lambda: self._clicked(view))
        view.entered_by_key.connect(lambda: self._clicked(view))
        return view

    def _clicked(self, view: TableView) -> None:
        if view is self.tables[0]:
            self.cell_chosen.emit(view.currentIndex().row(), view.currentIndex().column())

    def show_detail(self, detail: Detail) -> None:
        settings = self._workspace.view
        self.text.setText(with_minus_signs(detail.text))
        as_dictionary = self._allows_dictionary and settings.get("dictionary")
        tables = [t.dictionary() if as_dictionary and t.dictionary else t for t in detail.tables]
        tables = [table for table in tables if len(table.rows)]
        self.tables = self._table_pool.take([table.title for table in tables])
        for view, table in zip(self.tables, tables, strict=True):
            view.show_table(table, fractions=not settings.get("decimals"))
        charts = self._chart_pool.take([chart.title for chart in detail.charts])
        for canvas, chart in zip(charts, detail.charts, strict=True):
            canvas.show_chart(chart)
        self._exhibits.setVisible(bool(tables or charts))
        if list(detail.derived) != self._derived:
            self._derived = list(detail.derived)
            clear(self._buttons)
            for derived in self._derived:
                button = QPushButton(derived.title.replace("&", "&&"))
                button.clicked.connect(partial(self._open, derived))
                self._buttons.addWidget(button)

    def _open(self, derived: Derived) -> None:
        self._workspace.replace_document(Document(derived.text))
