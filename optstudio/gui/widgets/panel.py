"""Widgets that follow the workspace, and the list of those that are tabs."""

from typing import ClassVar, Literal

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.registry import Registry


class Panel(QWidget):
    """Refreshes when an aspect that it watches changes; while hidden, not until it is shown."""

    watches: ClassVar[Aspect] = Aspect(0)
    is_urgent: ClassVar[bool] = False  # it follows every single move of a drag

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._missed = ~Aspect(0)
        workspace.changed.connect(self._changed)
        if self.is_urgent:
            workspace.hurried.connect(self._changed)

    def refresh(self, changed: Aspect) -> None:
        raise NotImplementedError

    def _changed(self, aspects: Aspect) -> None:
        if aspects & self.watches:
            self._missed |= aspects
            if self.isVisible():
                self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        missed, self._missed = self._missed, Aspect(0)
        if missed:
            self.refresh(missed)


class Pane(Panel):
    """A tab, beside the picture or below it. It is built when it is first opened."""

    id: ClassVar[str]  # saved in sessions
    area: ClassVar[Literal["picture", "below"]] = "below"
    order: ClassVar[int] = 50

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        """None where the tab does not apply. It is asked at every change, so keep it quick."""
        raise NotImplementedError

    @property
    def hint(self) -> str:
        """For the foot of the window, while this is the picture."""
        return self.workspace.hint

    @classmethod
    def is_first_choice(cls, workspace: Workspace) -> bool:
        """Whether it opens ahead of earlier tabs, where the user has chosen none."""
        return False


PANES: Registry[type[Pane]] = Registry("optstudio.gui.panes")
