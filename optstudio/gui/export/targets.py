"""Everything that can be exported, for the menu and the command line alike."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from optstudio.formats.files import write_atomically
from optstudio.formats.models import MODEL_WRITERS, model_text
from optstudio.formats.session import EXTENSION, session_bytes
from optstudio.formats.spreadsheets import spreadsheet_text
from optstudio.frozen import frozen
from optstudio.gui.export import pictures
from optstudio.gui.export.reports import Report, cursor_kept
from optstudio.gui.state.workspace import Workspace
from optstudio.model.errors import InputError
from optstudio.running.tabulation import iteration_table

_MOST_FRAMES = 60
_MOST_VARIABLES_IN_CSV = 1000


@frozen(eq=False)
class Order:
    workspace: Workspace
    path: Path
    shot: pictures.Shot | None = None  # what the window shows, where that is not the plane

    def picture(self, size: QSize = pictures.FULL_SIZE) -> pictures.Shot:
        if self.shot is None and not self.workspace.scene.has_picture:
            raise InputError("this problem is too large to have a picture")
        return self.shot or pictures.problem_shot(self.workspace, size)


@frozen
class Target:
    group: Literal["Worked solution", "Picture", "Run", "Problem"]
    label: str
    extension: str
    make: Callable[[Order], bytes | dict[Path, bytes]]

    @property
    def needs_result(self) -> bool:
        return self.group in ("Worked solution", "Run")

    def write(self, order: Order) -> None:
        """Raises InputError, and then no file is left half written."""
        if self.needs_result and order.workspace.result is None:
            raise InputError("there is no finished run to export: press Run first")
        made = self.make(order)
        for path, data in made.items() if isinstance(made, dict) else [(order.path, made)]:
            try:
                if path != order.path:
                    path.parent.mkdir(exist_ok=True)
                write_atomically(path, data)
            except OSError as error:
                raise InputError(
                    f"cannot write the file: {error.strerror}", file=str(path)
                ) from None


def _frames(order: Order) -> Iterator[QImage]:
    cursor, shot = order.workspace.cursor, order.picture(QSize(720, 500))
    with cursor_kept(order.workspace):
        count = max(len(cursor.places), 1)
        # A long run's early steps are the ones that move.
        positions = np.unique(np.geomspace(1, count, _MOST_FRAMES).round().astype(int)) - 1
        for position in range(count) if count <= _MOST_FRAMES else positions.tolist():
            cursor.go_to(position)
            yield shot.image(1)


def _iterations(order: Order) -> bytes:
    run = order.workspace.run
    assert run is not None
    table = iteration_table(run.trace, run.problem.variables[:_MOST_VARIABLES_IN_CSV])
    # Without the mark, Excel reads UTF-8 as the local code page.
    return spreadsheet_text(table, ",").encode("utf-8-sig")


def _model(order: Order) -> bytes:
    workspace = order.workspace
    assert workspace.problem is not None
    return model_text(workspace.document, workspace.problem, order.path.suffix.lower()).encode()


TARGETS = (
    Target("Worked solution", "PDF", ".pdf", lambda o: Report(o.workspace, o.path).pdf()),
    Target("Worked solution", "HTML", ".html", lambda o: Report(o.workspace, o.path).html()),
    Target("Worked solution", "LaTeX", ".tex", lambda o: Report(o.workspace, o.path).latex()),
    Target("Picture", "PNG", ".png", lambda order: pictures.png(order.picture())),
    Target("Picture", "SVG", ".svg", lambda order: pictures.svg(order.picture())),
    Target("Picture", "PDF", ".pdf", lambda order: pictures.pdf(order.picture())),
    Target("Run", "an Animated GIF", ".gif", lambda order: pictures.gif(_frames(order))),
    Target("Run", "CSV", ".csv", _iterations),
    *(Target("Problem", extension, extension, _model) for extension in MODEL_WRITERS),
    Target("Problem", "a Session", EXTENSION, lambda o: session_bytes(o.workspace.session())),
)
