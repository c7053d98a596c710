"""Drives one method: limits, stopping, counting, faults, and then the check."""

import importlib
import logging
import time
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from optstudio.algorithms.method import MAX_ITERATIONS, Method
from optstudio.algorithms.options import Value
from optstudio.algorithms.step import Run, Step
from optstudio.checks.verdict import Verdict, check, load_checks
from optstudio.frozen import frozen
from optstudio.model.claim import BREAKDOWN, Claim
from optstudio.model.limits import Interrupted, watched
from optstudio.model.numbers import plural, show
from optstudio.model.problem import Problem
from optstudio.running.result import CONFIRMED, Result

_log = logging.getLogger(__name__)


@frozen
class Control:
    """What can end or steer a run from outside."""

    time_limit: float | None = None
    should_stop: Callable[[], bool] = lambda: False
    moves: Sequence[Hashable] = ()  # a learner's answers to the first questions, in order
    waits_for_moves: bool = False  # the run ends at the first question beyond those


class _Halt(Interrupted):
    """Ends a method at a checkpoint in the middle of a step."""


class Driver:
    """Time is counted only while the method or the check works, so a pause costs nothing."""

    def __init__(
        self, problem: Problem, method: Method, options: Mapping[str, Value], control: Control
    ) -> None:
        self._problem = problem
        self._method = method
        self._options = dict(options)
        self._max_iterations = int(self._options.pop(MAX_ITERATIONS))
        self._control = control
        self._iterations = 0
        self._evaluations: int | None = None
        self._seconds = 0.0
        self._resumed = 0.0
        self._best: Step | None = None

    def run(self) -> Generator[Step | None, None, Result]:
        try:
            load_checks()
            for module in self._method.imports:
                importlib.import_module(module)
            steps = self._method.generator(self._problem, **self._options)
            try:
                claim = yield from self._follow(steps)
            finally:
                steps.close()
            verdict = self._judge(claim)
        except Exception as error:
            _log.debug("%s broke down", self._method.id, exc_info=True)
            cause = "it ran out of memory" if isinstance(error, MemoryError) else repr(error)
            message = f"{self._method.name} broke down with an internal error: {cause}."
            verdict = self._unfinished(Claim("failed", message=message))
        counts = (self._iterations, self._evaluations, self._seconds)
        return Result(self._problem, verdict, self._method.id, *counts)

    def _follow(self, steps: Run) -> Generator[Step | None, None, Claim]:
        moves, move = list(self._control.moves), None
        watch = watched(self._halt_if_due)
        while True:
            self._resumed = time.perf_counter()
            try:
                with watch, np.errstate(all="ignore"):
                    step = steps.send(move)
            except _Halt as halt:
                return Claim("limit", message=str(halt))
            except StopIteration as ended:
                claim: Claim = ended.value
                return claim
            finally:
                self._seconds += time.perf_counter() - self._resumed
            move = None
            if step is not None and not self._count(step):
                limit = plural(self._max_iterations, "iteration")
                return Claim("limit", message=f"Stopped at the limit of {limit}.")
            yield step
            if step is not None and step.ask:
                if not moves and self._control.waits_for_moves:
                    return Claim("limit", message="The method waits for your move.")
                move = moves.pop(0) if moves else None
            if reason := self._interruption(self._seconds):
                return Claim("limit", message=reason)

    def _count(self, step: Step) -> bool:
        """Whether the step is within the limit on iterations."""
        if not step.inner:
            if self._iterations + step.iterations > self._max_iterations:
                return False
            self._iterations += step.iterations
            if step.is_best:
                self._best = step
        if step.evaluations is not None:
            self._evaluations = step.evaluations
        return True

    def _halt_if_due(self) -> None:
        if reason := self._interruption(self._seconds + time.perf_counter() - self._resumed):
            raise _Halt(reason)

    def _interruption(self, seconds: float) -> str | None:
        limit = self._control.time_limit
        if limit is not None and seconds > limit:
            return f"Stopped at the time limit of {show(limit, 3)} s."
        return "Stopped on request." if self._control.should_stop() else None

    def _judge(self, claim: Claim) -> Verdict:
        if claim.outcome in ("limit", "failed") and BREAKDOWN not in claim.evidence:
            return self._unfinished(claim)
        began = time.perf_counter()
        with np.errstate(all="ignore"):
            verdict = check(self._problem, claim)
        self._seconds += time.perf_counter() - began
        if claim.outcome == "failed":
            return verdict if verdict.status in CONFIRMED else self._unfinished(claim)
        if claim.message and verdict.status in CONFIRMED:
            return replace(verdict, proof=f"{verdict.proof} {claim.message}".strip())
        return verdict

    def _unfinished(self, claim: Claim) -> Verdict:
        """The cause, with the best point so far."""
        best = self._best
        return Verdict(
            "limit" if claim.outcome == "limit" else "failed",
            claim.message,
            None if best is None else best.x,
            None if best is None else best.objective,
            certificate={"checked": "nothing"},
        )
