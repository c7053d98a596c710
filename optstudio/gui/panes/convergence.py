"""A measure against the iterations or the evaluations, for the run and the pinned runs."""

from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel

from optstudio.analysis import convergence
from optstudio.analysis.convergence import Order, Series
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.run import LiveRun
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import current_theme
from optstudio.gui.widgets.basics import column, holder, label, row, scrolling
from optstudio.gui.widgets.panel import PANES, Pane

_MOST_POINTS = 600
_AXES = {"by iteration": "iteration", "by evaluations": "evaluations"}

Reading = tuple[list[Series], Order | None]


@PANES.add
class ConvergencePane(Pane):
    id = "convergence"
    order = 30
    watches = Aspect.RUN | Aspect.CURSOR | Aspect.PINS | Aspect.VIEW | Aspect.THEME

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "Convergence" if workspace.run is not None else None

    def __init__(self, workspace: Workspace) -> None:
        import pyqtgraph  # slow to import, and only needed here

        super().__init__(workspace)
        self.measure, self.against = QComboBox(), QComboBox()
        self.measure.setAccessibleName("Measure")
        self.measure.textActivated.connect(
            lambda n: workspace.set_view(measure=n, logarithmic=None)
        )
        self.against.setAccessibleName("Horizontal axis")
        self.against.addItems(list(_AXES))
        self.against.textActivated.connect(lambda name: workspace.set_view(progress=_AXES[name]))
        self.logarithmic = QCheckBox("Log scale")
        self.logarithmic.clicked.connect(lambda on: workspace.set_view(logarithmic=on))
        self.reading = label(wrap=True)
        self.legend = QLabel()
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self._legend_area = scrolling(column(self.legend, None, margin=6), on_paper=True)
        self._legend_area.setFixedWidth(215)
        self.plot = pyqtgraph.PlotWidget(enableMenu=False)
        _tick_whole_numbers(self.plot.getAxis("bottom"))
        self.plot.showGrid(x=True, y=True, alpha=0.15)
        self.plot.getAxis("left").enableAutoSIPrefix(False)
        self.curves: list[Any] = []
        self.marker = pyqtgraph.InfiniteLine(angle=90)
        self.plot.addItem(self.marker, ignoreBounds=True)
        self._readings: dict[tuple[Any, ...], Reading] = {}
        self._axis = "iteration"
        parts = (self.measure, self.against, self.logarithmic, self.reading, None)
        controls = holder(column(*parts, margin=8, gap=4))
        controls.setFixedWidth(200)
        self.setLayout(row(controls, self.plot, self._legend_area, gap=0))

    def refresh(self, changed: Aspect) -> None:
        workspace, theme = self.workspace, current_theme()
        if workspace.run is None:
            return
        if changed & ~Aspect.CURSOR:
            self._draw(workspace.run)
        if Aspect.THEME in changed:
            self.plot.setBackground(theme.colour("paper"))
            self.marker.setPen(theme.colour("focus"))
            for side in ("left", "bottom"):
                self.plot.getAxis(side).setPen(theme.colour("muted"))
                self.plot.getAxis(side).setTextPen(theme.colour("dim"))
        if (entry := workspace.cursor.entry) is not None:
            place = entry.iteration if self._axis == "iteration" else entry.step.evaluations
            if place is not None:
                self.marker.setValue(place)

    def _settle_controls(self, run: LiveRun) -> tuple[str, bool]:
        view = self.workspace.view
        names = convergence.choices(run.trace, run.problem)
        name = chosen if (chosen := view.get("measure")) in names else names[0]
        if names != [self.measure.itemText(i) for i in range(self.measure.count())]:
            self.measure.clear()
            self.measure.addItems(names)
        self.measure.setCurrentText(name)
        counts = bool(run.trace.entries) and run.trace.entries[0].step.evaluations is not None
        by_evaluations = counts and view.get("progress") == "evaluations"
        self._axis = "evaluations" if by_evaluations else "iteration"
        self.against.setVisible(counts)
        self.against.setCurrentIndex(int(by_evaluations))
        self.plot.setLabel("bottom", self._axis)
        self.logarithmic.setChecked(bool(view.get("logarithmic", convergence.is_error(name))))
        return name, self.logarithmic.isChecked()

    def _read(self, runs: list[LiveRun], name: str) -> list[Reading]:
        """Only what has changed is worked out again: a pinned run may be very long."""
        results = [run.result for run in runs if run.result]
        known, self._readings, found = self._readings, {}, []
        for run in runs:
            solved = convergence.solution(run.result, results)
            key = (run.trace, len(run.trace), run.result, solved, name, self._axis)
            if key not in known:
                curves = convergence.curves(run.trace, name, self._axis, solved)
                order = convergence.observed_order(curves[0], name) if run.result else None
                known[key] = curves, order
            self._readings[key] = known[key]
            found.append(known[key])
        return found

    def _draw(self, run: LiveRun) -> None:
        theme = current_theme()
        name, logarithmic = self._settle_controls(run)
        pins = [pin for pin in self.workspace.pins if pin.run and pin.run is not run]
        readings = self._read([*(pin.run for pin in pins if pin.run), run], name)
        colours = [*(theme.series(pin.series) for pin in pins), theme.colour("path")]
        labels = [*(pin.label for pin in pins), "This run"]
        lines = [
            (series, colour, part > 0)
            for (curves, _), colour in zip(readings, colours, strict=True)
            for part, series in enumerate(curves)
        ]
        while len(self.curves) < len(lines):
            self.curves.append(self.plot.plot(antialias=True))
        for curve in self.curves:
            curve.setData([], [])
        self._set_scale(logarithmic)
        for curve, line in zip(self.curves, lines, strict=False):
            _plot(curve, *line, logarithmic)
        self._limit_range([float(series.xs.max(initial=0)) for series, _, _ in lines])
        own, order = readings[-1]
        reading = order.sentence if order else convergence.remark(own[0])
        self.reading.setText(_why_empty(own, logarithmic) or reading)
        entries = [
            _legend_entry(text, colour, each)
            for text, colour, (_, each) in zip(labels, colours, readings, strict=True)
        ]
        self.legend.setText("<br>".join(entries[-1:] + entries[:-1]))
        self._legend_area.setVisible(bool(pins))

    def _set_scale(self, logarithmic: bool) -> None:
        if logarithmic != self.plot.getAxis("left").logMode:
            # With nothing to fit, the old range would stay and be read as exponents.
            self.plot.setYRange(0, 1)
            self.plot.setLogMode(y=logarithmic)
            self.plot.enableAutoRange(y=True)

    def _limit_range(self, ends: list[float]) -> None:
        """One crawling method must not squeeze all the others against the axis."""
        limit = max(ends[-1], 4 * float(np.median(ends)))
        if max(ends) > 1.5 * limit > 0:
            self.plot.setXRange(0, limit)
        else:
            self.plot.enableAutoRange(x=True)


