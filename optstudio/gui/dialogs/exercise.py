"""Choose the kind and the number of a new exercise."""

import random
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from optstudio.exercises import KINDS, Kind
from optstudio.gui.widgets.basics import column, label


class ExerciseDialog(QDialog):
    def __init__(
        self, window: QWidget, method: str, begin: Callable[[Kind, int], None], reason: str = ""
    ) -> None:
        super().__init__(window)
        self.setWindowTitle("New exercise")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.kind = QComboBox()
        for kind in KINDS:
            self.kind.addItem(kind.title, kind.method)
        self.kind.setCurrentIndex(max(self.kind.findData(method), 0))
        self.seed = QSpinBox(maximum=999_999, value=random.randint(1, 999))
        form = QFormLayout()
        form.addRow("Kind", self.kind)
        form.addRow("Number", self.seed)
        note = label("The same kind and number give everyone the same exercise.", "dim")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Begin")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: begin(KINDS[self.kind.currentIndex()], self.seed.value()))
        offer = f"You make a method's moves, and each is checked and explained. {reason}"
        self.setLayout(
            column(label(offer.strip(), wrap=True), form, note, buttons, margin=14, gap=10)
        )
