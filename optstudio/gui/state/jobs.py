"""Work on QThreads that gives way to the window, and can be paused or cancelled at any moment."""

import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractEventDispatcher, QEvent, QObject, Qt, QThread, Signal
from PySide6.QtWidgets import QWidget

from optstudio.model.limits import Interrupted, watched

# Workers wait for a busy window, but not for one that is stuck or waiting for them. This must
# outlast a slow frame: beside a running worker, each call from Qt into Python takes a millisecond.
_LONGEST_FRAME = 0.3


class _Gate:
    """Closed while the GUI thread handles events, so that workers leave it the interpreter.

    Some of Qt's dispatchers say that they are awake only after they have handled the events. So
    painting, input and the delivery of a job's news close it themselves.
    """

    def __init__(self) -> None:
        self._open = threading.Event()
        self._open.set()
        self._closed_at = 0.0
        self._installed = False

    def install(self) -> None:
        if not self._installed:
            self._installed = True
            dispatcher = QAbstractEventDispatcher.instance()
            dispatcher.awake.connect(self.close, Qt.ConnectionType.DirectConnection)
            dispatcher.aboutToBlock.connect(self.open, Qt.ConnectionType.DirectConnection)

    @property
    def is_open(self) -> bool:
        return self._open.is_set()

    def open(self) -> None:
        self._open.set()

    def close(self) -> None:
        if self.is_open:
            self._closed_at = time.monotonic()
            self._open.clear()

    def wait(self) -> None:
        if not self._open.is_set():
            self._open.wait(max(0.0, self._closed_at + _LONGEST_FRAME - time.monotonic()))


GATE = _Gate()
_running: set["Job"] = set()


class RightOfWay(QObject):
    """Workers wait while this window paints or takes input."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        GATE.install()
        window.installEventFilter(self)

    def eventFilter(self, receiver: QObject, event: QEvent) -> bool:
        GATE.close()
        if event.type() == QEvent.Type.Show and isinstance(receiver, QWidget):
            receiver.windowHandle().installEventFilter(self)  # it gets all input first
        return False


class Job(QThread):
    """Starts at once. Unless it is cancelled, `on_done` is called once, on the GUI thread."""

    progressed = Signal()

    def __init__(
        self,
        work: Callable[[], Any],
        on_done: Callable[["Job"], None],
        on_progress: Callable[[], None] | None = None,
        *,
        delay: float = 0.0,
        start: bool = True,
    ) -> None:
        super().__init__()
        GATE.install()
        self._work: Callable[[], Any] | None = work
        self._on_done: Callable[[Job], None] | None = on_done
        self._on_progress = on_progress
        self._delay = delay
        self._value: Any = None
        self._error: BaseException | None = None
        self._cancelled = threading.Event()
        self._awaited = False
        self._unpaused = threading.Event()
        self._unpaused.set()
        self.finished.connect(self._retire, Qt.ConnectionType.QueuedConnection)
        self.progressed.connect(self._report, Qt.ConnectionType.QueuedConnection)
        _running.add(self)
        if start:
            self.start()

    def run(self) -> None:
        try:
            if self._work is not None and not self._cancelled.wait(self._delay):
                with watched(self._checkpoint):
                    self._value = self._work()
        except (Exception, Interrupted) as error:
            self._error = error

    def result(self) -> Any:
        """What the work returned; raises what it raised."""
        if self._error is not None:
            raise self._error
        return self._value

    def await_briefly(self, seconds: float) -> None:
        """Give quick work the chance to end within this frame, so that nothing flickers."""
        self._awaited = True
        GATE.open()
        ended = self.wait(round(seconds * 1000))
        self._awaited = False
        GATE.close()
        if ended:
            self._deliver()

    def set_paused(self, paused: bool) -> None:
        (self._unpaused.clear if paused else self._unpaused.set)()

    @property
    def is_paused(self) -> bool:
        return not self._unpaused.is_set()

    def cancel(self) -> None:
        self._on_done = self._on_progress = None
        self._cancelled.set()
        self._unpaused.set()

    def _checkpoint(self) -> None:
        if not self._awaited:
            GATE.wait()
        if not self._unpaused.is_set():
            self._unpaused.wait()
        if self._cancelled.is_set():
            raise Interrupted

    def _report(self) -> None:
        GATE.close()
        if self._on_progress is not None:
            self._on_progress()

    def _deliver(self) -> None:
        on_done, self._on_done, self._on_progress = self._on_done, None, None
        if on_done is not None:
            on_done(self)

    def _retire(self) -> None:
        self.wait()
        GATE.close()
        try:
            self._deliver()
        finally:
            self._work = self._value = self._error = None
            _running.discard(self)


def running_jobs() -> int:
    return sum(job.isRunning() for job in _running)


def cancel_all_jobs() -> None:
    """Also waits for them: a QThread must not outlive the application."""
    for job in _running:
        job.cancel()
    GATE.open()
    for job in _running:
        job.wait()
