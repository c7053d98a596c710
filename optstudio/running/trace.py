"""The recorded steps of one attempt, within a memory budget."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from optstudio.algorithms.step import Step
from optstudio.model.numbers import Array
from optstudio.running.auto import Attempt
from optstudio.running.result import plain

_BUDGET_BYTES = 150_000_000
_BYTES_A_STEP = 900
_VECTORS_A_STEP = 3  # the iterate, and what its explanation holds
_COUNTS = ("iteration", "evaluations", "objective")


class Entry(NamedTuple):
    step: Step
    number: int  # among all steps of the run, recorded or not
    iteration: int


class Trace:
    """Past the budget, only every second, then every fourth step is kept, and always the last.

    Columns are filled when they are read, and only by the steps that are new since then.
    """

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.stride = 1
        self._seen = 0
        self._iteration = 0
        self._skipped: Entry | None = None
        self._forget()

    def _forget(self) -> None:
        self.entries: list[Entry] = []
        self.outer = array("q")  # the places of the entries that are not inner steps
        self._bytes = 0
        self._measures: dict[str, None] = {}
        self._columns: dict[str | int, array[float]] = {}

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
        return [name for name in self._measures if name not in _COUNTS]

    def column(self, name: str | int) -> Array:
        """'iteration', 'evaluations', 'objective', a measure or a coordinate; NaN for none."""
        known = self._columns.setdefault(name, array("d"))
        known.extend(_float(_value(entry, name)) for entry in self.entries[len(known) :])
        return np.array(known)

    def points(self, axes: Iterable[int]) -> Array:
        """Those coordinates of every entry's iterate."""
        return np.column_stack([self.column(int(axis)) for axis in axes])

    def _keep(self, entry: Entry) -> None:
        step, self._skipped = entry.step, None
        if not step.inner:
            self.outer.append(len(self.entries))
        self.entries.append(entry)
        self._bytes += _BYTES_A_STEP + (0 if step.x is None else _VECTORS_A_STEP * step.x.nbytes)
        for name in step.measures:
            self._measures[name] = None

    def _thin(self) -> None:
        self.stride *= 2
        entries, last = self.entries, self.entries[-1]
        self._forget()
        for entry in entries:
            if entry.number % self.stride == 0:
                self._keep(entry)
        self._skipped = last if last.number % self.stride else None


def _value(entry: Entry, name: str | int) -> object:
    step = entry.step
    if isinstance(name, int):
        return None if step.x is None else step.x[name]
    if name == "iteration":
        return entry.iteration
    return getattr(step, name) if name in _COUNTS else step.measures.get(name)


def _float(value: object) -> float:
    number = value if isinstance(value, float) else plain(value)
    return np.nan if number is None else float(number)
