"""The recorded steps of one attempt, within a memory budget."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from optstudio.algorithms.step import Step
from optstudio.model.numbers import Array
from optstudio.running.auto import Attempt
from optstudio.running.result import plain

_BUDGET_BYTES = 150_000_000
_BYTES_A_STEP = 900
_VECTORS_A_STEP = 3  # the iterate, and what its explanation holds


@dataclass(frozen=True, slots=True)
class Entry:
    step: Step
    number: int  # among all steps of the run, recorded or not
    iteration: int


class Trace:
    """Past the budget, only every second, then every fourth step is kept, and always the last.

    Numbers are also kept in columns, so that plots never walk over the steps.
    """

    def __init__(self, attempt: Attempt, variable_count: int) -> None:
        self.attempt = attempt
        self.entries: list[Entry] = []
        self.outer = array("q")  # the places of the entries that are not inner steps
        self.stride = 1
        self._width = variable_count
        self._seen = 0
        self._iteration = 0
        self._bytes = 0
        self._columns: dict[str, array[float]] = {}
        self._points = array("d")
        self._skipped: Entry | None = None

    def __len__(self) -> int:
        return len(self.entries)

    def extend(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self._iteration += 0 if step.inner else step.iterations
            self._skipped = entry = Entry(step, self._seen, self._iteration)
            self._seen += 1
            if entry.number % self.stride == 0:
                self._keep(entry)
            if self._bytes > _BUDGET_BYTES:
                self._thin()

    def finish(self) -> None:
        if self._skipped is not None:
            self._keep(self._skipped)

    @property
    def measures(self) -> list[str]:
        return [
            name for name in self._columns if name not in ("iteration", "evaluations", "objective")
        ]

    def column(self, name: str) -> Array:
        """'iteration', 'evaluations', 'objective' or a measure; NaN where a step has none."""
        values = np.full(len(self.entries), np.nan)
        known = self._columns.get(name, ())
        values[: len(known)] = known
        return values

    def points(self, axes: Iterable[int]) -> Array:
        """Those coordinates of every entry's iterate; NaN where it has none."""
        chosen = list(axes)
        if self._width <= 3:
            return np.array(self._points).reshape(-1, self._width)[:, chosen]
        missing = [np.nan] * len(chosen)
        rows = [missing if e.step.x is None else e.step.x[chosen] for e in self.entries]
        return np.array(rows, dtype=float).reshape(-1, len(chosen))

    def _keep(self, entry: Entry) -> None:
        step, place = entry.step, len(self.entries)
        self._skipped = None
        self.entries.append(entry)
        if not step.inner:
            self.outer.append(place)
        self._bytes += _BYTES_A_STEP + (0 if step.x is None else _VECTORS_A_STEP * step.x.nbytes)
        numbers = {
            "iteration": entry.iteration,
            "evaluations": step.evaluations,
            "objective": step.objective,
        }
        for name, value in (*numbers.items(), *step.measures.items()):
            if value is not None:
                column = self._columns.setdefault(name, array("d"))
                if len(column) < place:
                    column.extend([np.nan] * (place - len(column)))
                column.append(value if isinstance(value, float | int) else _float(value))
        if self._width <= 3:
            self._points.extend([np.nan] * self._width if step.x is None else map(_float, step.x))

    def _thin(self) -> None:
        self.stride *= 2
        entries, last = self.entries, self.entries[-1]
        self.entries, self.outer, self._columns = [], array("q"), {}
        self._points, self._bytes = array("d"), 0
        for entry in entries:
            if entry.number % self.stride == 0:
                self._keep(entry)
        self._skipped = last if last.number % self.stride else None


def _float(value: object) -> float:
    number = value if isinstance(value, float) else plain(value)
    return np.nan if number is None else float(number)
