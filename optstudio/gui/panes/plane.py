"""The main picture, with the scene's settings above it."""

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.plane_canvas import PlaneCanvas
from optstudio.gui.widgets.settings_bar import SettingsBar


@PANES.add
class PlanePane(Pane):
    id = "plane"
    area = "picture"
    order = 10
    is_urgent = True
    watches = ~(Aspect.TEXT | Aspect.METHOD)

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        return workspace.scene.title if workspace.scene.has_picture else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.canvas = PlaneCanvas(workspace)
        self.canvas.hinted.connect(workspace.hinted)
        self.settings = SettingsBar(workspace)
        self._fitting = True  # until the run that follows a FRAME has ended
        self._axes: tuple[str, str] | None = None
        self.setLayout(column(self.settings, self.canvas, gap=0))

    def refresh(self, changed: Aspect) -> None:
        workspace, canvas = self.workspace, self.canvas
        if changed & (Aspect.PROBLEM | Aspect.TOOL):
            canvas.forget_gesture()
        if changed & (Aspect.PROBLEM | Aspect.VIEW):
            self.settings.show_settings(workspace.scene.settings())
            canvas.has_axes = workspace.scene.shows_axes
        turned = Aspect.PROBLEM not in changed and self._axes != workspace.scene.axis_labels
        self._axes = workspace.scene.axis_labels
        if turned:
            workspace.view.pop("box", None)
        if Aspect.FRAME in changed or turned:
            self._fitting = True
        elif Aspect.PROBLEM in changed or canvas.is_dragging:
            self._fitting = False
        if self._fitting and changed & ~(Aspect.MARKS | Aspect.CURSOR | Aspect.TOOL):
            self._fit()
        canvas.update()

    def _fit(self) -> None:
        workspace, canvas = self.workspace, self.canvas
        canvas.box = canvas.figures.box()
        canvas.equal_scales = workspace.scene.equal_scales(canvas.box)
        self._fitting = workspace.is_busy
