"""What the graph, the plane and the slice of an algebraic problem share."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from optstudio.display.marks import Mark, Point
from optstudio.display.viewport import XY
from optstudio.frozen import frozen
from optstudio.model.errors import Span
from optstudio.model.numbers import Array, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.registry import Registry
from optstudio.scenes.algebraic.rewriting import rewrite_start
from optstudio.scenes.scene import REACH, Change, Handle, Scene, Setting, Stage, View

OBJECTIVE_KEY = "the objective"
START_KEY = "the start"


@frozen
class Overlay:
    """More marks for some algebraic problems. With a label, the user switches it on and off."""

    key: str
    applies: Callable[["ProgramScene"], bool]
    marks: Callable[["ProgramScene", Stage], Sequence[Mark]]
    label: str = ""
    default: bool = True


OVERLAYS: Registry[Overlay] = Registry("optstudio.scenes")


class ProgramScene(Scene):
    axes: tuple[int, ...]  # the variables along the plane's axes

    def __init__(self, program: Program, view: View) -> None:
        self.program = program
        self.view = view

    @cached_property
    def start(self) -> Array:
        return start_point(self.program)

    @cached_property
    def overlays(self) -> list[Overlay]:
        return [overlay for overlay in OVERLAYS if overlay.applies(self)]

    @property
    def shows_start(self) -> bool:
        return not self.program.is_linear or bool(self.program.start)

    def overlay_marks(self, stage: Stage) -> list[Mark]:
        shown = [o for o in self.overlays if self.view.get(o.key, o.default)]
        return [mark for overlay in shown for mark in overlay.marks(self, stage)]

    def settings(self) -> Sequence[Setting]:
        labelled = [overlay for overlay in self.overlays if overlay.label]
        return [Setting(o.key, o.label, bool(self.view.get(o.key, o.default))) for o in labelled]

    def statements(self) -> Mapping[str, Span]:
        program = self.program
        spans = {c.name: c.source.statement for c in program.constraints if c.source}
        if program.objective_source:
            spans[OBJECTIVE_KEY] = program.objective_source.statement
        if program.start_sources:
            spans[START_KEY] = program.start_sources[-1].statement
        return spans

    def lift(self, point: XY, near: Array) -> Array:
        x = np.array(near, dtype=float)
        x[list(self.axes)] = point[: len(self.axes)]
        return x

    def foreground(self, stage: Stage) -> Sequence[Mark]:
        place = self.place(self.start) if self.shows_start else None
        return (
            [Point(place, "ring", 13, role="path", label="start", key=START_KEY)] if place else []
        )

    def start_handle(self, point: XY, stage: Stage) -> Handle | None:
        place = self.place(self.start) if self.shows_start and self.program.text else None
        if place is None or not stage.viewport.pixels_between(place, point) <= REACH + 3:
            return None

        def drag(start: XY, end: XY) -> Change:
            names = [self.program.variables[axis] for axis in self.axes]
            moved = dict(zip(names, stage.viewport.snap(end, 1.5), strict=False))
            return Change(rewrite_start(self.program, moved))

        return Handle("Drag the start point.", (START_KEY,), show_point(self.start), drag=drag)
