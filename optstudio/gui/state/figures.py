"""The workspace as a figure."""

from typing import Any

from optstudio.display.viewport import Box, Viewport, box_around, is_usable
from optstudio.gui.paint.picture import Figure
from optstudio.gui.state.workspace import Workspace
from optstudio.running.trace import Trace
from optstudio.scenes.composition import Trail, compose, frame_for, pinned_marks
from optstudio.scenes.scene import Scene, Stage


class Figures:
    """Keeps the trails, which are the only part whose cost grows with the length of a run."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._trails: dict[Trace | None, tuple[Scene, int, bool, Trail]] = {}

    def _trail(self, trace: Trace | None, inner: bool = False) -> Trail:
        scene, known = self._workspace.scene, self._trails.get(trace)
        state = (scene, trace.entries[-1].number if trace else -1, inner)
        if known is None or known[:3] != state:
            self._trails[trace] = known = (*state, Trail.of(scene, trace, inner))
        return known[3]

    def _all_trails(self) -> tuple[Trail, list[tuple[Trail, int, str]]]:
        workspace, cursor = self._workspace, self._workspace.cursor
        variables = workspace.problem.variables if workspace.problem else ()
        runs = [(pin.run, pin) for pin in workspace.pins if pin.run]
        alive = {cursor.trace, *(run.trace for run, _ in runs)}
        self._trails = {trace: known for trace, known in self._trails.items() if trace in alive}
        pinned = [
            (self._trail(run.trace), pin.series, pin.label)
            for run, pin in runs
            if run.problem.variables == variables and run is not workspace.run
        ]
        return self._trail(cursor.trace, cursor.shows_inner), pinned

    def box(self) -> Box:
        """The part that the user chose, or else the interesting one."""
        choices: tuple[Any, ...] = (self._workspace.view.get("box"), self._frame(), box_around([]))
        return tuple(next(filter(is_usable, choices)))

    def _frame(self) -> Box:
        trail, pinned = self._all_trails()
        result = self._workspace.result
        others, verdict = [each for each, _, _ in pinned], result.verdict if result else None
        return frame_for(self._workspace.scene, trail, others, verdict)

    def stage(self, viewport: Viewport) -> Stage:
        cursor, result = self._workspace.cursor, self._workspace.result
        entry = cursor.entry
        at = None if entry is None else cursor.detail.x if entry.step.x is None else entry.step.x
        attempt = next(iter(self._workspace.attempts), None)
        return Stage(viewport, at, result.verdict.x if result else None, attempt)

    def figure(self, viewport: Viewport) -> Figure:
        workspace = self._workspace
        scene, cursor, result = workspace.scene, workspace.cursor, workspace.result
        trail, pinned = self._all_trails()
        marks = compose(
            scene,
            self.stage(viewport),
            trail,
            cursor.place,
            () if "analysis" in workspace.lent else cursor.detail.marks,  # one story at a time
            result.verdict if result and cursor.is_at_end else None,
            [mark for each in pinned for mark in pinned_marks(*each)],
            fractions=not workspace.view.get("decimals"),
        )
        for lent, _ in workspace.lent.values():
            marks += scene.project(lent)
        return Figure(
            marks,
            scene.axis_labels if scene.shows_axes else None,
            workspace.lit,
            frozenset(result.verdict.clashing) if result else (),
            dimmed=workspace.error is not None,
        )
