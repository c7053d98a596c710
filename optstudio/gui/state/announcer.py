"""How the workspace tells the window about changes."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer, Signal

from optstudio.gui.state.aspect import Aspect

_CATCH_UP_MS = 100


class Announcer(QObject):
    """Every operation ends in one `changed` signal with all the aspects that it touched."""

    changed = Signal(object)
    hurried = Signal(object)  # in place of `changed`, for most moves of a drag
    said = Signal(str)  # a passing message
    hinted = Signal(str)  # what a click does now

    def __init__(self) -> None:
        super().__init__()
        self._pending = Aspect(0)
        self._depth = 0
        self._is_hurried = False
        self._owed = Aspect(0)
        self._catch_up = QTimer(self, singleShot=True, interval=_CATCH_UP_MS)
        self._catch_up.timeout.connect(self.catch_up)

    @contextmanager
    def batch(self, aspects: Aspect) -> Iterator[None]:
        self._pending |= aspects
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            while self._pending and not self._depth:
                pending, self._pending = self._pending, Aspect(0)
                self._announce(pending)

    def _announce(self, aspects: Aspect) -> None:
        if self._is_hurried:
            self._owed |= aspects
            if not self._catch_up.isActive():
                self._catch_up.start()
            self.hurried.emit(aspects)
        else:
            self._catch_up.stop()
            aspects, self._owed = aspects | self._owed, Aspect(0)
            self.changed.emit(aspects)

    @contextmanager
    def hurry(self) -> Iterator[None]:
        """Changes within go out as `hurried`, and later, all together, as `changed`."""
        self._is_hurried = True
        try:
            yield
        finally:
            self._is_hurried = False

    def catch_up(self) -> None:
        self.notify(self._owed)

    def notify(self, aspects: Aspect) -> None:
        with self.batch(aspects):
            pass
