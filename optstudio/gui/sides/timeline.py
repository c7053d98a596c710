"""Step through a run, or play it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QSlider

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import action_button, label, row
from optstudio.gui.widgets.panel import Panel


class Timeline(Panel):
    watches = Aspect.CURSOR | Aspect.RUN

    def __init__(self, workspace: Workspace, actions: list[QAction]) -> None:
        super().__init__(workspace)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Step")
        self.slider.valueChanged.connect(workspace.go_to)
        self.inner = QCheckBox("Inner steps")
        self.inner.clicked.connect(self._show_inner)
        self.counter = label(tone="dim")
        self.counter.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        buttons = row(*map(action_button, actions), gap=0)
        layout = row(buttons, self.slider, self.inner, self.counter, gap=10)
        layout.setContentsMargins(6, 2, 10, 2)
        self.setLayout(layout)

    def _show_inner(self, shown: bool) -> None:
        self.workspace.cursor.shows_inner = shown
        self.workspace.notify(Aspect.RUN | Aspect.CURSOR)

    def refresh(self, changed: Aspect) -> None:
        cursor = self.workspace.cursor
        last, trace = len(cursor.places) - 1, cursor.trace
        self.slider.blockSignals(True)
        self.slider.setRange(0, max(last, 0))
        self.slider.setPageStep(max(1, last // 10))
        self.slider.setValue(cursor.position)
        self.slider.blockSignals(False)
        self.slider.setEnabled(last > 0)
        self.inner.setVisible(trace is not None and len(trace.outer) < len(trace))
        thinned = f" (1 in {trace.stride} kept)" if trace is not None and trace.stride > 1 else ""
        widest = f"step {last:,} of {last:,}{thinned}"
        self.counter.setMinimumWidth(self.fontMetrics().horizontalAdvance(widest) + 4)
        self.counter.setText(
            f"step {cursor.position:,} of {last:,}{thinned}" if last >= 0 else "no steps"
        )
