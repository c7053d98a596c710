"""Pin a run of every method that applies."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.pins import Pin
from optstudio.gui.state.workspace import Workspace
from optstudio.running.auto import applicable

_SECONDS_EACH = 3.0  # unless the workspace has a time limit, or the problem is large
_SECONDS_EACH_IF_LARGE = 30.0


class Race(QObject):
    """The methods run one after another, so that their times can be compared."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._waiting: list[str] = []
        self._running: Pin | None = None
        self._is_overdue = False
        self._clock = QTimer(self, singleShot=True)
        self._clock.timeout.connect(self._call_time)
        workspace.changed.connect(self._changed)

    @staticmethod
    def of(workspace: Workspace) -> "Race":
        return workspace.findChild(Race) or Race(workspace)

    @property
    def is_possible(self) -> bool:
        return bool(self._workspace.attempts) and self._workspace.is_current

    def start(self, family_only: bool = False) -> None:
        """With `family_only`, just the methods of the chosen one's family."""
        workspace = self._workspace
        if workspace.problem is None or not self.is_possible:
            return
        family = workspace.attempts[0].method.family
        methods = applicable(workspace.problem)
        self._waiting = [m.id for m in methods if m.family == family or not family_only]
        if self._running is None:
            self._advance()

    def _changed(self, aspects: Aspect) -> None:
        pin = self._running
        if pin is None:
            return
        result = pin.run.result if pin.run else None
        was_stopped = result is not None and "on request" in result.message and not self._is_overdue
        if Aspect.PROBLEM in aspects or was_stopped or pin not in self._workspace.pins:
            self._waiting = []
        if pin.run is None or not pin.run.is_running:
            is_over = result is not None and not self._waiting and Aspect.PROBLEM not in aspects
            self._advance()
            if is_over:
                self._workspace.notify(Aspect.FRAME)  # to hold all the paths

    def _advance(self) -> None:
        workspace, self._running, self._is_overdue = self._workspace, None, False
        self._clock.stop()
        while self._waiting and self._running is None and workspace.problem is not None:
            setup = replace(workspace.setup, method=self._waiting.pop(0), options={})
            before = set(workspace.pins)
            workspace.pins.add(setup, workspace.problem)
            started = (pin for pin in workspace.pins if pin not in before and pin.run)
            self._running = next(started, None)
            usual = _SECONDS_EACH_IF_LARGE if workspace.problem.is_large else _SECONDS_EACH
            self._clock.start(round(1000 * min(workspace.time_limit or usual, 1e6)))

    def _call_time(self) -> None:
        if self._running is not None and self._running.run is not None:
            self._is_overdue = True
            self._running.run.stop()
