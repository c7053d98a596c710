"""A scene's settings, as a row of controls."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, label, row
from optstudio.scenes.scene import Change, Setting

_LONGEST_LIST = 200  # beyond this, the choice is typed
_Control = QCheckBox | QComboBox | QLineEdit


class SettingsBar(QWidget):
    """Controls are kept while only their values change, and so is the keyboard's focus."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._settings: Sequence[Setting] = ()
        self._row = row(margin=4, gap=8)
        self.controls: dict[str, _Control] = {}
        self.setLayout(self._row)
        self.hide()

    def show_settings(self, settings: Sequence[Setting]) -> None:
        before, self._settings = self._settings, settings
        if list(map(_form, before)) != list(map(_form, settings)):
            self._rebuild()
        elif [each.value for each in before] != [each.value for each in settings]:
            self._show_values()

    def _rebuild(self) -> None:
        old, self.controls = self.controls, {}
        focused = next((key for key, control in old.items() if control.hasFocus()), None)
        if focused is not None:
            self.setFocus()
        clear(self._row)
        for setting in self._settings:
            control = self.controls[setting.key] = self._make(setting)
            control.setAccessibleName(setting.label)
            if setting.choices:
                self._row.addWidget(label(setting.label, "dim"))
            self._row.addWidget(control)
        self._row.addStretch(1)
        self._show_values()
        self.setVisible(bool(self._settings))
        if focused in self.controls:
            self.controls[focused].setFocus()

    def _make(self, setting: Setting) -> _Control:
        choose = partial(self._choose, setting.key)
        if not setting.choices:
            box = QCheckBox(setting.label)
            box.toggled.connect(choose)
            return box
        if len(setting.choices) > _LONGEST_LIST:
            line = QLineEdit()
            line.setFixedWidth(100)
            line.editingFinished.connect(lambda: choose(line.text().strip()))
            return line
        choices = QComboBox()
        choices.addItems(list(setting.choices))
        choices.textActivated.connect(choose)
        return choices

    def _show_values(self) -> None:
        for setting in self._settings:
            control = self.controls[setting.key]
            control.blockSignals(True)
            if isinstance(control, QCheckBox):
                control.setChecked(bool(setting.value))
            elif isinstance(control, QComboBox):
                control.setCurrentText(str(setting.value))
            else:
                control.setText(str(setting.value))
            control.blockSignals(False)

    def _choose(self, key: str, value: str | bool) -> None:
        setting = next((each for each in self._settings if each.key == key), None)
        if setting is None or key not in self.controls or value == setting.value:
            return
        change = self._change(setting, value)
        self._workspace.apply(change)
        if not self._workspace.is_reading:  # a refused choice must not stay on show
            self._show_values()

    def _change(self, setting: Setting, value: str | bool) -> Change:
        if setting.choices and value not in setting.choices:
            first, last = setting.choices[0], setting.choices[-1]
            return Change(message=f"There is no '{value}'. The choices run from {first} to {last}.")
        if setting.change is None:
            return Change(view={setting.key: value})
        if self._workspace.error is not None:
            return Change(message="Mend the text first, since this changes it.")
        return setting.change(value) if self._workspace.is_current else Change()


def _form(setting: Setting) -> object:
    return setting.key, setting.label, setting.choices
