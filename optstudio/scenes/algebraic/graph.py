"""One variable: the graph of the objective over the feasible part of the axis."""

from collections.abc import Sequence

import numpy as np

from optstudio.display.marks import Graph, Line, Mark, Shade
from optstudio.display.viewport import XY, Box, box_around
from optstudio.language.writing import display_name
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.running.trace import Trace
from optstudio.scenes.algebraic.base import OBJECTIVE_KEY, ProgramScene
from optstudio.scenes.algebraic.fit import shows_data
from optstudio.scenes.algebraic.projection import project_marks
from optstudio.scenes.scene import SCENES, Handle, Scene, Stage, View


@SCENES.add
def _graph_scene(problem: Problem, view: View) -> Scene | None:
    if not isinstance(problem, Program) or len(problem.variables) != 1 or shows_data(problem, view):
        return None
    return GraphScene(problem, view)


class GraphScene(ProgramScene):
    title = "Graph"
    axes = (0,)
    hint = "Drag the start point. Drag the background to move the view; the wheel zooms."

    def __init__(self, program: Program, view: View) -> None:
        super().__init__(program, view)
        self.axis_labels = (program.variables[0], "objective")

    def heights(self, xs: Array) -> Array:
        return np.broadcast_to(self.program.objective_tape([xs])[0], np.shape(xs))

    def _on_graph(self, points: Array) -> Array:
        return np.concatenate([points, self.heights(points)], axis=-1)

    def frame(self, trail: Array) -> Box:
        program = self.program
        xs = np.concatenate([trail[:, 0], self.start, program.lower, program.upper])
        visited = xs = xs[np.abs(xs) < 1e100]
        if np.ptp(xs) < 0.1 or not program.constraints:
            xs = np.concatenate([xs, [xs.min() - 1, xs.max() + 1]])
        left, right, _, _ = box_around(np.column_stack([xs, xs]), 0.25)
        heights = self.heights(np.linspace(xs.min(), xs.max(), 200))
        heights = heights[np.isfinite(heights)]
        # A pole or a steep wall must not flatten the rest of the graph.
        usual = np.quantile(heights, [0.05, 0.85]) if len(heights) else heights
        ys = np.concatenate([self.heights(visited), trail[:, 1]])
        ys = ys[np.isfinite(ys)]
        if not program.constraints and np.ptp(visited) >= 0.1 and len(set(ys)) > 1:
            usual = usual.clip(ys.min() - np.ptp(ys) / 2, ys.max() + np.ptp(ys) / 2)
        ys = np.concatenate([usual, ys])
        return (left, right, *box_around(np.column_stack([ys, ys]), 0.2)[2:])

    def equal_scales(self, box: Box) -> bool:
        return False

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        program = self.program
        marks: list[Mark] = []
        if program.constraints:
            marks.append(Shade(self._violation, role="region", identity=program.text or None))
        for constraint in program.constraints:
            if constraint.is_bound:
                _, _, low, high = constraint.as_bound()
                ends = [
                    (sign, end) for sign, end in ((-1, low), (1, high)) if np.isfinite(float(end))
                ]
                hatched, name = not constraint.is_equation, display_name(constraint)
                marks += [
                    Line((s, 0), s * end, hatched, label=name, key=constraint.name)
                    for s, end in ends
                ]
        graph = Graph(self.heights, role="objective", bold=True, key=OBJECTIVE_KEY)
        return [*marks, *self.overlay_marks(stage), graph]

    def _violation(self, xs: Array, ys: Array) -> Array:
        program = self.program
        worst = np.maximum(program.lower[0] - xs, xs - program.upper[0])
        for row, values in zip(program.rows, program.rows_tape([xs]), strict=True):
            worst = np.maximum(
                worst, np.maximum(float(row.lower) - values, values - float(row.upper))
            )
        return worst

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        def level(vectors: Array) -> Array:
            return np.concatenate([vectors, np.zeros_like(vectors)], axis=-1)

        return project_marks(marks, 1, self._on_graph, level, keep_flat=True)

    def trail(self, trace: Trace) -> Array:
        return self._on_graph(trace.points([0]))

    def place(self, x: Array) -> XY:
        return float(x[0]), self.program.objective_at(x)

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        return self.start_handle(point, stage)
