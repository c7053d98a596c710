"""Parse a document: at once if that is quick, and otherwise on a worker."""

import time
from collections.abc import Callable
from functools import partial

from optstudio.formats.document import OPT, Document
from optstudio.frozen import frozen
from optstudio.gui.state.jobs import Job
from optstudio.language.dialects import is_blank
from optstudio.model.errors import InputError
from optstudio.model.limits import Interrupted, watched
from optstudio.model.problem import Problem
from optstudio.running.auto import applicable

_PATIENCE = 0.06


@frozen(eq=False)
class Reading:
    """Neither a problem nor an error means that the text is blank."""

    problem: Problem | None = None
    error: InputError | None = None


def read(document: Document) -> Reading:
    if document.syntax == OPT and is_blank(document.text):
        return Reading()
    try:
        problem = document.problem()
        # Classifying takes long for a large problem, and is remembered: do it while off-stage.
        if problem.is_large:
            _ = problem.summary, applicable(problem)
    except InputError as error:
        return Reading(error=error)
    except MemoryError:
        return Reading(error=InputError("this problem does not fit into memory"))
    except Exception as error:
        return Reading(error=InputError(f"reading broke down with an internal error: {error!r}"))
    return Reading(problem)


class Reader:
    """Only the newest request is answered."""

    def __init__(self) -> None:
        self._job: Job | None = None

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def request(self, document: Document, answer: Callable[[Reading], None]) -> None:
        self.cancel()
        deadline = time.monotonic() + _PATIENCE

        def impatient() -> None:
            if time.monotonic() > deadline:
                raise Interrupted

        def arrived(job: Job) -> None:
            self._job = None
            answer(job.result())

        try:
            with watched(impatient):
                reading = read(document)
        except Interrupted:
            self._job = Job(partial(read, document), arrived)
        else:
            answer(reading)

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None
