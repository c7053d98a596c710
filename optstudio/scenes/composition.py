"""Put a scene, a run and one of its steps together into a list of marks."""

from collections.abc import Sequence

import numpy as np

from optstudio.checks.verdict import Verdict
from optstudio.display.marks import Curve, Mark, Point, Points
from optstudio.display.viewport import XY, Box
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, show_point
from optstudio.running.trace import Trace
from optstudio.scenes.scene import Scene, Stage

# A path is drawn from at most this many of its first, its evenly spread and its latest points,
# so that a frame of a very long run costs no more than one of a short run.
_POINTS_OF_EACH_KIND = 120
_ROOM = 0.26  # around the answer, as a share of the frame


@frozen(eq=False)
class Trail:
    """A run's path in the plane: the places of its entries in the trace, and their points."""

    places: Array
    points: Array

    @staticmethod
    def of(scene: Scene, trace: Trace | None, inner: bool = False) -> "Trail":
        points = scene.trail(trace) if trace is not None and len(trace) else None
        if points is None or trace is None:
            return Trail(np.empty(0, dtype=int), np.empty((0, 2)))
        places = np.arange(len(points)) if inner else np.array(trace.outer, dtype=int)
        places = places[np.isfinite(points[places]).all(axis=1)]
        return Trail(places, points[places])

    def until(self, place: int | None = None) -> Array:
        count = len(self.places) if place is None else np.searchsorted(self.places, place, "right")
        most = _POINTS_OF_EACH_KIND
        if count <= 3 * most:
            return self.points[:count]
        spread = np.linspace(most, count - most, most, endpoint=False).astype(int)
        return self.points[
            np.concatenate([np.arange(most), spread, np.arange(count - most, count)])
        ]


def frame_for(scene: Scene, trail: Trail, pinned: Sequence[Trail], verdict: Verdict | None) -> Box:
    """Holds the paths, except where one runs off towards infinity or a pinned one strays far."""
    settled = verdict is not None and verdict.status in ("optimal", "local")
    own = _bounded_part(trail, settled)
    box = scene.frame(own)
    if pinned:
        paths = [_bounded_part(each, settled) for each in pinned]
        box = scene.frame(np.concatenate([own, *(_near(path, box) for path in paths)]))
    if verdict is None or verdict.x is None or verdict.status in ("limit", "failed"):
        return box
    return box if (answer := scene.place(verdict.x)) is None else _with_room(box, answer)


def _bounded_part(trail: Trail, settled: bool) -> Array:
    points = trail.until()
    if not len(points):
        return points
    distances = np.abs(points - points[0]).max(axis=1)
    moved = distances[distances > 0]
    usual = max(np.abs(points[0]).max(), 1.0, *moved[:1])
    bounded: Array = points[distances <= max(30 * usual, 3 * distances[-1] if settled else 0)]
    return bounded


def _near(path: Array, box: Box) -> Array:
    """The path's ends, and what lies within half the box's size of the box."""
    left, right, bottom, top = box
    centre, size = ((left + right) / 2, (bottom + top) / 2), max(right - left, top - bottom)
    is_near = np.abs(path - centre).max(axis=1) <= size
    return np.concatenate([path[:1], path[is_near], path[-1:]])


def _with_room(box: Box, point: XY) -> Box:
    """Widened so that a point in the box has room around it for a label and arrows."""
    (left, right, bottom, top), (x, y) = box, point
    if not (left <= x <= right and bottom <= y <= top):
        return box
    dx, dy = _ROOM * (right - left), _ROOM * (top - bottom)
    return min(left, x - dx), max(right, x + dx), min(bottom, y - dy), max(top, y + dy)


def pinned_marks(trail: Trail, series: int, label: str) -> list[Mark]:
    points = trail.until()
    if not len(points):
        return []
    return [
        Curve(points, series=series),
        Points(points, 4, series=series),
        Point(points[-1], "diamond", 9, series=series, label=label),
    ]


def compose(
    scene: Scene,
    stage: Stage,
    trail: Trail,
    place: int | None,
    step_marks: Sequence[Mark],
    verdict: Verdict | None,
    pinned: Sequence[Mark] = (),
    fractions: bool = True,
) -> list[Mark]:
    """`verdict` is given where the step is the last, and its answer should show."""
    marks = [*scene.backdrop(stage), *pinned]
    walked = trail.until(place)
    if len(walked) < len(trail.points) and verdict is None:
        marks.append(Points(trail.until(), 4, role="muted"))
    if len(walked):
        marks += [
            Curve(walked, role="path", bold=len(walked) < 40),
            Points(walked, 6 if len(walked) < 40 else 4, role="path"),
        ]
    marks += [*scene.project(step_marks), *scene.foreground(stage)]
    if verdict is not None:
        marks += scene.project(verdict.marks)
    is_solved = verdict is not None and verdict.status in ("optimal", "local")
    answer = scene.place(verdict.x) if verdict is not None and verdict.x is not None else None
    if is_solved and answer is not None and verdict is not None and verdict.x is not None:
        shown = verdict.x if fractions else verdict.x.astype(float)
        label = show_point(shown, 4) if len(shown) <= 3 else ""
        marks.append(Point(answer, "star", 17, role="good", label=label))
    elif len(walked):
        marks.append(Point(walked[-1], size=12, role="path"))
    return marks
