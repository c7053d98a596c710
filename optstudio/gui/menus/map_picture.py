"""Load, place and remove the map behind a location problem."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QLineEdit

from optstudio.display.viewport import Box, box_around, is_usable
from optstudio.formats.files import read_bytes
from optstudio.gui.dialogs.messages import complain
from optstudio.gui.menus.actions import installer
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import label
from optstudio.gui.window import MainWindow
from optstudio.model.errors import InputError
from optstudio.model.location.plane import PlaneLocation
from optstudio.scenes.location.map_picture import EXTENT, IMAGE, MOST_BYTES, covering, extent_of_map
from optstudio.scenes.location.tools import first_text
from optstudio.scenes.scene import Change

_SIDES = ("Left", "Right", "Bottom", "Top")


def _show_all(workspace: Workspace, change: Change) -> None:
    with workspace.batch(Aspect.FRAME):
        workspace.apply(replace(change, view={**change.view, "box": None}))


def load_map(window: MainWindow, path: Path) -> None:
    """It covers the sites at first. On an empty plane it begins a problem."""
    workspace, problem = window.workspace, window.workspace.problem
    try:
        data = read_bytes(path)
        if len(data) > MOST_BYTES:
            raise InputError(f"It is larger than {MOST_BYTES // 10**6} MB.")
        if (image := QImage.fromData(data)).isNull():
            raise InputError("It is not a picture, or is damaged. PNG and JPEG files can be shown.")
    except InputError as error:
        complain(window, f"{path.name} cannot be used as a map.", error.message)
        return
    if isinstance(problem, PlaneLocation):
        text, box = None, box_around(problem.sites.points, 0.1)
    else:
        text, box = first_text(workspace.document.text, (50, 50)), (0, 100, 0, 100)
    advice = "Drag the map's lower left corner to move it, and the upper right one to resize it."
    _show_all(workspace, Change(text, covering(data, image.width(), image.height(), box), advice))


class PlaceMapDialog(QDialog):
    def __init__(self, window: MainWindow, extent: Box) -> None:
        super().__init__(window)
        self._workspace = window.workspace
        self.setWindowTitle("Place the Map")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fields = [QLineEdit(f"{side:.10g}") for side in extent]
        self.message = label("The coordinates of the map's four edges:", wrap=True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self._place)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(self.message)
        for side, field in zip(_SIDES, self.fields, strict=True):
            form.addRow(f"&{side}", field)
        form.addRow(buttons)

    def _place(self) -> None:
        try:
            extent = [float(field.text()) for field in self.fields]
        except ValueError:
            self.message.setText("Each edge needs a number, such as 12.5.")
            return
        if is_usable(extent):
            _show_all(self._workspace, Change(view={EXTENT: extent}))
            self.accept()
        else:
            self.message.setText("Left must be less than right, and bottom less than top.")


@installer(40)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace

    def is_location() -> bool:
        return isinstance(workspace.problem, PlaneLocation)

    def can_load() -> bool:
        return is_location() or (workspace.problem is None and workspace.is_current)

    def load() -> None:
        kinds = "Pictures (*.png *.jpg *.jpeg *.bmp *.gif);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(window, "Load a Map", "", kinds)
        if name:
            load_map(window, Path(name))

    def place() -> None:
        if (extent := extent_of_map(workspace.view)) is not None:
            PlaceMapDialog(window, extent).open()

    def remove() -> None:
        workspace.apply(Change(view={IMAGE: None, EXTENT: None}))

    def is_shown() -> bool:
        return is_location() and extent_of_map(workspace.view) is not None

    actions.separate("Problem")
    actions.add("Problem", "load map", "Load a &Map…", load, enabled=can_load)
    actions.add("Problem", "place map", "P&lace the Map…", place, enabled=is_shown)
    actions.add(
        "Problem", "remove map", "&Remove the Map", remove, enabled=lambda: IMAGE in workspace.view
    )
