"""The parameter panel, built from a method's declared options."""

import re
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from optstudio.algorithms.options import Choice, Flag, Option, Value, Whole, matters
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import label, restyle, tooltip
from optstudio.gui.widgets.panel import Panel
from optstudio.model.errors import InputError
from optstudio.model.numbers import literal

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


class OptionsForm(Panel):
    watches = Aspect.METHOD

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._options: tuple[Option, ...] = ()
        self._values: dict[str, Value] = {}
        self.editors: dict[str, QWidget] = {}

    def refresh(self, changed: Aspect) -> None:
        attempts = self.workspace.attempts
        options = attempts[0].method.options if attempts else ()
        values = dict(attempts[0].options) if attempts else {}
        if options is self._options and values == self._values:
            return
        self._values = values
        if options is not self._options:
            self._options, self.editors = options, {}
            while self._form.rowCount():
                self._form.removeRow(0)
            for option in options:
                self._add_row(option)
        for option in options:
            editor = self.editors[option.name]
            self._form.setRowVisible(editor, matters(option, values))
            _show(editor, option.read(values[option.name]))

    def _add_row(self, option: Option) -> None:
        editor: QComboBox | QCheckBox | QLineEdit
        if isinstance(option, Choice):
            editor = QComboBox()
            editor.addItems(list(option.values))
            editor.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            editor.textActivated.connect(partial(self._set, option))
        elif isinstance(option, Flag):
            editor = QCheckBox()
            editor.clicked.connect(lambda _=False, box=editor: self._set(option, box.isChecked()))
        else:
            editor, read = QLineEdit(), _ungrouped if isinstance(option, Whole) else str
            editor.editingFinished.connect(lambda line=editor: self._set(option, read(line.text())))
        name = label(option.name.replace("_", " "))
        editor.setAccessibleName(name.text())
        for widget in (name, editor):
            widget.setToolTip(tooltip(f"{option.help}\nIt is {option.allowed}."))
        self.editors[option.name] = editor
        self._form.addRow(name, editor)

    def _set(self, option: Option, given: Value) -> None:
        if not any(option is each for each in self._options):
            return
        editor = self.editors[option.name]
        try:
            value = option.read(given)
        except InputError as error:
            restyle(editor, "invalid", True)
            self.workspace.said.emit(f"{error.message}.")
            return
        restyle(editor, "invalid", False)
        if value != self._values[option.name]:
            self.workspace.set_option(option.name, value)


def _ungrouped(text: str) -> str:
    """Only marks between groups of three go, so that 0,5 is refused rather than read as 5."""
    return text.replace(",", "") if _GROUPED.fullmatch(text.strip()) else text


def _show(editor: QWidget, value: Value) -> None:
    if isinstance(editor, QComboBox):
        editor.setCurrentText(str(value))
    elif isinstance(editor, QCheckBox):
        editor.setChecked(bool(value))
    elif isinstance(editor, QLineEdit):
        editor.setText(f"{value:,}" if isinstance(value, int) else literal(float(value)))
        restyle(editor, "invalid", False)
