"""Where the Hessian cannot decide, walk away from the point and see what f does first."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from optstudio.checks.stationary.rounding import evaluate
from optstudio.model.derivatives import Oracle
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array
from optstudio.model.program import Program

Course = Literal["rises", "falls", "level", "ends"]

_DISTANCES = [1e-14, 1e-12, 1e-10, *np.geomspace(1e-8, 1e4, 19).tolist()]  # times the size of x


@dataclass
class Findings:
    way_down: Array | None = None
    only_falls: bool = True
    has_level: bool = False
    level_lines: list[Array] = field(default_factory=list)  # level both ways
    is_at_edge: bool = False  # of the domain
    is_one_sided: bool = False  # level one way and rising the other, as on an asymptote


class Probes:
    def __init__(self, program: Program, oracle: Oracle, x: Array, slack: float) -> None:
        self._oracle, self._x, self._slack = oracle, x, slack
        self._program, self._value = program, oracle.value(x)

    def along(self, directions: list[Array]) -> Findings:
        found = Findings()
        for direction in directions:
            if not 0 < (size := np.abs(direction).max()) < np.inf:
                continue
            checkpoint()
            ways = (direction / size, -direction / size)
            courses = [self._course(way) for way in ways]
            if "falls" in courses and found.way_down is None:
                found.way_down = ways[courses.index("falls")]
            found.only_falls &= set(courses) == {"falls"}
            found.has_level |= "level" in courses
            if set(courses) == {"level"}:
                found.level_lines.append(ways[0])
            found.is_at_edge |= "ends" in courses
            found.is_one_sided |= set(courses) == {"level", "rises"}
        return found

    def _course(self, way: Array) -> Course:
        unit = max(1.0, float(np.abs(self._x[way != 0]).max()))
        for distance in _DISTANCES:
            point = self._x + distance * unit * way
            change = self._oracle.value(point) - self._value
            if not math.isfinite(change):  # far out, that is an overflow and no rise
                return "ends" if distance < 1e-8 else "level"
            if abs(change) <= 2 * self._slack:
                continue
            # Far out, rounding in the direction and in f must not pass for a change of f.
            if distance < 1e-3 or abs(change) > 1e4 * evaluate(self._program, point).error:
                return "falls" if change < 0 else "rises"
        return "level"
