"""A large model: its sparsity pattern, beside a searchable table of its variables and rows."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy

from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.jobs import Job
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, holder, label, row, splitter
from optstudio.gui.widgets.panel import PANES, Pane
from optstudio.gui.widgets.pattern_canvas import PatternCanvas
from optstudio.gui.widgets.table import TableView
from optstudio.model.program import Program
from optstudio.scenes.model.listing import GROUPS, Listing, latest_point
from optstudio.scenes.model.outline import outline_of


@PANES.add
class ModelPane(Pane):
    id = "model"
    area = "picture"
    order = 25
    watches = ~(Aspect.TEXT | Aspect.METHOD | Aspect.PINS | Aspect.TOOL)

    @classmethod
    def title(cls, workspace: Workspace) -> str | None:
        problem = workspace.problem
        if not isinstance(problem, Program):
            return None
        return "Model" if not workspace.scene.has_picture or not problem.text else None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.canvas, self.table = PatternCanvas(), TableView()
        self.search = QLineEdit(placeholderText="Find a name; * is a wildcard")
        self.search.setClearButtonEnabled(True)
        self.search.setAccessibleName("Find a variable or row")
        self.group = QComboBox()
        self.group.addItems(GROUPS)
        self.group.setAccessibleName("What to list")
        self.summary, self.count = label(tone="dim", wrap=True), label(tone="dim")
        self.formula = label(wrap=True)
        self.formula.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.count.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._job: Job | None = None
        self._listing: Listing | None = None
        self._items: list[int] = []
        self._chosen: int | None = None
        self._moment = ""

        self.search.textChanged.connect(self._list)
        self.group.currentIndexChanged.connect(self._list)
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.canvas.picked.connect(self._reveal)
        self.canvas.hinted.connect(workspace.hinted)
        parts = splitter(
            Qt.Orientation.Horizontal,
            (holder(column(self.summary, self.canvas, margin=6)), 370, 1),
            (
                holder(column(row(self.search, self.group), self.table, self.count, margin=6)),
                420,
                1,
            ),
        )
        self.setLayout(column(parts, row(self.formula, margin=6), gap=0))

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def refresh(self, changed: Aspect) -> None:
        self.canvas.dimmed = self.workspace.error is not None
        if Aspect.PROBLEM in changed:
            self._read()
        elif changed & (Aspect.RUN | Aspect.CURSOR):
            self._evaluate()
        elif changed & Aspect.FRAME:
            self.canvas.show_whole()
        self._light()

    def _read(self) -> None:
        problem, shown = self.workspace.problem, self.canvas.outline
        if self._job is not None:
            self._job.cancel()
            self._job = None
        if shown is not None and shown.program is problem:
            self._evaluate()
        elif isinstance(problem, Program):
            self.summary.setText("Reading the matrix…")
            self._job = Job(partial(outline_of, problem), self._arrived)
            self._job.await_briefly(0.03)

    def _arrived(self, job: Job) -> None:
        before, outline = self.canvas.outline, job.result()
        self._job, self.canvas.outline = None, outline
        if before is None or before.names != outline.names:
            self._chosen = None
            self.canvas.show_whole()
        self.summary.setText(outline.summary)
        self._evaluate()
        self._light()

    def _evaluate(self) -> None:
        """The values follow the timeline, and at its end they are the answer's."""
        outline, cursor, result = self.canvas.outline, self.workspace.cursor, self.workspace.result
        if outline is None or outline.program is not self.workspace.problem:
            return
        x, verdict, self._moment = None, None, "run to see values"
        if result is not None and cursor.is_at_end:
            x, verdict = result.verdict.x, result.verdict
            self._moment = "no point" if x is None else "values of the result"
        elif cursor.trace is not None and cursor.place is not None:
            self._moment = "this step has no point"
            if found := latest_point(cursor.trace, cursor.place):
                x, self._moment = found[0], f"values at iteration {found[1]:,}"
        self._listing = Listing(outline, x, verdict)
        self.canvas.clashing = self._listing.clashing
        self._list()

    def _list(self) -> None:
        if self._listing is None:
            return
        self._items = self._listing.items(self.group.currentText(), self.search.text())
        self.table.show_table(self._listing.table(self._items))
        total = len(self._listing.outline.names)
        self.count.setText(f"{len(self._items):,} of {total:,} · {self._moment}")
        if self._chosen not in self._items:
            self.table.selectionModel().clear()
        elif (place := self._items.index(self._chosen)) != self.table.currentIndex().row():
            self.table.selectRow(place)

    def _row_chosen(self, current: QModelIndex) -> None:
        if 0 <= current.row() < len(self._items) and self._items[current.row()] != self._chosen:
            self._chosen = self._items[current.row()]
            self._light()

    def _reveal(self, item: int) -> None:
        if item not in self._items:
            self.search.clear()
            self.group.setCurrentIndex(0)
        self.table.selectRow(self._items.index(item))

    def _light(self) -> None:
        """What was chosen here, and what is lit from elsewhere."""
        if (outline := self.canvas.outline) is None:
            return
        lit = [outline.item_of[key] for key in self.workspace.lit if key in outline.item_of]
        chosen = [] if self._chosen is None else [self._chosen]
        newest = next((item for item in (*chosen, *lit) if item not in self.canvas.chosen), None)
        self.canvas.chosen = [*chosen, *lit]
        if not self.canvas.chosen:
            self.formula.setText("Choose a variable or a row to see its entries.")
        else:
            self.formula.setText(outline.describe((chosen or lit)[0] if newest is None else newest))
        self.canvas.update()
