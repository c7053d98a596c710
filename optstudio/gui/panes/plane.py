"""The main picture, with the scene's settings above it."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import clear, column, holder, label, row
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.plane_canvas import PlaneCanvas
from optstudio.scenes.scene import Change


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
        self._settings = row(margin=4, gap=8)
        self._bar = holder(self._settings)
        self._shown: list[tuple[Any, ...]] | None = None
        self._fitting = True  # until the run that follows a FRAME has ended
        self._axes: tuple[str, str] | None = None
        self.setLayout(column(self._bar, self.canvas, gap=0))

    def refresh(self, changed: Aspect) -> None:
        workspace, canvas = self.workspace, self.canvas
        if changed & (Aspect.PROBLEM | Aspect.TOOL):
            canvas.forget_gesture()
        if changed & (Aspect.PROBLEM | Aspect.VIEW):
            self._show_settings()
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

    def _show_settings(self) -> None:
        settings = self.workspace.scene.settings()
        state = [(s.key, s.label, s.value, s.choices) for s in settings]
        if state == self._shown:
            return
        self._shown = state
        clear(self._settings)
        for setting in settings:
            if setting.choices:
                choices = QComboBox()
                choices.addItems(list(setting.choices))
                choices.setCurrentText(str(setting.value))
                choices.setAccessibleName(setting.label)
                choices.textActivated.connect(partial(self._set, setting.key))
                self._settings.addWidget(label(setting.label, "dim"))
                self._settings.addWidget(choices)
            else:
                box = QCheckBox(setting.label)
                box.setChecked(bool(setting.value))
                box.toggled.connect(partial(self._set, setting.key))
                self._settings.addWidget(box)
        self._settings.addStretch(1)
        self._bar.setVisible(bool(settings))

    def _set(self, key: str, value: Any) -> None:
        for setting in self.workspace.scene.settings():
            if setting.key == key and (setting.change is None or self.workspace.is_current):
                change = setting.change(value) if setting.change else Change(view={key: value})
                self.workspace.apply(change)
                return
