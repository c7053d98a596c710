"""Export from the command line, through a workspace that has no window."""

from pathlib import Path

from PySide6.QtCore import QEventLoop

from optstudio.formats.session import Session
from optstudio.gui.app import application, collect_only_here
from optstudio.gui.export.targets import TARGETS, Order
from optstudio.gui.state.jobs import cancel_all_jobs
from optstudio.gui.state.reading import Reading
from optstudio.gui.state.workspace import Workspace
from optstudio.model.errors import InputError
from optstudio.model.numbers import show_list
from optstudio.model.problem import Problem
from optstudio.running.auto import plan


def export_file(
    path: Path, session: Session, problem: Problem, time_limit: float | None, picture: bool
) -> None:
    offered = [target for target in TARGETS if target.group == "Picture" or not picture]
    target = next((t for t in offered if t.extension == path.suffix.lower()), None)
    if target is None:
        known = show_list(dict.fromkeys(t.extension for t in offered), 20)
        raise InputError(
            f"cannot export as '{path.suffix}': the formats are {known}", file=str(path)
        )
    if target.group != "Problem" or session.setup.options:
        plan(problem, session.setup.method, session.setup.options)
    app = application(offscreen=True)
    collect_only_here(app)
    workspace = Workspace()
    workspace.time_limit = time_limit
    try:
        workspace.load(session, Reading(problem))
        if target.group != "Problem":
            if workspace.run is None:
                workspace.start()
            while workspace.is_busy:
                app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        target.write(Order(workspace, path))
    finally:
        cancel_all_jobs()
