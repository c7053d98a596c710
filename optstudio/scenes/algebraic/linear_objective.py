"""A linear objective in the plane: its arrow, its level lines, and the one that can be dragged."""

import math
from functools import cached_property

import numpy as np

from optstudio.display.marks import Arrow, Line, Mark, Point
from optstudio.display.viewport import XY, round_step, snap_to
from optstudio.frozen import frozen
from optstudio.geometry.halfplanes import HalfPlane, intersect
from optstudio.model.numbers import Number, show
from optstudio.model.polynomial import degree
from optstudio.scenes.algebraic.base import OBJECTIVE_KEY
from optstudio.scenes.algebraic.drawing import region_centre, turn_objective
from optstudio.scenes.algebraic.line_handles import pixels_to_line
from optstudio.scenes.algebraic.rewriting import is_editable
from optstudio.scenes.algebraic.slices import Slice
from optstudio.scenes.scene import REACH, Change, Handle, Stage, View

_ARROW_PIXELS = 64
_LEVEL = "level"
_LEVEL_KEY = "the level line"


@frozen(eq=False)
class LinearObjective:
    """a x + b y + rest on the slice's axes."""

    cut: Slice
    stage: Stage
    a: float
    b: float
    rest: float
    dragged_level: float | None

    @staticmethod
    def of(cut: Slice, stage: Stage, view: View) -> "LinearObjective | None":
        terms = cut.program.objective_terms
        if terms is None or degree(terms) > 1:
            return None
        a, b = (float(terms.get((cut.program.variables[axis],), 0)) for axis in cut.axes)
        rest = float(cut.values(cut.program.objective_tape, 0.0, 0.0)[0])
        level = view.get(_LEVEL)
        dragged = float(level) if isinstance(level, int | float) else None
        return LinearObjective(cut, stage, a, b, rest, dragged) if a or b else None

    @property
    def _per_pixel(self) -> float:
        dx, dy = self.stage.viewport.pixel
        return math.hypot(self.a * dx, self.b * dy)

    def _value(self, point: XY) -> float:
        return self.a * point[0] + self.b * point[1] + self.rest

    @cached_property
    def _arrow(self) -> tuple[XY, XY]:
        """At right angles to the level lines on screen, whatever the axes' scales."""
        program, viewport = self.cut.program, self.stage.viewport
        x, y = viewport.centre if self.cut.at is not None else region_centre(program, viewport)
        (dx, dy), length = viewport.pixel, -program.sign * _ARROW_PIXELS / self._per_pixel
        return (x, y), (x + self.a * dx**2 * length, y + self.b * dy**2 * length)

    @cached_property
    def _level(self) -> Number | None:
        """The dragged level, or else the one through the current point."""
        program, at = self.cut.program, self.stage.at
        if self.dragged_level is not None or at is None:
            return self.dragged_level
        return program.value_of(program.objective, at)

    def level_lines(self) -> list[Mark]:
        left, right, bottom, top = self.stage.viewport.box
        values = [self._value((x, y)) for x in (left, right) for y in (bottom, top)]
        step = float(round_step(48 * self._per_pixel))
        levels = step * np.arange(np.ceil(min(values) / step), max(values) / step)[:60]
        return [Line((self.a, self.b), level - self.rest, role="faint") for level in levels]

    def marks(self) -> list[Mark]:
        tail, head = self._arrow
        label = "max" if self.cut.program.maximize else "min"
        marks: list[Mark] = [
            Arrow(tail, head, role="objective", bold=True, label=label, key=OBJECTIVE_KEY),
            Point(tail, size=5, role="objective"),
        ]
        if self._level is not None:
            label = f"z = {show(self._level)}"
            if self.dragged_level is not None and not self._meets_region(self.dragged_level):
                label += " (not reached)"
            offset = float(self._level) - self.rest
            line = Line(
                (self.a, self.b), offset, role="objective", dashed=True, label=label, key=_LEVEL_KEY
            )
            marks.insert(0, line)
        return marks

    def _meets_region(self, level: float) -> bool:
        slack = 1e-6 * self._per_pixel
        sides = [
            HalfPlane.of(s * self.a, s * self.b, s * (level - self.rest) + slack) for s in (1, -1)
        ]
        return not intersect([*self.cut.linear_part[1], *sides]).is_empty

    def arrow_handle(self, point: XY) -> Handle | None:
        program, viewport = self.cut.program, self.stage.viewport
        tail, head = self._arrow
        outer_half = [
            np.add(np.multiply(tail, 1 - t), np.multiply(head, t)) for t in (0.5, 0.7, 0.9, 1)
        ]
        if min(viewport.pixels_between(spot, point) for spot in outer_half) > REACH + 2:
            return None
        if not is_editable(program.objective_source):
            return Handle(
                "The objective uses a param or a let, so change it in the text.", (OBJECTIVE_KEY,)
            )
        return Handle(
            "Drag the arrow to turn the objective.",
            (OBJECTIVE_KEY,),
            drag=lambda start, end: turn_objective(program, tail, end, viewport),
        )

    def level_handle(self, point: XY) -> Handle | None:
        if self._level is None:
            return None
        offset = float(self._level) - self.rest
        if pixels_to_line(self.a, self.b, offset, point, self.stage.viewport) > REACH:
            return None

        def drag(start: XY, end: XY) -> Change:
            level = snap_to(self._value(end), round_step(2 * self._per_pixel))
            return Change(view={_LEVEL: float(level)})

        def put_back() -> Change:
            return Change(view={_LEVEL: None})

        hint = "Drag the level line to try a value. Double-click puts it back on the current point."
        return Handle(hint, (_LEVEL_KEY,), drag=drag, delete=put_back, double_click=put_back)
