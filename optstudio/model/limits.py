"""Limits on input, and the hook through which long work can be interrupted."""

from collections.abc import Callable
from contextvars import ContextVar

MAX_FILE_BYTES = 200_000_000
MAX_NESTING = 100
MAX_RANGE = 1_000_000
MAX_TERMS = 1_000_000
MAX_CELLS = 5_000_000
MAX_MAGNITUDE = 1e300
MAX_DIGITS = 1000
# A fraction that outgrows this many bits goes on as a float.
MAX_EXACT_BITS = 4096

_watchers: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("watchers", default=())


class Interrupted(BaseException):
    """Raised by a watcher. It is no Exception, so that no handler mistakes it for a fault."""


def checkpoint() -> None:
    """Call this every few milliseconds in a long loop: the caller may wait or interrupt here."""
    for watcher in _watchers.get():
        watcher()


class watched:
    """Within this block, `watcher` is also called at every checkpoint of this thread."""

    def __init__(self, watcher: Callable[[], None]) -> None:
        self._watcher = watcher

    def __enter__(self) -> None:
        self._token = _watchers.set((*_watchers.get(), self._watcher))

    def __exit__(self, *error: object) -> None:
        _watchers.reset(self._token)
