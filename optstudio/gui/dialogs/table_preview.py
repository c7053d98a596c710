"""Preview a table that can be read in several ways, and let the user assign its columns."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QInputDialog,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from optstudio.display.detail import Table
from optstudio.formats.document import Document
from optstudio.formats.tables.conversion import UnclearTable, data_names, linear_model, table_text
from optstudio.formats.tables.grid import SeveralSheets
from optstudio.formats.tables.layout import NONE, ROLES
from optstudio.formats.tables.numerals import COMMA, POINT
from optstudio.gui.widgets.basics import column, label, row
from optstudio.gui.widgets.table import TableView
from optstudio.model.errors import InputError

_KINDS = {
    "sites": "Sites, to place a facility",
    "data": "Measurements, to fit a model",
    "transport": "Transport costs, supply and demand",
    "assignment": "Assignment costs",
    "game": "The payoffs of a game",
}
_MARKS = {POINT: "Point, as in 1,234.5", COMMA: "Comma, as in 1.234,5"}
_ROWS_SHOWN = 200
Answer = Callable[[dict[str, str]], object]


def ask_about_table(window: QWidget, error: InputError, answer: Answer) -> bool:
    """Whether the error was a question about a table. If so, `answer` may get more settings."""
    dialog: QDialog
    if isinstance(error, UnclearTable):
        dialog = preview = TablePreview(window, error)
        dialog.accepted.connect(lambda: answer(preview.settings()))
    elif isinstance(error, SeveralSheets):
        dialog = sheets = QInputDialog(window)
        sheets.setWindowTitle("Several sheets")
        sheets.setLabelText("Which sheet holds the table?")
        sheets.setComboBoxItems(error.names)
        sheets.textValueSelected.connect(lambda name: answer({"sheet": name}))
    else:
        return False
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return True


class TablePreview(QDialog):
    def __init__(self, window: QWidget, unclear: UnclearTable) -> None:
        super().__init__(window)
        self.setWindowTitle("What does this table hold?")
        layout = unclear.layout
        self._table = layout
        self._form = QFormLayout()
        self.choices: dict[str, QComboBox] = {}
        columns = {NONE: "none", **{str(j + 1): layout.label(j) for j in layout.columns}}
        self._add_choice("kind", "It holds", _KINDS, unclear.settings)
        for role in ROLES:
            self._add_choice(
                role, role if len(role) == 1 else role.capitalize(), columns, unclear.settings
            )
        self.model = QLineEdit(unclear.settings.get("model") or linear_model(layout))
        self.model.textChanged.connect(self._refresh)
        self._form.addRow("Model", self.model)
        self._names = label(
            f"The columns are called {', '.join(data_names(layout))}.", "dim", wrap=True
        )
        self._form.addRow("", self._names)
        self._add_choice("decimal", "Decimal mark", _MARKS, unclear.settings)
        cells, shown = TableView(), layout.columns[:50]
        rows = [[line[j] for j in shown] for line in layout.body[:_ROWS_SHOWN]]
        cells.show_table(Table("", [layout.label(j) for j in shown], rows))
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.fault = label(tone="bad", wrap=True)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        parts = row(gap=14)
        parts.addLayout(column(label("The table", "heading"), cells), 1)
        parts.addLayout(column(self._form, label("How it is read", "heading"), self.text), 1)
        self.setLayout(column(parts, self.fault, self.buttons, margin=12))
        self.resize(860, 500)
        self._refresh()

    def _add_choice(
        self, key: str, title: str, choices: Mapping[str, str], guessed: Mapping[str, str]
    ) -> None:
        box = self.choices[key] = QComboBox()
        for value, text in choices.items():
            box.addItem(text, value)
        box.setCurrentIndex(max(box.findData(guessed[key]), 0))
        box.currentIndexChanged.connect(self._refresh)
        self._form.addRow(title, box)

    def settings(self) -> dict[str, str]:
        chosen = {key: box.currentData() for key, box in self.choices.items()}
        return {**chosen, "model": self.model.text()}

    def _refresh(self) -> None:
        settings = self.settings()
        for role in ROLES:
            self._form.setRowVisible(self.choices[role], settings["kind"] == "sites")
        for widget in (self.model, self._names):
            self._form.setRowVisible(widget, settings["kind"] == "data")
        body = self._table.body
        sample = replace(self._table, body=body[:_ROWS_SHOWN] + body[_ROWS_SHOWN:][-1:])
        text, fault = "", ""
        try:
            text = table_text(sample, settings)
            Document(text).problem()
        except InputError as error:
            fault = (
                f"Line {error.line}: {error.message}."
                if error.line and not text
                else f"{error.message}."
            )
        self.text.setPlainText(text)
        self.fault.setText(fault)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not fault)
