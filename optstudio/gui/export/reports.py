"""The worked solution, with its illustrations drawn."""

import base64
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage

from optstudio.formats.report.content import Block, Illustration, worked_solution
from optstudio.formats.report.html import html_page, html_pieces
from optstudio.formats.report.latex import latex_document
from optstudio.gui.export.pages import print_pages
from optstudio.gui.export.pictures import Shot, chart_shot, pdf, png, problem_shot, written
from optstudio.gui.state.workspace import Workspace

_LARGE, _SMALL, _CHART = QSize(640, 420), QSize(460, 300), QSize(440, 200)


@contextmanager
def cursor_kept(workspace: Workspace) -> Iterator[None]:
    cursor = workspace.cursor
    number, inner = cursor.number, cursor.shows_inner
    cursor.shows_inner = False
    try:
        yield
    finally:
        cursor.shows_inner = inner
        cursor.go_to_number(number)


class Report:
    def __init__(self, workspace: Workspace, path: Path) -> None:
        assert workspace.run is not None and workspace.result is not None
        self._workspace = workspace
        self._path = path
        self._fractions = not workspace.view.get("decimals")
        self._blocks: list[Block] = worked_solution(
            f"Worked solution: {path.stem}",
            workspace.document,
            workspace.run.trace,
            workspace.result,
            has_picture=workspace.scene.has_picture,
            dictionary=bool(workspace.view.get("dictionary")),
        )

    def _shot(self, illustration: Illustration) -> Shot:
        if illustration.chart is not None:
            return chart_shot(illustration.chart, _CHART)
        cursor, position = self._workspace.cursor, illustration.position
        cursor.go_to(len(cursor.places) if position is None else position)
        return problem_shot(self._workspace, _SMALL if illustration.is_small else _LARGE)

    def html(self) -> bytes:
        def embedded(illustration: Illustration) -> str:
            return (
                "data:image/png;base64," + base64.b64encode(png(self._shot(illustration))).decode()
            )

        with cursor_kept(self._workspace):
            return html_page(self._blocks, embedded, self._fractions).encode(errors="replace")

    def latex(self) -> dict[Path, bytes]:
        """The document, last, and its figures in a folder beside it."""
        folder = re.sub(r"[^A-Za-z0-9-]+", "-", self._path.stem) + "-figures"
        files: dict[Path, bytes] = {}

        def beside(illustration: Illustration) -> str:
            name = f"{folder}/{len(files) + 1}.pdf"
            files[self._path.parent / name] = pdf(self._shot(illustration))
            return name

        with cursor_kept(self._workspace):
            text = latex_document(self._blocks, beside, self._fractions)
        return {**files, self._path: text.encode()}

    def pdf(self) -> bytes:
        images: dict[str, QImage] = {}

        def resource(illustration: Illustration) -> str:
            name = f"figure-{len(images)}"
            images[name] = self._shot(illustration).image(3)
            return name

        with cursor_kept(self._workspace):
            pieces = html_pieces(self._blocks, resource, self._fractions)
        return written(lambda buffer: print_pages(buffer, self._path.stem, pieces, images))
