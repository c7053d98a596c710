"""A measure against the iterations, for the run and the pinned runs."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QComboBox

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import current_theme
from optstudio.gui.widgets.basics import column, holder, label, row
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.running.trace import Trace

_MOST_POINTS = 2000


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
        self.measure, self.logarithmic = QComboBox(), QCheckBox("Log scale")
        self.measure.textActivated.connect(lambda name: workspace.set_view(measure=name))
        self.logarithmic.clicked.connect(lambda on: workspace.set_view(logarithmic=on))
        self.plot = pyqtgraph.PlotWidget(enableMenu=False)
        self.plot.showGrid(x=True, y=True, alpha=0.15)
        self.plot.setLabel("bottom", "iteration")
        self.curves: list[Any] = []
        self.marker = pyqtgraph.InfiniteLine(angle=90)
        self.plot.addItem(self.marker, ignoreBounds=True)
        controls = holder(
            column(label("Show", "heading"), self.measure, self.logarithmic, None, margin=10)
        )
        controls.setFixedWidth(190)
        self.setLayout(row(controls, self.plot, gap=0))

    def refresh(self, changed: Aspect) -> None:
        workspace, theme = self.workspace, current_theme()
        if workspace.run is None:
            return
        if changed & ~Aspect.CURSOR:
            self._draw(workspace.run.trace)
        if Aspect.THEME in changed:
            self.plot.setBackground(theme.colour("paper"))
            self.marker.setPen(theme.colour("focus"))
            for side in ("left", "bottom"):
                self.plot.getAxis(side).setPen(theme.colour("muted"))
                self.plot.getAxis(side).setTextPen(theme.colour("dim"))
        if (entry := workspace.cursor.entry) is not None:
            self.marker.setValue(entry.iteration)

    def _draw(self, trace: Trace) -> None:
        workspace, theme = self.workspace, current_theme()
        names = ["objective", *trace.measures]
        name = chosen if (chosen := workspace.view.get("measure")) in names else names[0]
        logarithmic = bool(workspace.view.get("logarithmic", name != "objective"))
        if names != [self.measure.itemText(i) for i in range(self.measure.count())]:
            self.measure.clear()
            self.measure.addItems(names)
        self.measure.setCurrentText(name)
        self.logarithmic.setChecked(logarithmic)
        runs = [(pin.run.trace, theme.series(pin.series)) for pin in workspace.pins if pin.run]
        runs.append((trace, theme.colour("path")))
        while len(self.curves) < len(runs):
            self.curves.append(self.plot.plot(antialias=True, connect="finite"))
        for curve in self.curves[len(runs) :]:
            curve.setData([], [])
        self.plot.setLogMode(y=logarithmic)
        for curve, (each, colour) in zip(self.curves, runs, strict=False):
            xs, ys = each.column("iteration"), each.column(name)
            shown = np.flatnonzero((np.abs(ys) < 1e150) & ((ys > 0) | (not logarithmic)))
            shown = shown[:: len(shown) // _MOST_POINTS + 1]
            symbol = "o" if len(shown) < 80 else None
            curve.setData(
                xs[shown],
                ys[shown],
                pen=colour,
                symbol=symbol,
                symbolSize=6,
                symbolBrush=colour,
                symbolPen=None,
            )
