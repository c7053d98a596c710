"""A fit: the data, the model's curve at the current step, and the residuals."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from optstudio.display.marks import Graph, Line, Mark, Points, Polygon, Segments, Text
from optstudio.display.viewport import XY, Box, Viewport, box_around
from optstudio.model.errors import Span
from optstudio.model.fit import Fit
from optstudio.model.numbers import Array, show
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.scenes.algebraic.base import OBJECTIVE_KEY, OVERLAYS, Overlay
from optstudio.scenes.scene import REACH, SCENES, Handle, Scene, Setting, Stage, View

_SWITCH, _LABEL = "data", "Show the data"
_STRIP = 0.24  # the share of the picture's height that the residuals take
_MOST_POINTS = 3000

# Gives the pictures of the parameters the check box that leads back here.
OVERLAYS.add(Overlay(_SWITCH, lambda scene: scene.program.fit is not None, lambda *_: (), _LABEL))


def shows_data(problem: Problem, view: View) -> bool:
    return isinstance(problem, Program) and bool(problem.fit and view.get(_SWITCH, True))


@SCENES.add
def _fit_scene(problem: Problem, view: View) -> Scene | None:
    if isinstance(problem, Program) and problem.fit and shows_data(problem, view):
        return FitScene(problem, problem.fit, view)
    return None


class FitScene(Scene):
    title = "Fit"
    hint = "Step through the run to see the curve move. Untick the box to see the parameters' path."

    def __init__(self, program: Program, fit: Fit, view: View) -> None:
        self._program, self._fit = program, fit
        chosen = view.get("against")
        name = chosen if chosen in fit.inputs else next(iter(fit.inputs), "row")
        xs = fit.columns[name] if fit.inputs else np.arange(1.0, len(fit.observed) + 1)
        self._shown = slice(None, None, len(xs) // _MOST_POINTS + 1)
        self._data = np.column_stack([xs, fit.observed])
        self.axis_labels = (str(name), fit.response)

    @cached_property
    def _start(self) -> Array:
        return start_point(self._program)

    def frame(self, trail: Array) -> Box:
        left, right, _, _ = box_around(self._data[:, [0, 0]], 0.06)
        _, _, bottom, top = box_around(self._data[:, [1, 1]], 0.1)
        return left, right, bottom - (top - bottom) * _STRIP / (1 - _STRIP), top

    def equal_scales(self, box: Box) -> bool:
        return False

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        return ()

    def _parameters(self, stage: Stage) -> Array:
        return self._start if stage.at is None else np.asarray(stage.at, dtype=float)

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        x, data = self._parameters(stage), self._data[self._shown]
        predicted = np.column_stack([data[:, 0], self._fit.predict(x)[self._shown]])
        defined = np.abs(predicted[:, 1]) < 1e100
        size = 8 if len(data) < 60 else 5 if len(data) < 600 else 3
        marks: list[Mark] = [Segments(data[defined], predicted[defined], role="bad")]
        if len(self._fit.inputs) > 1:
            marks.append(Points(predicted[defined], size, role="path", key=OBJECTIVE_KEY))
        else:
            marks += [
                Graph(partial(self._curve, self._start), role="muted", dashed=True, label="start"),
                Graph(partial(self._curve, x), role="path", bold=True, key=OBJECTIVE_KEY),
            ]
        residuals = (data - predicted * (0, 1))[defined]
        return [*marks, Points(data, size, role="focus"), *_strip(residuals, stage.viewport, size)]

    def _curve(self, x: Array, xs: Array) -> Array:
        heights = self._fit.tape([*x, *[xs] * len(self._fit.inputs)])[0]
        return np.broadcast_to(heights, np.shape(xs))

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        distances = np.hypot(*((self._data - point) / stage.viewport.pixel).T)
        row = int(distances.argmin())
        if distances[row] > REACH:
            return None
        values = ", ".join(f"{name} = {show(v[row])}" for name, v in self._fit.columns.items())
        residual = self._fit.residuals(self._parameters(stage))[row]
        return Handle(self.hint, tooltip=f"Row {row + 1}: {values}\nresidual {show(residual, 4)}")

    def settings(self) -> Sequence[Setting]:
        inputs = self._fit.inputs
        against = [Setting("against", "Against", self.axis_labels[0], inputs)] * (len(inputs) > 1)
        return [Setting(_SWITCH, _LABEL, True), *against]

    def statements(self) -> Mapping[str, Span]:
        source = self._program.objective_source
        return {OBJECTIVE_KEY: source.statement} if source else {}


def _strip(residuals: Array, viewport: Viewport, size: float) -> list[Mark]:
    """The residuals along the bottom, magnified to fill their strip."""
    if not len(residuals):
        return []
    left, right, bottom, top = viewport.box
    height, largest = _STRIP * (top - bottom), float(np.abs(residuals[:, 1]).max())
    middle = bottom + 0.42 * height
    dots = residuals * (1, 0.33 * height / (largest or 1.0)) + (0, middle)
    band = [(left, bottom), (right, bottom), (right, bottom + height), (left, bottom + height)]
    caption = f"residuals, rescaled: up to {show(largest, 3)}"
    return [
        Polygon(band, outlined=False, role="muted"),
        Line((0, 1), middle, role="muted"),
        Segments(dots * (1, 0) + (0, middle), dots, role="bad"),
        Points(dots, size - 2 if size > 4 else size, role="bad"),
        Text(((left + right) / 2, bottom + 0.89 * height), role="plain", label=caption),
    ]
