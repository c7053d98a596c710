"""Write the picture to a file, with or without a window."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QEventLoop, QIODevice, QSize
from PySide6.QtGui import QImage, QPainter

from optstudio.display.viewport import fit
from optstudio.formats.files import write_atomically
from optstudio.formats.session import Session
from optstudio.gui.paint.fields import Fields
from optstudio.gui.paint.picture import paint_figure, plot_area
from optstudio.gui.state.figures import Figures
from optstudio.gui.state.jobs import cancel_all_jobs
from optstudio.gui.state.reading import Reading
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import LIGHT
from optstudio.gui.widgets.canvas import is_usable
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.running.auto import plan
from optstudio.running.driver import Control

_SIZE = QSize(800, 600)
_SCALE = 2


def save_picture(path: Path, workspace: Workspace) -> None:
    scene, figures = workspace.scene, Figures(workspace)
    if not scene.has_picture:
        raise InputError("this problem is too large to have a picture")
    saved = workspace.view.get("box")
    box = tuple(saved) if saved and is_usable(saved) else figures.frame()
    area = plot_area(_SIZE, scene.shows_axes)
    viewport = fit(box, area.width(), area.height(), scene.equal_scales(box))
    image = QImage(_SIZE * _SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SCALE)
    with QPainter(image) as painter:
        paint_figure(painter, _SIZE, viewport, figures.figure(viewport), LIGHT, Fields())
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload, unused-ignore]
    try:
        write_atomically(path, bytes(buffer.data().data()))
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", file=str(path)) from None


def export_file(path: Path, session: Session, problem: Problem, control: Control) -> None:
    """For the command line: solve in a workspace that has no window, then write."""
    from optstudio.gui.app import application

    if path.suffix.lower() != ".png":
        raise InputError(f"cannot export '{path.suffix}': the format must be .png", file=str(path))
    plan(problem, session.setup.method, session.setup.options)
    app = application(offscreen=True)
    workspace = Workspace()
    workspace.time_limit = control.time_limit
    workspace.load(session, Reading(problem))
    if workspace.run is None:
        workspace.start()
    while workspace.is_busy:
        app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    try:
        save_picture(path, workspace)
    finally:
        cancel_all_jobs()
