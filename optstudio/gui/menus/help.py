"""Help."""

from PySide6.QtWidgets import QMessageBox

import optstudio
from optstudio.gui.menus.actions import installer
from optstudio.gui.window import MainWindow


@installer(90)
def _install(window: MainWindow) -> None:
    text = (
        f"OptStudio {optstudio.__version__}\n\nType or draw an optimization problem, pick a "
        "method, and watch it work. Every answer is checked before it is shown."
    )
    window.commands.add("Help", "about", "&About", lambda: QMessageBox.about(window, "About", text))
