"""One slider for each param with a range. Moving it rewrites the param's value in the text."""

from fractions import Fraction
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QSlider

from optstudio.display.viewport import round_step, snap_to
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, label
from optstudio.gui.widgets.panel import Panel
from optstudio.language.editing import replace_spans
from optstudio.model.numbers import Number, literal, show
from optstudio.model.problem import Param
from optstudio.scenes.scene import Change

_MOST_SLIDERS = 8


class Sliders(Panel):
    watches = Aspect.PROBLEM

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self.sliders: dict[str, QSlider] = {}
        self._values: dict[str, QLabel] = {}
        self._gesture = object()

    def _params(self) -> dict[str, tuple[Param, Number, Number]]:
        params = self.workspace.problem.params if self.workspace.problem else ()
        ranged = [(param, *param.range) for param in params if param.range]
        return {entry[0].name: entry for entry in ranged[:_MOST_SLIDERS]}

    def refresh(self, changed: Aspect) -> None:
        params = self._params()
        if list(params) != list(self.sliders):
            self._rebuild(list(params))
        for name, (param, low, high) in params.items():
            slider, step = self.sliders[name], _step(param, low, high)
            slider.blockSignals(True)
            slider.setRange(0, max(1, round((high - low) / step)))
            slider.setValue(round((min(max(param.value, low), high) - low) / step))
            slider.blockSignals(False)
            self._values[name].setText(show(param.value, 4, fractions=False))
        self.setEnabled(self.workspace.error is None)

    def _rebuild(self, names: list[str]) -> None:
        clear(self._grid)
        self.sliders, self._values = {}, {}
        for line, name in enumerate(names):
            slider = self.sliders[name] = QSlider(Qt.Orientation.Horizontal)
            slider.setAccessibleName(name)
            slider.valueChanged.connect(partial(self._moved, name))
            slider.sliderPressed.connect(self._begin_gesture)
            value = self._values[name] = label()
            value.setMinimumWidth(42)
            for place, widget in enumerate((label(name), slider, value)):
                self._grid.addWidget(widget, line, place)

    def _begin_gesture(self) -> None:
        self._gesture = object()

    def _moved(self, name: str, notch: int) -> None:
        workspace = self.workspace
        assert workspace.problem is not None
        param, low, high = self._params()[name]
        step = _step(param, low, high)
        value = min(max(snap_to(Fraction(low) + notch * step, step), low), high)
        # The problem's own text, since the spans refer to it even while a newer one is read.
        text = replace_spans(workspace.problem.text, [(param.span, literal(value))])
        move = workspace.drag if self.sliders[name].isSliderDown() else workspace.apply
        move(Change(text), (self._gesture, name))


def _step(param: Param, low: Number, high: Number) -> Fraction:
    step = round_step(float(high - low) / 200)
    return max(step, Fraction(1)) if param.counts else step
