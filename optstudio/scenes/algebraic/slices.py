"""A program seen on two axes, with its other variables held fixed."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from optstudio.display.marks import Field
from optstudio.frozen import frozen
from optstudio.geometry.halfplanes import HalfPlane
from optstudio.geometry.regions import Side, half_planes, plane_region, sides_in_slice
from optstudio.model.evaluate import Tape
from optstudio.model.numbers import Array, is_exact
from optstudio.model.program import Program


@frozen(eq=False)
class Slice:
    program: Program
    axes: tuple[int, int]
    at: Array | None  # None if there are no other variables

    @cached_property
    def identity(self) -> Hashable:
        held = () if self.at is None else (v for j, v in enumerate(self.at) if j not in self.axes)
        return (self.axes, *held)

    def values(self, tape: Tape, across: Any, up: Any) -> list[Any]:
        point: list[Any] = [0.0, 0.0] if self.at is None else list(self.at)
        point[self.axes[0]], point[self.axes[1]] = across, up
        return tape(point)

    def field(self, tape: Tape) -> Field:
        return lambda across, up: self.values(tape, across, up)[0]

    @cached_property
    def linear_part(self) -> tuple[list[Side], list[HalfPlane]]:
        if self.at is None:
            return plane_region(self.program)[:2]
        sides = sides_in_slice(self.program, self.axes, self.at)
        if not is_exact(self.at):
            # A constraint that the slice does not cut must not empty it by rounding.
            sides = [s for s in sides if s.a or s.b or s.sign * s.level < -1e-6]
        return sides, half_planes(sides)
