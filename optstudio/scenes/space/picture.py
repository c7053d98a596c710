"""The whole picture in three dimensions: the room, the body, the run and its answer."""

from collections.abc import Sequence

import numpy as np

from optstudio.checks.verdict import Verdict
from optstudio.display.marks import Mark, Point
from optstudio.display.viewport import Box
from optstudio.model.numbers import Array, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.running.trace import Trace
from optstudio.scenes.composition import Trail, compose, frame_for
from optstudio.scenes.scene import Scene, Setting, Stage, View
from optstudio.scenes.space.base import Look, Space, floats
from optstudio.scenes.space.solid import Solid, room_for
from optstudio.scenes.space.surface import Surface
from optstudio.scenes.space.walls import wall_marks

SCREEN: Box = (-2.25, 2.25, -1.85, 1.6)
_MOST_CONSTRAINTS = 120
_STRETCH_OF_A_SQUARE = 20


def has_space(problem: Problem | None) -> bool:
    if not isinstance(problem, Program) or len(problem.constraints) > _MOST_CONSTRAINTS:
        return False
    return len(problem.variables) == 3 or (len(problem.variables) == 2 and not problem.is_linear)


class _Unprojected(Scene):
    """Leaves the run in the problem's own coordinates."""

    def __init__(self, program: Program) -> None:
        self._axes = range(len(program.variables))

    def trail(self, trace: Trace) -> Array:
        return trace.points(self._axes)


def trail_of(program: Program, trace: Trace | None, inner: bool = False) -> Trail:
    return Trail.of(_Unprojected(program), trace, inner)


class Spaces:
    """Keeps the last body, since it is costly and most changes leave it as it is."""

    def __init__(self) -> None:
        self._last: tuple[object, Space] | None = None

    def get(
        self,
        program: Program,
        view: View,
        plane: Scene,
        trails: Sequence[Trail],
        verdict: Verdict | None,
    ) -> Space:
        switches = {
            key: view[key] for key in ("log height", "level plane", "lattice") if key in view
        }
        if len(program.variables) == 2:
            box = _floor(frame_for(plane, trails[0], trails[1:], verdict))
            key: object = program, switches, box
            if self._last is None or self._last[0] != key:
                self._last = key, Surface(program, switches, box)
        else:
            room = room_for(program, _path(program, trails, verdict))
            key = program, switches, room.low.tolist(), room.high.tolist()
            if self._last is None or self._last[0] != key:
                self._last = key, Solid(program, switches, room)
        return self._last[1]


def _floor(box: Box) -> Box:
    """Square, unless the two variables have quite different scales.

    The plane's wide margins are cut, or the action would lie at the bottom of a deep well.
    """
    centre, half = np.reshape(box, (2, 2)).mean(axis=1), 0.38 * np.diff(box)[::2]
    if half.max() <= _STRETCH_OF_A_SQUARE * half.min():
        half[:] = half.max()
    (left, bottom), (right, top) = (centre - half).tolist(), (centre + half).tolist()
    return left, right, bottom, top


def _path(program: Program, trails: Sequence[Trail], verdict: Verdict | None) -> Array:
    """The points that the room should hold: not those of a path that runs off."""
    kept = [np.empty((0, 3)) if program.is_linear else start_point(program)[None]]
    if verdict is not None and verdict.x is not None and verdict.status in ("optimal", "local"):
        kept.append(floats(verdict.x)[None])
    if program.is_linear:
        return np.vstack(kept)
    for points in (trail.until() for trail in trails if len(trail.points)):
        reach = 30 * max(np.abs(np.vstack(kept)).max(), 1.0)
        kept.append(points[np.abs(points).max(axis=1) <= reach])
    return np.vstack(kept)


def space_settings(space: Space, view: View) -> list[Setting]:
    if isinstance(space, Surface):
        return [Setting("log height", "Logarithmic height", space.is_logarithmic)]
    program = space.program
    offered = [("level plane", "Level plane")] * program.is_linear
    offered += [("lattice", "Integer points")] * bool(program.integer_mask.all())
    return [Setting(key, label, bool(view.get(key, True))) for key, label in offered]


def space_marks(
    space: Space,
    look: Look,
    trail: Trail,
    place: int | None,
    step_marks: Sequence[Mark],
    verdict: Verdict | None,
    pinned: Sequence[Mark] = (),
) -> list[Mark]:
    """The arguments are those of `compose`, in the problem's own coordinates."""
    program = space.program
    run = compose(Scene(), Stage(look.viewport), trail, place, step_marks, verdict, pinned)
    if not program.is_linear:
        run.insert(0, Point(start_point(program), "ring", 13, role="path", label="start"))
    if verdict is not None and verdict.x is not None and verdict.status in ("optimal", "local"):
        run.append(Point(verdict.x, "star", 19, role="good", label=show_point(verdict.x, 4)))
    behind, words = wall_marks(space, look)
    return [*behind, *words, *space.body(look), *space.flatten(run, look)]
