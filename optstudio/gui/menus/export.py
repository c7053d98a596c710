"""Export to files, and copy the step's table or the picture."""

from collections.abc import Callable
from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from optstudio.display.detail import Table
from optstudio.formats.report.latex import latex_table
from optstudio.formats.spreadsheets import spreadsheet_text
from optstudio.gui.dialogs.messages import complain
from optstudio.gui.export.pictures import Shot, problem_shot
from optstudio.gui.export.targets import TARGETS, Order, Target
from optstudio.gui.menus.actions import installer
from optstudio.gui.paint.fields import Fields
from optstudio.gui.widgets.canvas import Canvas
from optstudio.gui.widgets.plane_canvas import PlaneCanvas
from optstudio.gui.window import MainWindow
from optstudio.model.errors import InputError


@installer(20)
def _install(window: MainWindow) -> None:
    actions, workspace = window.commands, window.workspace
    actions.menus["Export"] = actions.menus["File"].addMenu("&Export")
    for group, targets in groupby(TARGETS, key=lambda target: target.group):
        for target in targets:
            actions.add(
                "Export",
                f"export {group.lower()} {target.extension}",
                f"{group} as {target.label}…",
                partial(_export, window, target),
                ["Ctrl+E"] * (target is TARGETS[0]),
                enabled=partial(_is_ready, window, target),
            )
        actions.separate("Export")

    def copy_table(write: Callable[[Table], str]) -> None:
        table = workspace.cursor.detail.tables[0]
        as_dictionary = table.dictionary if workspace.view.get("dictionary") else None
        QApplication.clipboard().setText(write(as_dictionary() if as_dictionary else table))
        workspace.said.emit("The step's table is on the clipboard.")

    def has_table() -> bool:
        return bool(workspace.cursor.detail.tables)

    def as_latex(table: Table) -> str:
        return latex_table(table, fractions=not workspace.view.get("decimals"))

    def copy_picture() -> None:
        QApplication.clipboard().setImage((_shown(window) or problem_shot(workspace)).image())

    actions.separate("Edit")
    actions.add(
        "Edit",
        "copy latex",
        "Copy the Table as &LaTeX",
        partial(copy_table, as_latex),
        enabled=has_table,
    )
    actions.add(
        "Edit",
        "copy cells",
        "Copy the Table for a &Spreadsheet",
        partial(copy_table, spreadsheet_text),
        enabled=has_table,
    )
    actions.add(
        "Edit",
        "copy picture",
        "Copy the P&icture",
        copy_picture,
        enabled=lambda: workspace.scene.has_picture,
    )


def _is_ready(window: MainWindow, target: Target) -> bool:
    workspace = window.workspace
    has_problem = workspace.problem is not None and workspace.is_current
    return has_problem and (workspace.result is not None or not target.needs_result)


def _shown(window: MainWindow) -> Shot | None:
    """The picture as the window has it now."""
    pane = window.pictures.current_pane
    canvas = pane.findChild(Canvas) if pane else None
    if isinstance(canvas, PlaneCanvas):
        return problem_shot(window.workspace, box=canvas.box)
    return Shot(canvas.size(), canvas.viewport, canvas.figure, Fields()) if canvas else None


def _export(window: MainWindow, target: Target) -> None:
    kind = (f"{target.group} (*{target.extension})", target.extension)
    if (path := window.files.ask_for_target("Export", [kind])) is None:
        return
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        target.write(Order(window.workspace, path, _shown(window)))
    except InputError as error:
        complain(window, f"{path.name} was not written.", f"{error.message.capitalize()}.")
    else:
        window.workspace.said.emit(f"Exported {path.name}.")
    finally:
        QApplication.restoreOverrideCursor()
