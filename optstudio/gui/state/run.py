"""One run on a worker thread. Its steps arrive in batches, as fast as the window can show them."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Sequence

from optstudio.algorithms.step import Step
from optstudio.gui.state.jobs import Job
from optstudio.model.limits import checkpoint
from optstudio.model.problem import Problem
from optstudio.running.auto import Attempt, execute
from optstudio.running.driver import Control
from optstudio.running.result import Result
from optstudio.running.trace import Trace

_BATCH_SECONDS = 1 / 20
_LARGEST_BATCH = 2000  # the worker waits rather than outrun the window


def _pause_after(showing: float) -> float:
    """Steps that are slow to show are shown less often, so the window stays free for the user."""
    return min(max(_BATCH_SECONDS, 3 * showing), 0.5)


class LiveRun:
    """A run that is replaced is cancelled, so nothing stale ever reaches the window."""

    def __init__(
        self,
        problem: Problem,
        attempts: list[Attempt],
        on_change: Callable[[], None],
        moves: Sequence[Hashable] | None = None,
        time_limit: float | None = None,
    ) -> None:
        self.problem = problem
        self.trace = Trace(attempts[0])
        self.result: Result | None = None
        self._traces: dict[str, Trace] = {}
        self._on_change = on_change
        self._mail: deque[Attempt | Step] = deque()
        self._collected = threading.Event()
        self._collected.set()
        self._stop = threading.Event()
        control = Control(time_limit, self._stop.is_set, tuple(moves or ()), moves is not None)
        self._events = execute(problem, attempts, control)
        self._job: Job | None = Job(self._work, self._ended, self._collect, start=False)
        self._announce = self._job.progressed.emit
        self._job.start()

    @property
    def is_running(self) -> bool:
        return self._job is not None

    @property
    def is_paused(self) -> bool:
        return self._job is not None and self._job.is_paused

    def await_briefly(self, seconds: float) -> None:
        if self._job is not None:
            self._job.await_briefly(seconds)

    def set_paused(self, paused: bool) -> None:
        if self._job is not None:
            self._job.set_paused(paused)

    def stop(self) -> None:
        """End with the best point so far."""
        self._stop.set()
        self.set_paused(False)

    def cancel(self) -> None:
        """End without a result."""
        if self._job is not None:
            self._job.cancel()
            self._job = None

    def _work(self) -> Result:
        due, announced = time.monotonic() + _BATCH_SECONDS, None
        try:
            while True:
                is_collected = self._collected.is_set()
                checkpoint()  # waits while the window shows what it has collected
                now, is_full = time.monotonic(), len(self._mail) >= _LARGEST_BATCH
                if is_collected and announced is not None:
                    due, announced = now + _pause_after(now - announced), None
                if is_full and not self._stop.is_set():
                    time.sleep(0.002)
                elif (event := next(self._events)) is not None:
                    self._mail.append(event)
                if self._mail and announced is None and (is_full or time.monotonic() > due):
                    self._collected.clear()
                    self._announce()
                    announced = time.monotonic()
        except StopIteration as ended:
            return ended.value
        finally:
            self._events.close()

    def _take_mail(self) -> None:
        for _ in range(len(self._mail)):
            event = self._mail.popleft()
            if isinstance(event, Attempt):
                self.trace.finish()
                self.trace = self._traces[event.method.id] = Trace(event)
            else:
                self.trace.extend([event])
        self._collected.set()

    def _collect(self) -> None:
        self._take_mail()
        self._on_change()

    def _ended(self, job: Job) -> None:
        self._take_mail()
        self.trace.finish()
        self._job, self.result = None, job.result()
        self.trace = self._traces[job.result().method]
        self._on_change()
