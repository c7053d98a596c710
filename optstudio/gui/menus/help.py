"""Help."""

from functools import cache, partial

from PySide6.QtWidgets import QMessageBox

import optstudio
from optstudio.gui.dialogs.help import LANGUAGE, HelpDialog
from optstudio.gui.menus.actions import installer
from optstudio.gui.window import MainWindow

_ABOUT = (
    "Type or draw an optimization problem, pick a method, and watch it work. Every answer is "
    "checked before it is shown."
)


@installer(90)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace
    dialog = cache(lambda: HelpDialog(window))

    def show(page: str) -> None:
        attempts = [workspace.run.trace.attempt] if workspace.run else workspace.attempts
        dialog().show_page(page, attempts[0].method if attempts else None)

    def show_what_fits() -> None:
        show(LANGUAGE if workspace.error else "")

    def about() -> None:
        QMessageBox.about(window, "About", f"OptStudio {optstudio.__version__}\n\n{_ABOUT}")

    actions.add("Help", "help", "This &Method", show_what_fits, ["F1"])
    actions.add("Help", "language", "The &Language", partial(show, LANGUAGE), ["Shift+F1"])
    actions.add("Help", "tour", "A &Tour, and the Keys", partial(show, "tour.md"))
    actions.separate("Help")
    actions.add("Help", "about", "&About", about)
