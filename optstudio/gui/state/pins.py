"""Runs that stay on screen for comparison."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

from optstudio.formats.session import Setup
from optstudio.gui.state.reading import Reader, Reading
from optstudio.gui.state.run import LiveRun
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.running.auto import plan


@dataclass(eq=False)
class Pin:
    setup: Setup
    series: int  # its colour
    run: LiveRun | None = None  # None while its problem is read, or if it cannot run

    @property
    def label(self) -> str:
        name = self.run.trace.attempt.method.name if self.run else self.setup.method
        return ", ".join([name, *(f"{key} {value}" for key, value in self.setup.options.items())])


class Pins:
    def __init__(self, on_change: Callable[[], None]) -> None:
        self._pins: list[Pin] = []
        self._readers: dict[Pin, Reader] = {}
        self._on_change = on_change

    def __iter__(self) -> Iterator[Pin]:
        return iter(self._pins)

    def __len__(self) -> int:
        return len(self._pins)

    def add(self, setup: Setup, problem: Problem | None = None, run: LiveRun | None = None) -> None:
        """Keep a finished run, or else make it from the setup."""
        if any(pin.setup == setup for pin in self._pins):
            return
        used = {pin.series for pin in self._pins}
        pin = Pin(setup, next(series for series in count() if series not in used), run)
        self._pins.append(pin)
        if run is None and problem is not None:
            self._start(pin, Reading(problem))
        elif run is None:
            self._readers[pin] = Reader()
            self._readers[pin].request(setup.document, lambda reading: self._start(pin, reading))
        self._on_change()

    def _start(self, pin: Pin, reading: Reading) -> None:
        if reading.problem is not None:
            try:
                attempts = plan(reading.problem, pin.setup.method, pin.setup.options)
            except InputError:
                return
            pin.run = LiveRun(reading.problem, attempts, self._on_change)

    def remove(self, pin: Pin) -> None:
        self._pins.remove(pin)
        if reader := self._readers.pop(pin, None):
            reader.cancel()
        if pin.run is not None:
            pin.run.cancel()
        self._on_change()

    def clear(self) -> None:
        for pin in list(self._pins):
            self.remove(pin)
