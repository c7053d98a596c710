"""The state of one window. Data runs one way: text, problem, steps, checked result, views."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from optstudio.algorithms.method import find_method
from optstudio.display.marks import Mark
from optstudio.display.question import Pick
from optstudio.display.viewport import XY
from optstudio.formats.document import Document
from optstudio.formats.gallery import ABOUT
from optstudio.formats.session import Session, Setup
from optstudio.gui.state.announcer import Announcer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.cursor import Cursor
from optstudio.gui.state.history import History
from optstudio.gui.state.pins import Pins
from optstudio.gui.state.practice import Practice
from optstudio.gui.state.reading import Reader, Reading
from optstudio.gui.state.run import LiveRun
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.running.auto import AUTO, Attempt, plan
from optstudio.running.result import Result
from optstudio.scenes.scene import BlankScene, Change, Handle, Scene, Stage, scene_for

SELECT = "select"
HandleFinder = Callable[[XY, Stage], Handle | None]
_PATIENCE = 0.025


class Workspace(Announcer):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document("")
        self.history = History(self.document)
        self.problem: Problem | None = None  # the last one that parsed
        self.error: InputError | None = None
        self.method = AUTO
        self.options: dict[str, Any] = {}  # those that the user set
        self._wanted = self.method, self.options  # taken up again once it applies
        self.attempts: list[Attempt] = []
        self.refusal = ""  # why there are no attempts
        self.time_limit: float | None = None
        self.run: LiveRun | None = None
        self.cursor = Cursor()
        self.practice: Practice | None = None
        self.pins = Pins(lambda: self.notify(Aspect.PINS))
        self.view: dict[str, Any] = {}
        self.scene: Scene = BlankScene("")
        self.tool = SELECT
        self.lit: tuple[str, ...] = ()
        self.lent: dict[str, tuple[Sequence[Mark], HandleFinder | None]] = {}
        self._reader = Reader()

    @property
    def setup(self) -> Setup:
        return Setup(self.document, self.method, dict(self.options))

    @property
    def result(self) -> Result | None:
        return None if self.run is None else self.run.result

    @property
    def is_reading(self) -> bool:
        return self._reader.is_busy

    @property
    def is_current(self) -> bool:
        """Whether the picture shows the text as it stands."""
        return self.error is None and not self.is_reading

    @property
    def is_busy(self) -> bool:
        runs = (self.run, *(pin.run for pin in self.pins))
        return self.is_reading or any(run is not None and run.is_running for run in runs)

    @property
    def hint(self) -> str:
        """What the mouse can do in the picture. Practice holds the problem still."""
        question = self.practice.question if self.practice else None
        return question.prompt if question else self.scene.hint

    @property
    def can_undo(self) -> bool:
        return self.history.can_undo or bool(self.practice and self.practice.moves)

    def session(self) -> Session:
        view = {**self.view, "step": self.cursor.number}
        return Session(self.setup, tuple(pin.setup for pin in self.pins), view)

    def load(self, session: Session, reading: Reading | None = None) -> None:
        """Replace everything. `reading` is the session's document, if it was read already."""
        with self.batch(~Aspect.THEME):
            self.pins.clear()
            setup, self.view = session.setup, dict(session.view)
            step = self.view.pop("step", None)
            self.document, self.history = setup.document, History(setup.document)
            self.method, self.options = setup.method, dict(setup.options)
            self.tool, self.lit, self.practice, self.lent = SELECT, (), None, {}
            self._wanted = setup.method, dict(setup.options)
            self._reader.cancel()
            self._accept(Reading())
            if reading is None:
                self._reader.request(self.document, self._accept)
            else:
                self._accept(reading)
            self.cursor.go_to_number(step if isinstance(step, int) else None)
            for pin in session.pins:
                shared = pin.document == self.document and self.is_current
                self.pins.add(pin, self.problem if shared else None)

    def edit(self, text: str, group: Hashable = None, *, typed: bool = False) -> None:
        """Edits of one group make one undo entry. Only typing moves the picture's frame."""
        if text != self.document.text:
            if typed and ABOUT in self.view and _is_replaced(self.document.text, text):
                self.set_view(**{ABOUT: None})
            document = replace(self.document, text=text)
            self.history.record(document, group)
            self._set_document(document, Aspect.FRAME if typed else Aspect(0))

    def replace_document(self, document: Document) -> None:
        """Show another problem, such as a pasted one or the dual, as an edit of this one."""
        self.history.record(document)
        for key in ("box", ABOUT):
            self.view.pop(key, None)
        self._set_document(document, Aspect.FRAME | Aspect.VIEW)
        self.said.emit("Undo leads back to the problem that was here.")

    def undo(self, steps: int = 1) -> None:
        """A negative count redoes. In practice, the learner's moves are taken back first."""
        if steps > 0 and self.practice is not None and self.practice.moves:
            self.take_back()
            return
        document = self.history.step(-steps)
        if document != self.document:
            self._set_document(document, Aspect(0))

    def apply(self, change: Change, group: Hashable = None) -> None:
        with self.batch(Aspect(0)):
            if change.view:
                self.set_view(**change.view)
            if change.text is not None:
                self.edit(change.text, group)
            if change.settings:
                settings = {**self.document.settings, **change.settings}
                document = replace(self.document, settings=settings)
                self.history.record(document)
                self._set_document(document, Aspect(0))
        if change.message:
            self.said.emit(change.message)

    def drag(self, change: Change, group: Hashable) -> None:
        """The picture and the text follow every move; the tables, ten times a second."""
        with self.hurry():
            self.apply(change, group)

    def _set_document(self, document: Document, also: Aspect) -> None:
        def accept(reading: Reading) -> None:
            with self.batch(also):
                self._accept(reading)

        with self.batch(Aspect.TEXT):
            self.document = document
            self._reader.request(self.document, accept)

    def _accept(self, reading: Reading) -> None:
        with self.batch(Aspect.PROBLEM):
            self.error = reading.error
            if reading.error is not None:
                if self.run is not None:
                    self.run.stop()
                return
            before, self.problem = self.problem, reading.problem
            if before is not None and self.problem is not None and not _alike(before, self.problem):
                self.view.pop("box", None)
                self.notify(Aspect.FRAME)
            self._make_scene()
            self._settle_method()
            self._plan()

    def _settle_method(self) -> None:
        """Half-typed text often does not suit the chosen method, so the choice is not lost."""
        method, options = self._wanted
        reason = (
            find_method(method).refusal(self.problem) if self.problem and method != AUTO else None
        )
        if reason and self.method != AUTO:
            self.said.emit(f"{reason} Another method is chosen meanwhile.")
        self.method, self.options = (AUTO, {}) if reason else (method, options)

    def _make_scene(self) -> None:
        problem = self.problem
        self.scene = (
            BlankScene(self.document.text) if problem is None else scene_for(problem, self.view)
        )
        if self.tool != SELECT and all(tool.id != self.tool for tool in self.scene.tools()):
            self.choose_tool(SELECT)

    def choose_method(self, method: str, options: dict[str, Any] | None = None) -> None:
        with self.batch(Aspect.FRAME):
            self.method, self.options = self._wanted = method, options or {}
            self._plan()

    def set_option(self, name: str, value: Any) -> None:
        """Setting an option settles the choice of method, since the option belongs to it."""
        self.choose_method(self.attempts[0].method.id, {**self.options, name: value})

    def _plan(self) -> None:
        with self.batch(Aspect.METHOD):
            self.attempts, self.refusal = [], ""
            self.practice = None if self.practice is None else Practice()
            if self.problem is not None:
                try:
                    self.attempts = plan(self.problem, self.method, self.options)
                except InputError as error:
                    self.refusal = error.message
            self._replace_run(None)
            if self.problem is not None and not self.problem.is_large:
                self.start()

    def start(self) -> None:
        if self.problem is not None and self.attempts:
            with self.batch(Aspect.RUN):
                moves = self.practice.moves if self.practice else None
                attempts = self.attempts[:1] if self.practice else self.attempts
                run = LiveRun(self.problem, attempts, self._run_changed, moves, self.time_limit)
                self._replace_run(run)
                run.await_briefly(_PATIENCE)

    def _replace_run(self, run: LiveRun | None) -> None:
        if self.run is not None:
            self.run.cancel()
        self.run = run
        self.cursor.go_to_number(None)
        self._run_changed()

    def _run_changed(self) -> None:
        self.cursor.trace = None if self.run is None else self.run.trace
        if self.practice is not None:
            self.practice.follow(self.run)
        self.cursor.stand_in = self.practice.situation() if self.practice else None
        self.notify(Aspect.RUN | Aspect.CURSOR)

    def set_practising(self, practising: bool) -> None:
        with self.batch(Aspect.RUN | Aspect.FILE):
            self.practice = Practice() if practising else None
            self.view["below tab"] = "practice" if practising else "step"
            self.lend("practice")
            self.start()

    def pick(self, pick: Pick) -> None:
        with self.batch(Aspect.RUN):
            if self.practice is not None and self.practice.pick(pick):
                self.start()

    def take_back(self) -> None:
        if self.practice is not None:
            self.practice.take_back()
            self.start()

    def set_paused(self, paused: bool) -> None:
        if self.run is not None:
            self.run.set_paused(paused)
            self.notify(Aspect.RUN)

    def stop(self) -> None:
        for run in (self.run, *(pin.run for pin in self.pins)):
            if run is not None:
                run.stop()

    def pin(self) -> None:
        if self.result is not None and self.is_current and self.practice is None:
            self.pins.add(replace(self.setup, method=self.result.method), run=self.run)

    def go_to(self, position: int) -> None:
        self.cursor.go_to(position)
        self.notify(Aspect.CURSOR)

    def go_to_step(self, number: int) -> None:
        self.cursor.go_to_number(number)
        self.notify(Aspect.CURSOR)

    def set_view(self, **settings: Any) -> None:
        self.view = {k: v for k, v in {**self.view, **settings}.items() if v is not None}
        with self.batch(Aspect.VIEW):
            self._make_scene()

    def choose_tool(self, tool: str) -> None:
        self.tool = tool
        self.notify(Aspect.TOOL)

    def light(self, keys: Sequence[str]) -> None:
        if tuple(keys) != self.lit:
            self.lit = tuple(keys)
            self.notify(Aspect.MARKS)

    def lend(
        self, owner: str, marks: Sequence[Mark] = (), handle_at: HandleFinder | None = None
    ) -> None:
        """Put a pane's marks into the picture, or with none take them out.

        `handle_at(point, stage)` lets the user take hold of them, as a scene's does.
        """
        had = self.lent.pop(owner, None)
        if marks or handle_at:
            self.lent[owner] = marks, handle_at
        if had or owner in self.lent:
            self.notify(Aspect.MARKS)

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        finders = [finder for _, finder in self.lent.values() if finder] + [self.scene.handle_at]
        return next((handle for finder in finders if (handle := finder(point, stage))), None)


def _is_replaced(before: str, after: str) -> bool:
    """One edit changes every line only when another problem is typed or pasted over this one."""
    lines = set(filter(None, before.splitlines()))
    return len(lines) > 1 and lines.isdisjoint(after.splitlines())


def _alike(a: Problem, b: Problem) -> bool:
    """Whether one picture's frame can serve for both."""
    return type(a) is type(b) and (not isinstance(a, Program) or a.variables[:3] == b.variables[:3])
