"""The analyses that apply to the problem. The chosen one runs on a worker, and follows edits."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox

from optstudio.analysis.inquiry import Analysis, Inquiry, analyses_for
from optstudio.display.detail import Detail
from optstudio.display.marks import Mark, Point
from optstudio.display.viewport import XY
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.jobs import Job
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import row, tooltip
from optstudio.gui.widgets.detail import DetailView
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.model.errors import InputError
from optstudio.model.numbers import Array, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.scenes.scene import REACH, Change, Handle, Stage

# Until the user chooses, a verdict opens the analysis that explains it.
_FIRST_FOR = {"infeasible": "clash"}


@PANES.add
class AnalysisPane(Pane):
    id = "analysis"
    order = 50
    is_urgent = True  # its marks and its probe are part of the picture
    watches = Aspect.PROBLEM | Aspect.RUN | Aspect.VIEW | Aspect.THEME

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return "Analysis" if workspace.problem and analyses_for(workspace.problem) else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.list = QComboBox()
        self.list.setAccessibleName("Analysis")
        self.list.setMaximumWidth(360)
        self.list.currentIndexChanged.connect(self._chosen)
        self.detail = DetailView(workspace)
        self.detail.row_chosen.connect(self._select)
        self._offered: list[Analysis] = []
        self._job: Job | None = None
        self.detail.head.addWidget(self.list)
        self.setLayout(row(self.detail))

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    @property
    def _current(self) -> Analysis | None:
        result = self.workspace.result
        ids = (self.workspace.view.get("analysis"), _FIRST_FOR.get(result.status if result else ""))
        wanted = [analysis for id in ids for analysis in self._offered if analysis.id == id]
        return next(iter(wanted or self._offered), None)

    def _chosen(self, index: int) -> None:
        self.workspace.light(())
        self.workspace.set_view(analysis=self._offered[index].id, selected=None)

    def _select(self, key: str) -> None:
        self.workspace.light([key])
        self.workspace.set_view(selected=key)

    def showEvent(self, event: QShowEvent) -> None:
        self._missed |= Aspect.VIEW
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._cancel()
        self.workspace.lend(self.id)

    def _cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None

    def refresh(self, changed: Aspect) -> None:
        workspace, problem = self.workspace, self.workspace.problem
        self._offer(analyses_for(problem) if problem else [])
        if changed == Aspect.RUN | Aspect.CURSOR and workspace.run and workspace.run.is_running:
            return
        self._cancel()
        if Aspect.PROBLEM in changed:
            workspace.lend(self.id)
        if problem is None or (analysis := self._current) is None:
            return
        probe = self._probe(problem) if analysis.probe else None
        inquiry = Inquiry(workspace.result, str(workspace.view.get("selected", "")), probe)
        job = self._job = Job(
            partial(analysis.run, problem, inquiry), partial(self._arrived, probe)
        )
        job.await_briefly(0.03)
        if self._job is job:
            self.detail.text.setText(f"Working… {analysis.help}")
            if probe is not None:
                self._lend([], probe)

    def _offer(self, analyses: list[Analysis]) -> None:
        self.list.blockSignals(True)
        if analyses != self._offered:
            self._offered = analyses
            self.list.clear()
            for index, analysis in enumerate(analyses):
                self.list.addItem(analysis.title)
                self.list.setItemData(index, tooltip(analysis.help), Qt.ItemDataRole.ToolTipRole)
        if self._current is not None:
            self.list.setCurrentIndex(analyses.index(self._current))
        self.list.blockSignals(False)

    def _probe(self, problem: Problem) -> Array | None:
        """Where it was dragged to, or else at the answer."""
        saved, result = self.workspace.view.get("probe"), self.workspace.result
        if (
            isinstance(saved, list)
            and len(saved) == len(problem.variables)
            and all(isinstance(v, int | float) for v in saved)
        ):
            return np.array(saved, dtype=float)
        if result is not None and result.verdict.x is not None:
            return np.array(result.verdict.x, dtype=float)
        return (
            start_point(problem)
            if isinstance(problem, Program)
            else np.zeros(len(problem.variables))
        )

    def _arrived(self, probe: Array | None, job: Job) -> None:
        self._job = None
        try:
            detail = job.result()
        except InputError as error:
            detail = Detail(error.message)
        except Exception as error:
            detail = Detail(f"This analysis broke down with an internal error: {error!r}.")
        self.detail.show_detail(detail)
        self._lend(list(detail.marks), probe)

    def _lend(self, marks: list[Mark], probe: Array | None) -> None:
        if probe is None:
            self.workspace.lend(self.id, marks)
        else:
            ring = Point(probe, "ring", 16, role="focus", label="probe", bold=True)
            self.workspace.lend(self.id, [*marks, ring], partial(self._probe_handle, probe))

    def _probe_handle(self, probe: Array, point: XY, stage: Stage) -> Handle | None:
        scene, problem, analysis = self.workspace.scene, self.workspace.problem, self._current
        place = scene.place(probe)
        if place is None or not stage.viewport.pixels_between(place, point) <= REACH + 4:
            return None

        def drag(start: XY, end: XY) -> Change:
            x, y = (float(value) for value in stage.viewport.snap(end, 1.5))
            dx, dy = (REACH * size for size in stage.viewport.pixel)
            moved, nearby = scene.lift((x, y), probe), scene.lift((x + dx, y + dy), probe)
            if moved is None or nearby is None or analysis is None or analysis.probe is None:
                return Change()
            rested = analysis.probe(problem, moved, np.abs(nearby - moved))
            return Change(view={"probe": rested.tolist()} if np.isfinite(rested).all() else {})

        def put_back() -> Change:
            return Change(view={"probe": None})

        hint = "Drag the probe. Double-click puts it back on the answer."
        return Handle(hint, tooltip=show_point(probe), drag=drag, double_click=put_back)
