"""The method selector, its options, and the buttons that control a run."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox

from optstudio.algorithms.method import Method, all_methods
from optstudio.gui.sides.options import OptionsForm
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import action_button, column, label, row, tooltip
from optstudio.gui.widgets.panel import Panel
from optstudio.running.auto import AUTO, recommended

_ID = Qt.ItemDataRole.UserRole


class MethodPanel(Panel):
    watches = Aspect.METHOD

    def __init__(self, workspace: Workspace, actions: list[QAction]) -> None:
        super().__init__(workspace)
        self.selector = QComboBox()
        self.selector.setAccessibleName("Method")
        self.selector.setMaxVisibleItems(26)
        self.selector.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._items = QStandardItemModel(self)
        self.selector.setModel(self._items)
        self.selector.view().setMinimumWidth(460)
        self.selector.activated.connect(
            lambda: workspace.choose_method(self.selector.currentData(_ID))
        )
        self.options = OptionsForm(workspace)
        self._listed: object = None
        buttons = row(*(action_button(action, with_text=True) for action in actions), None, gap=2)
        self.setLayout(
            column(label("Method", "heading"), self.selector, self.options, buttons, margin=8)
        )

    def refresh(self, changed: Aspect) -> None:
        problem = self.workspace.problem
        refusals = (
            [(method, method.refusal(problem)) for method in all_methods()] if problem else []
        )
        first = recommended(problem)[:1] if problem else []
        state = ([reason for _, reason in refusals], [method.id for method in first])
        if state != self._listed:
            self._listed = state
            short = f": {first[0].name.partition(' (')[0]}" if first else ""
            self._list(refusals, f"Automatic{short}")
        self.selector.setCurrentIndex(max(self.selector.findData(self.workspace.method, _ID), 0))
        attempts = self.workspace.attempts
        self.selector.setToolTip(_described(attempts[0].method) if attempts else "")

    def _list(self, refusals: list[tuple[Method, str | None]], automatic: str) -> None:
        self._items.clear()
        self._add(
            automatic,
            AUTO,
            tooltip("The best-suited method, and another if its answer fails the check."),
        )
        heading = ""
        for method, reason in sorted(refusals, key=lambda pair: pair[1] is not None):
            if heading != (wanted := "Not for this problem" if reason else method.family):
                heading = wanted
                item = self._add(heading, None, "")
                font = item.font()
                font.setBold(True)
                item.setFont(font)
            if reason:
                self._add(reason, None, tooltip(reason))
            else:
                self._add(method.name, method.id, _described(method))

    def _add(self, text: str, id: str | None, tip: str) -> QStandardItem:
        item = QStandardItem(text)
        item.setData(id, _ID)
        item.setToolTip(tip)
        item.setEnabled(id is not None)
        self._items.appendRow(item)
        return item


def _described(method: Method) -> str:
    return tooltip(f"{method.description}\n\n{method.formula}\n\n{method.rate}")
