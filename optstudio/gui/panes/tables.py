"""The problem's tables in place of the picture, where it is too large to draw."""

from optstudio.gui.panes.data import DataPane
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.panel import PANES
from optstudio.gui.widgets.settings_bar import SettingsBar


@PANES.add
class TablesPane(DataPane):
    id = "tables"
    area = "picture"
    order = 90

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        scene = workspace.scene
        return "Tables" if not scene.has_picture and scene.sheets() else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.settings = SettingsBar(workspace)
        self.head.addWidget(self.settings)

    def refresh(self, changed: Aspect) -> None:
        super().refresh(changed)
        self.settings.show_settings(self.workspace.scene.settings())
