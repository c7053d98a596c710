"""The scene of a location problem on the plane."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from optstudio.display.marks import Mark
from optstudio.display.viewport import XY, Box, box_around
from optstudio.geometry.location_marks import ball_around, holding
from optstudio.model.errors import Span
from optstudio.model.location.distances import FOR_LINES, Gauge, Vertical
from optstudio.model.location.plane import CandidateLocation, PlaneLocation
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.running.trace import Trace
from optstudio.scenes.location import drawing, edits
from optstudio.scenes.location.handles import place_handle, region_handle
from optstudio.scenes.location.map_picture import extent_of_map, map_handle, map_marks
from optstudio.scenes.location.sheets import sheet_of
from optstudio.scenes.location.tools import drawing_tools
from optstudio.scenes.location.unit_ball import UnitBall, shows_ball
from optstudio.scenes.scene import SCENES, Change, Handle, Scene, Setting, Sheet, Stage, Tool, View

_DISTANCES = ("l1", "l2", "linf", "l2^2", "lp 1.5", "lp 3", "gauge")
_FIRST_GAUGE = "gauge (2, 0) (0, 1) (-1, 0) (0, -1)"


class LocationScene(Scene):
    hint = "Drag a site, or turn the wheel on it to change its weight."

    def __init__(self, problem: PlaneLocation, view: View) -> None:
        self._problem, self._view = problem, view
        self._is_one_point = problem.count == 1 and not problem.is_line
        if self._is_one_point:
            self.hint += " The Analysis tab has a trial facility."

    def frame(self, trail: Array) -> Box:
        problem, extent = self._problem, extent_of_map(self._view)
        points = [problem.sites.points, problem.candidates.points, trail]
        points += map(np.array, problem.forbidden)
        if problem.is_centre and problem.is_single and len(trail):
            held = holding(problem.demand, trail[-1])[:3]
            balls = (ball_around(problem.demand, trail[-1], k).corners for k in held)
            points.append(np.array(min(balls, key=lambda corners: float(np.ptp(corners, 0).sum()))))
        if extent is not None:
            points.append(np.reshape(extent, (2, 2)).T)
        left, right, bottom, top = box_around(np.concatenate(points), 0.05 if extent else 0.14)
        return left, right, bottom, top + 0.2 * (top - bottom) * shows_ball(problem)

    def equal_scales(self, box: Box) -> bool:
        """A regression may have quite different units on its axes."""
        shape = (box[1] - box[0]) / (box[3] - box[2])
        return not isinstance(self._problem.distance, Vertical) or 0.2 < shape < 5

    def _iterate(self, stage: Stage) -> Array | None:
        x = stage.at
        return None if x is None or len(x) != len(self._problem.variables) else x.astype(float)

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        problem, x = self._problem, self._iterate(stage)
        return [
            *map_marks(self._view),
            *drawing.level_marks(problem, stage.viewport),
            *drawing.ray_marks(problem, stage.viewport),
            *(() if x is None else drawing.service_marks(problem, x)),
            *drawing.region_marks(problem),
            *drawing.candidate_marks(problem),
            *drawing.site_marks(problem, x),
        ]

    def foreground(self, stage: Stage) -> Sequence[Mark]:
        marks = drawing.several_facility_marks(self._problem, self._iterate(stage))
        if shows_ball(self._problem):
            marks += UnitBall(self._problem, self._view, stage.viewport).marks()
        return marks

    def trail(self, trace: Trace) -> Array | None:
        return trace.points((0, 1)) if self._is_one_point else None

    def place(self, x: Array) -> XY | None:
        return (float(x[0]), float(x[1])) if self._is_one_point else None

    def lift(self, point: XY, near: Array) -> Array | None:
        return np.array(point) if self._is_one_point else None

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        problem, view, viewport = self._problem, self._view, stage.viewport
        return (
            UnitBall(problem, view, viewport).handle_at(point)
            or place_handle(problem, point, viewport)
            or map_handle(view, point, viewport)
            or region_handle(problem, point, viewport)
        )

    def tools(self) -> Sequence[Tool]:
        return drawing_tools(self._problem)

    def settings(self) -> Sequence[Setting]:
        problem = self._problem
        most = len(problem.allowed) if isinstance(problem, CandidateLocation) else 10
        counts = [*map(str, sorted({*range(1, min(most, 10) + 1), problem.count}))]
        counts += ["line"] * (not problem.forbidden and not len(problem.candidates))
        count = "line" if problem.is_line else str(problem.count)
        distance = problem.distance.name.partition(" (")[0]
        usual = [each.name for each in FOR_LINES] if problem.is_line else _DISTANCES
        goal = partial(edits.set_statement, problem, "objective")
        return [
            Setting("locate", "Locate", count, counts, partial(edits.set_facilities, problem)),
            Setting(
                "objective", "Objective", ("sum", "max")[problem.is_centre], ("sum", "max"), goal
            ),
            Setting(
                "distance",
                "Distance",
                distance,
                [*dict.fromkeys([*usual, distance])],
                self._measure,
            ),
        ]

    def _measure(self, name: str) -> Change:
        distance = self._problem.distance
        if name == "gauge" and isinstance(distance, Gauge) and not distance.known_as:
            return Change()
        return edits.set_statement(
            self._problem, "distance", _FIRST_GAUGE if name == "gauge" else name
        )

    def sheets(self) -> Sequence[Sheet]:
        problem = self._problem
        return [
            sheet_of(problem, each) for each in (problem.sites, problem.candidates) if len(each)
        ]

    def statements(self) -> Mapping[str, Span]:
        return edits.Statements(self._problem)


@SCENES.add
def _scene(problem: Problem, view: View) -> Scene | None:
    return LocationScene(problem, view) if isinstance(problem, PlaneLocation) else None
