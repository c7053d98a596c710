"""The analyses that apply to the problem, as menu entries."""

from functools import partial

from optstudio.analysis.inquiry import analyses_for
from optstudio.gui.menus.actions import installer
from optstudio.gui.window import MainWindow


@installer(20)
def _install(window: MainWindow) -> None:
    workspace, parent = window.workspace, window.commands.menus["Problem"]
    menu = parent.addMenu("&Analyse")

    def choose(id: str) -> None:
        workspace.set_view(analysis=id, selected=None)
        window.below.open("analysis")

    def fill() -> None:
        menu.clear()
        for analysis in analyses_for(workspace.problem) if workspace.problem else ():
            menu.addAction(analysis.title, partial(choose, analysis.id))
        menu.setEnabled(not menu.isEmpty())

    parent.aboutToShow.connect(fill)
