"""Turn an engine that calls back into a generator that can be paused and stopped."""

import queue
import threading
from collections.abc import Callable, Generator
from typing import TypeVar

from optstudio.algorithms.step import Step

T = TypeVar("T")
# The engine's callback passes its progress, or None, and must stop when the answer is False.
Report = Callable[[Step | None], bool]

_POLL_SECONDS = 0.005


def streamed(work: Callable[[Report], T]) -> Generator[Step | None, object, T]:
    """Run `work` on a thread, yield the steps that it reports, and return its result.

    The queue is short, so an engine whose steps nobody takes waits: that is the pause.
    """
    steps: queue.Queue[Step | None] = queue.Queue(maxsize=2)
    abandoned, done = threading.Event(), threading.Event()
    results: list[T] = []
    errors: list[BaseException] = []

    def report(step: Step | None) -> bool:
        while step is not None and not abandoned.is_set():
            try:
                steps.put(step, timeout=_POLL_SECONDS)
                break
            except queue.Full:
                pass
        return not abandoned.is_set()

    def body() -> None:
        try:
            results.append(work(report))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()
            if steps.empty():
                steps.put(None)  # wakes the reader

    thread = threading.Thread(target=body, name="engine")
    thread.start()
    try:
        while not (done.is_set() and steps.empty()):
            try:
                yield steps.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                yield None
    finally:
        # An engine may be deep in a phase without callbacks. It ends by itself at the next one,
        # so a stop need not wait for it.
        abandoned.set()
        thread.join(timeout=None if done.is_set() else 4 * _POLL_SECONDS)
    if errors:
        raise errors[0]
    return results[0]
