"""Which minimum each start in the plane leads to, under one method."""

import threading
from collections.abc import Generator

import numpy as np

from optstudio.algorithms.method import MAX_ITERATIONS, find_method
from optstudio.display.viewport import Box
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array
from optstudio.model.program import Program
from optstudio.running.auto import Attempt
from optstudio.running.driver import Control, Driver
from optstudio.running.result import Result

NOWHERE = -1

_COARSEST = 16  # cells along each side, before any are split
_MOST_ITERATIONS = 300
_NEAR = 2e-3  # of the view: a run that comes this close to a known minimum ends there


class Minima:
    """The minima found so far. Their order is their colour, so it outlasts a change of view."""

    def __init__(self) -> None:
        self.points: list[Array] = []
        self._lock = threading.Lock()

    def number(self, x: Array) -> int:
        with self._lock:
            for number, point in enumerate(self.points):
                if np.allclose(x, point, rtol=1e-4, atol=1e-4):
                    return number
            self.points.append(x)
            return len(self.points) - 1


class Basins:
    """A field over one view. A cell is split only where its corners lead to different minima."""

    def __init__(self, program: Program, attempt: Attempt, box: Box, minima: Minima) -> None:
        self._program, self._attempt, self._minima = program, attempt, minima
        self._corner = np.array([box[0], box[2]])
        self._size = np.array([box[1], box[3]]) - self._corner
        self._known: dict[tuple[float, float], int] = {}

    def __call__(self, xs: Array, ys: Array) -> Array:
        cells = _COARSEST
        while cells * 1.5 < xs.size:
            cells *= 2
        columns, rows = (
            np.rint((values.ravel() - corner) / size * cells).astype(int).tolist()
            for values, corner, size in zip((xs, ys), self._corner, self._size, strict=True)
        )
        return np.array([[self._label(i, j, cells) for i in columns] for j in rows], dtype=float)

    def _label(self, i: int, j: int, cells: int) -> int:
        key = i / cells, j / cells
        if key not in self._known:
            around = set()
            if cells > _COARSEST:
                columns, rows = {i // 2, (i + 1) // 2}, {j // 2, (j + 1) // 2}
                around = {self._label(a, b, cells // 2) for a in columns for b in rows}
            # Slightly off the lattice, since an axis of symmetry often leads to a saddle.
            start = self._corner + self._size * (key[0] + 1.3e-4, key[1] + 0.7e-4)
            self._known[key] = around.pop() if len(around) == 1 else self._follow(start)
        return self._known[key]

    def _follow(self, start: Array) -> int:
        end = self._run(self._attempt, start)
        if isinstance(end, Result) and end.status == "limit" and end.verdict.x is not None:
            # A method that crawls has long since chosen its valley.
            finisher = find_method("trust-region")
            end = self._run(Attempt(finisher, finisher.settle({})), end.verdict.x)
        if not isinstance(end, Result):
            return end
        verdict = end.verdict
        is_minimum = (
            end.status in ("optimal", "local") and verdict.certificate.get("point") == "minimum"
        )
        if verdict.x is None or not (is_minimum or self._is_flat_minimum(end)):
            return NOWHERE
        return self._minima.number(verdict.x)

    def _is_flat_minimum(self, end: Result) -> bool:
        """A valley of minima would need a colour for each point, so only a few are taken."""
        is_candidate = end.status in ("optimal", "stationary") and not end.verdict.improvable
        return is_candidate and len(self._minima.points) < 16

    def _run(self, attempt: Attempt, start: Array) -> Result | int:
        program = self._program.started_at(start)
        limit = min(int(attempt.options[MAX_ITERATIONS]), _MOST_ITERATIONS)
        options = {**attempt.options, MAX_ITERATIONS: limit}
        steps: Generator[object, None, Result] = Driver(
            program, attempt.method, options, Control()
        ).run()
        width, height = (_NEAR * self._size).tolist()
        minima = [point.tolist() for point in self._minima.points]
        checkpoint()
        try:
            while True:
                if (x := getattr(next(steps), "x", None)) is not None:
                    u, v = x.tolist()
                    for number, (a, b) in enumerate(minima):
                        if abs(u - a) <= width and abs(v - b) <= height:
                            return number
        except StopIteration as ended:
            return ended.value
        finally:
            steps.close()
