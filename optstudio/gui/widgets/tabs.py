"""The tabs of one area: those that apply, each built on first use."""

from PySide6.QtWidgets import QTabWidget

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, holder
from optstudio.gui.widgets.panel import PANES, Pane

_DECISIVE = Aspect.PROBLEM | Aspect.METHOD | Aspect.RUN | Aspect.PINS | Aspect.VIEW | Aspect.FILE


class Tabs(QTabWidget):
    def __init__(self, workspace: Workspace, area: str) -> None:
        super().__init__()
        self._workspace = workspace
        self._key = f"{area} tab"
        self._kinds = sorted((kind for kind in PANES if kind.area == area), key=lambda k: k.order)
        self._panes: dict[str, Pane] = {}
        self._titles: list[str | None] = []
        self._arranging = True
        self._pages = [column() for _ in self._kinds]
        for page in self._pages:
            self.addTab(holder(page), "")
        self._arranging = False
        self.currentChanged.connect(self._chosen)
        workspace.changed.connect(self._arrange)

    @property
    def is_empty(self) -> bool:
        return not any(self._titles)

    @property
    def current_pane(self) -> Pane | None:
        return None if self.is_empty else self._build(self.currentIndex())

    def open(self, id: str) -> Pane:
        index = [kind.id for kind in self._kinds].index(id)
        self.setCurrentIndex(index)
        return self._build(index)

    def _build(self, index: int) -> Pane:
        kind = self._kinds[index]
        if kind.id not in self._panes:
            self._panes[kind.id] = pane = kind(self._workspace)
            self._pages[index].addWidget(pane)
            pane.show()
        return self._panes[kind.id]

    def _chosen(self, index: int) -> None:
        if not self._arranging and index >= 0:
            self._workspace.view[self._key] = self._kinds[index].id
            self._build(index)

    def _arrange(self, changed: Aspect) -> None:
        if not changed & _DECISIVE:
            return
        titles = [kind.title(self._workspace) for kind in self._kinds]
        if titles == self._titles and Aspect.FILE not in changed:
            return
        self._titles, self._arranging = titles, True
        for index, title in enumerate(titles):
            self.setTabVisible(index, title is not None)
            self.setTabText(index, title or "")
        shown = [index for index, title in enumerate(titles) if title]
        wanted = [i for i in shown if self._kinds[i].id == self._workspace.view.get(self._key)]
        wanted += [i for i in shown if self._kinds[i].is_first_choice(self._workspace)]
        if shown:
            self.setCurrentIndex((wanted or shown)[0])
            self._build(self.currentIndex())
        self._arranging = False
