"""Two variables, or a slice through the current iterate on two chosen axes."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from optstudio.display.marks import LevelSets, Mark
from optstudio.display.viewport import XY, Box, box_around
from optstudio.geometry.halfplanes import Region, crossing
from optstudio.geometry.regions import plane_region
from optstudio.language.editing import replace_spans
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.running.trace import Trace
from optstudio.scenes.algebraic.base import OBJECTIVE_KEY, ProgramScene
from optstudio.scenes.algebraic.curved_extent import curved_extent
from optstudio.scenes.algebraic.drawing import drawing_tools
from optstudio.scenes.algebraic.fit import shows_data
from optstudio.scenes.algebraic.line_handles import line_handle, vertex_handle
from optstudio.scenes.algebraic.linear_objective import LinearObjective
from optstudio.scenes.algebraic.projection import project_marks
from optstudio.scenes.algebraic.region_marks import region_marks
from optstudio.scenes.algebraic.slices import Slice
from optstudio.scenes.scene import SCENES, Handle, Scene, Setting, Stage, Tool, View

_MOST_CONSTRAINTS = 250
_MOST_VARIABLES = 2000
_STRETCH_WITH_EQUAL_SCALES = 5


@SCENES.add
def _plane_scene(problem: Problem, view: View) -> Scene | None:
    if not isinstance(problem, Program) or not 2 <= len(problem.variables) <= _MOST_VARIABLES:
        return None
    if shows_data(problem, view):
        return None
    # A slice through two of a model's many variables says nothing about it.
    is_model = len(problem.variables) > 12 and (problem.is_linear or not problem.text)
    too_many = len(problem.constraints) > _MOST_CONSTRAINTS
    return None if is_model or too_many else PlaneScene(problem, view)


class PlaneScene(ProgramScene):
    axes: tuple[int, int]

    def __init__(self, program: Program, view: View) -> None:
        super().__init__(program, view)
        self.is_slice = len(program.variables) > 2
        across = program.index.get(str(view.get("across")), 0) if self.is_slice else 0
        up = program.index.get(str(view.get("up")), 1) if self.is_slice else 1
        self.axes = (across, up if up != across else int(across == 0))
        self.axis_labels = (program.variables[self.axes[0]], program.variables[self.axes[1]])
        self.title = "Slice" if self.is_slice else "Plane"
        self.hint = "Drag the background to move the view; the wheel zooms."
        if self.is_slice:
            self.hint = "A slice through the current point: the other variables keep their values."
        elif program.text:
            things = "a line, a vertex or the arrow" if program.is_linear else "the start point"
            self.hint = f"Drag {things}. {self.hint}"

    def slice_at(self, stage: Stage) -> Slice:
        at = (
            stage.at
            if stage.at is not None and np.isfinite(stage.at.astype(float)).all()
            else self.start
        )
        return Slice(self.program, self.axes, at if self.is_slice else None)

    @cached_property
    def _objective_identity(self) -> Hashable:
        """Equal for texts that differ only in start and constraints, so a drag keeps its levels."""
        program = self.program
        sources = {*program.start_sources, *(c.source for c in program.constraints if c.source)}
        rest = replace_spans(program.text, [(source.statement, "") for source in sources])
        values = tuple(param.value for param in program.params)
        return (rest.strip(), values, program.variables) if program.text else program

    def frame(self, trail: Array) -> Box:
        program = self.program
        points = [*trail]
        if self.shows_start:
            points.append(self.start[list(self.axes)])
        corners = self._corners()
        anchor = box_around(points, 0) if points and not program.is_linear else None
        if anchor is not None:
            # A far corner of a generous box must not shrink the action to a dot.
            reach = 20 * max(anchor[1] - anchor[0], anchor[3] - anchor[2])
            corners = [c for c in corners if np.abs(np.subtract(c, points[-1])).max() <= reach]
        if not self.is_slice and (curved := curved_extent(program, np.array(points))):
            return box_around([*points, *curved], 0.18)
        is_drawn = program.is_linear and not self.is_slice and bool(corners)
        return box_around([*points, *corners], 0.18 if is_drawn else 0.45)

    def _corners(self) -> list[XY]:
        if self.is_slice:
            ends = np.array([self.program.lower, self.program.upper])[:, list(self.axes)]
            return [(x, y) for x, y in ends.tolist() if np.isfinite([x, y]).all()]
        _, planes, region = plane_region(self.program)
        corners = region.vertices
        if len(corners) < 2:
            corners += [c for pair in combinations(planes[:12], 2) if (c := crossing(*pair))]
        found = [(float(x), float(y)) for x, y in corners if max(abs(x), abs(y)) < 1e100]
        if len(set(found)) < 2:
            feet = [(p.a * p.c, p.b * p.c, p.a**2 + p.b**2) for p in planes if p.a or p.b]
            found += [(x / norm, y / norm) for x, y, norm in feet] + [(0.0, 0.0)] * bool(feet)
        return found + _along_open_edges(region, found)

    def equal_scales(self, box: Box) -> bool:
        stretch = (box[1] - box[0]) / (box[3] - box[2])
        return max(stretch, 1 / stretch) <= _STRETCH_WITH_EQUAL_SCALES

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        cut = self.slice_at(stage)
        levels: list[Mark] = []
        if linear := LinearObjective.of(cut, stage, self.view):
            levels = linear.level_lines()
        elif not self.program.is_linear:
            tape = self.program.objective_tape
            levels = [
                LevelSets(
                    cut.field(tape),
                    shaded=True,
                    cost=tape.cost,
                    high_is_good=self.program.maximize,
                    identity=(self._objective_identity, cut.identity),
                    role="objective",
                    key=OBJECTIVE_KEY,
                )
            ]
        return [*levels, *region_marks(cut, stage.viewport), *self.overlay_marks(stage)]

    def foreground(self, stage: Stage) -> Sequence[Mark]:
        linear = LinearObjective.of(self.slice_at(stage), stage, self.view)
        return [*(linear.marks() if linear else ()), *super().foreground(stage)]

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        if not self.is_slice:
            return marks

        def pick(points: Array) -> Array:
            return points[..., list(self.axes)]

        return project_marks(marks, len(self.program.variables), pick, pick, keep_flat=False)

    def trail(self, trace: Trace) -> Array:
        return trace.points(self.axes)

    def place(self, x: Array) -> XY:
        return float(x[self.axes[0]]), float(x[self.axes[1]])

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        if handle := self.start_handle(point, stage):
            return handle
        if self.is_slice:
            return None
        linear = LinearObjective.of(self.slice_at(stage), stage, self.view)
        return (
            (linear.arrow_handle(point) if linear else None)
            or vertex_handle(self.program, point, stage.viewport)
            or line_handle(self.program, point, stage.viewport)
            or (linear.level_handle(point) if linear else None)
        )

    def tools(self) -> Sequence[Tool]:
        return drawing_tools(self.program) if self.program.text and not self.is_slice else ()

    def settings(self) -> Sequence[Setting]:
        names = self.program.variables
        axes = [
            Setting(k, k.capitalize(), v, names)
            for k, v in zip(("across", "up"), self.axis_labels, strict=True)
        ]
        return [*(axes if self.is_slice else ()), *super().settings()]


def _along_open_edges(region: Region, corners: list[XY]) -> list[XY]:
    """Points some way along the endless edges, so that an open region is seen to be open."""
    if not corners:
        return []
    size = np.ptp(corners, axis=0)
    size = np.where(size > 0, size, size.max() or 4.0)
    found = []
    for edge in region.edges:
        way = np.array(edge.direction, dtype=float)
        way *= (0.7 if len(region.vertices) < 3 else 0.25) / np.abs(way / size).max()
        start = np.array((edge.ends or [edge.point])[0], dtype=float)
        found += [start + s * way for s, end in ((-1, edge.first), (1, edge.last)) if end is None]
    return [(x, y) for x, y in found]