def _tick_whole_numbers(axis: Any) -> None:
    usual = axis.tickSpacing
    axis.tickSpacing = lambda *span: [level for level in usual(*span) if level[0] >= 1] or [(1, 0)]


def _why_empty(curves: list[Series], logarithmic: bool) -> str | None:
    if not any(len(series.ys) for series in curves):
        return "The run has reported no value."
    if logarithmic and not any((series.ys > 0).any() for series in curves):
        return "No value is positive, so a log scale shows nothing."
    return None


def _legend_entry(text: str, colour: QColor, order: Order | None) -> str:
    entry = f'<font color="{colour.name()}">■</font> {escape(text)}'
    dim = current_theme().colour("dim").name()
    return f'{entry}<br><font color="{dim}">&nbsp; &nbsp; {order.brief}</font>' if order else entry


def _plot(curve: Any, series: Series, colour: QColor, dashed: bool, logarithmic: bool) -> None:
    shown = np.flatnonzero((series.ys > 0) | (not logarithmic))
    if len(shown) > _MOST_POINTS:  # the early points stay dense, for those who zoom in
        early = np.geomspace(1, len(shown), _MOST_POINTS // 2).astype(int) - 1
        shown = shown[
            np.union1d(early, np.linspace(0, len(shown) - 1, _MOST_POINTS // 2, dtype=int))
        ]
    pen = QPen(colour, 1, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    pen.setCosmetic(True)
    xs, ys = series.xs[shown], series.ys[shown]
    if series.is_staircase:
        xs, ys = np.repeat(xs, 2)[1:], np.repeat(ys, 2)[:-1]
    has_dots = len(shown) < 80 and (not series.is_staircase or len(shown) == 1)
    symbol = "o" if has_dots else None
    curve.setData(xs, ys, pen=pen, symbol=symbol, symbolSize=5, symbolBrush=colour, symbolPen=None)
