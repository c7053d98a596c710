"""The workspace as a figure in three dimensions."""

from collections.abc import Sequence
from typing import Any

from optstudio.display.marks import Mark
from optstudio.display.viewport import Box, Viewport, is_usable
from optstudio.geometry.camera import Camera
from optstudio.gui.paint.picture import Figure
from optstudio.gui.state.figures import Figures
from optstudio.gui.state.workspace import Workspace
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.scenes.composition import Trail, pinned_marks
from optstudio.scenes.space.base import Look, Space
from optstudio.scenes.space.picture import SCREEN, Spaces, has_space, space_marks, trail_of

CAMERA = "camera"
ZOOM = "camera box"
TAB = "3d"


def is_solid(problem: Problem | None) -> bool:
    """A polytope says more than a slice of it; a surface, less than its level sets."""
    return isinstance(problem, Program) and problem.is_linear and has_space(problem)


def shows_space(workspace: Workspace) -> bool:
    chosen = workspace.view.get("picture tab")
    return has_space(workspace.problem) and chosen == TAB if chosen else is_solid(workspace.problem)


class SpaceFigures:
    """Call `rebuild` when the problem or a run has changed; turning the camera needs none."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._spaces = Spaces()
        self._trail: Trail | None = None
        self._pinned: list[Mark] = []
        self.space: Space | None = None

    @property
    def camera(self) -> Camera:
        default = self.space.camera if self.space else Camera()
        return Camera.saved(self._workspace.view.get(CAMERA), default)

    def box(self) -> Box:
        saved: Any = self._workspace.view.get(ZOOM)
        return tuple(saved) if is_usable(saved) else SCREEN

    def rebuild(self) -> None:
        workspace, program = self._workspace, self._workspace.problem
        if not isinstance(program, Program) or not has_space(program):
            self.space = None
            return
        self._trail = trail_of(program, workspace.cursor.trace, workspace.cursor.shows_inner)
        pins = [
            (trail_of(program, run.trace), pin.series, pin.label)
            for pin in workspace.pins
            if (run := pin.run) is not None and run is not workspace.run
            if run.problem.variables == program.variables
        ]
        self._pinned = [mark for pin in pins for mark in pinned_marks(*pin)]
        trails = [self._trail, *(trail for trail, _, _ in pins)]
        verdict = workspace.result.verdict if workspace.result else None
        self.space = self._spaces.get(program, workspace.view, workspace.scene, trails, verdict)

    def look(self, viewport: Viewport) -> Look:
        workspace = self._workspace
        clashing = frozenset(workspace.result.verdict.clashing if workspace.result else ())
        at = Figures(workspace).stage(viewport).at
        return Look(self.camera, viewport, at, workspace.lit, clashing)

    def figure(self, viewport: Viewport, on_top: Sequence[Mark] = ()) -> Figure:
        if self.space is None or self._trail is None:
            return Figure((), None)
        workspace, look = self._workspace, self.look(viewport)
        cursor, result = workspace.cursor, workspace.result
        lent = [mark for marks, _ in workspace.lent.values() for mark in marks]
        marks = space_marks(
            self.space,
            look,
            self._trail,
            cursor.place,
            [*cursor.detail.marks, *lent],
            result.verdict if result and cursor.is_at_end else None,
            self._pinned,
        )
        dimmed = workspace.error is not None
        return Figure([*marks, *on_top], None, look.lit, look.clashing, dimmed)
