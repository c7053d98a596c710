"""The learner makes the moves. The method is run again with them, up to its next question."""

from collections.abc import Hashable
from dataclasses import replace

from optstudio.display.detail import Detail
from optstudio.display.question import Pick, Question, Ruling
from optstudio.gui.state.run import LiveRun
from optstudio.running.trace import Entry


class Practice:
    def __init__(self) -> None:
        self.moves: list[Hashable] = []
        self.path: tuple[str, ...] = ()  # the nodes clicked so far
        self.ruling: Ruling | None = None  # on the last pick
        self.shows_hint = False
        self.mistakes = 0
        self._asked: tuple[Entry, Question] | None = None

    def follow(self, run: LiveRun | None) -> None:
        """Take up the question at which the run has halted, if it has."""
        halted = run is not None and run.result is not None and run.result.status == "limit"
        entry = run.trace.entries[-1] if run is not None and halted and run.trace.entries else None
        if entry is None or entry.step.ask is None:
            self._asked = None
        elif self._asked is None or self._asked[0] is not entry:
            self._asked = entry, entry.step.ask()

    @property
    def question(self) -> Question | None:
        return None if self._asked is None else self._asked[1]

    def situation(self) -> tuple[Entry, Detail] | None:
        """What to show of the asking step, in place of its own detail."""
        if self._asked is None:
            return None
        entry, question = self._asked
        if question.situation is not None:
            return entry, question.situation
        return entry, Detail(
            tables=[replace(t, highlights={}) for t in entry.step.explain().tables]
        )

    def pick(self, pick: Pick) -> bool:
        """Whether the pick completes a legal move."""
        if self.question is None:
            return False
        self.ruling = ruling = self.question.judge(pick)
        self.mistakes += ruling.verdict == "illegal"
        if ruling.verdict == "incomplete" and isinstance(pick.value, tuple):
            self.path = pick.value
        if ruling.verdict == "legal":
            self.moves.append(ruling.move)
            self.path, self.shows_hint = (), False
        return ruling.verdict == "legal"

    def take_back(self) -> None:
        if self.path:
            self.path = ()
        else:
            del self.moves[-1:]
        self.ruling, self.shows_hint = None, False
