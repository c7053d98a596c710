"""The place on the timeline."""

from bisect import bisect_right
from collections.abc import Sequence

from optstudio.display.detail import Detail
from optstudio.running.trace import Entry, Trace


class Cursor:
    """It follows the newest step until the user moves it back."""

    def __init__(self) -> None:
        self.trace: Trace | None = None
        self.shows_inner = False
        self.stand_in: tuple[Entry, Detail] | None = None  # shown for that entry
        self._number: int | None = None
        self._explained: tuple[Entry, Detail] | None = None

    @property
    def places(self) -> Sequence[int]:
        """The entries of the trace that the timeline stops at."""
        if self.trace is None:
            return ()
        return range(len(self.trace)) if self.shows_inner else self.trace.outer

    @property
    def number(self) -> int | None:
        """Of the step that the user chose; None while following."""
        return self._number

    @property
    def position(self) -> int:
        """An index into `places`; -1 if there are none."""
        if self._number is None or self.trace is None:
            return len(self.places) - 1
        entries = self.trace.entries
        return bisect_right(self.places, self._number, key=lambda i: entries[i].number) - 1

    @property
    def place(self) -> int | None:
        return self.places[max(self.position, 0)] if self.places else None

    @property
    def entry(self) -> Entry | None:
        place = self.place
        return None if place is None or self.trace is None else self.trace.entries[place]

    @property
    def is_at_end(self) -> bool:
        return self.position == len(self.places) - 1

    @property
    def detail(self) -> Detail:
        entry = self.entry
        if entry is None:
            return Detail()
        if self.stand_in is not None and self.stand_in[0] is entry:
            return self.stand_in[1]
        if self._explained is None or self._explained[0] is not entry:
            self._explained = entry, explained(entry)
        return self._explained[1]

    def go_to(self, position: int) -> None:
        inside = self.trace is not None and position < len(self.places) - 1 and len(self.places) > 1
        self._number = (
            self.trace.entries[self.places[max(position, 0)]].number
            if inside and self.trace
            else None
        )

    def go_to_number(self, number: int | None) -> None:
        self._number = number


def explained(entry: Entry) -> Detail:
    try:
        return entry.step.explain()
    except Exception as error:
        return Detail(f"This step cannot be shown because of an internal error: {error!r}.")
