"""The verdict, the values and the proof."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QProgressBar

from optstudio.display.detail import Table
from optstudio.display.typography import with_minus_signs
from optstudio.gui.state.aspect import Aspect
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.widgets.basics import column, label, restyle, scrolling, tooltip
from optstudio.gui.widgets.detail import Pool
from optstudio.gui.widgets.panel import Panel
from optstudio.gui.widgets.table import TableView
from optstudio.model.numbers import magnitude, plural, show
from optstudio.running.result import Result
from optstudio.running.tabulation import answer_tables

_HEADLINES = {
    "optimal": ("✓ Optimal", "good"),
    "local": ("✓ Local optimum", "good"),
    "stationary": ("Stationary point", "path"),
    "feasible": ("Feasible", "path"),
    "infeasible": ("Infeasible", "bad"),
    "unbounded": ("Unbounded", "bad"),
    "limit": ("Stopped", "path"),
    "failed": ("✗ Failed", "bad"),
}
_TALLEST_TABLE = 240


class ResultPanel(Panel):
    watches = Aspect.RUN | Aspect.PROBLEM | Aspect.VIEW

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.headline = label(wrap=True)
        font = self.headline.font()
        font.setPointSizeF(font.pointSizeF() + 2)
        font.setBold(True)
        self.headline.setFont(font)
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self.progress.setFixedHeight(4)
        self.message, self.proof = label(wrap=True), label(tone="dim", wrap=True)
        self.effort = label(tone="dim", wrap=True)
        tables = column()
        self._pool = Pool(tables, self._new_table)
        self.tables: list[TableView] = []
        parts = (self.headline, self.progress, self.effort, self.message, tables, self.proof, None)
        area = scrolling(column(*parts, margin=8))
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(column(area))

    def _new_table(self) -> TableView:
        view = TableView()
        view.row_chosen.connect(lambda key: self.workspace.light([key]))
        return view

    def refresh(self, changed: Aspect) -> None:
        workspace, run = self.workspace, self.workspace.run
        self.progress.setVisible(run is not None and run.is_running and not run.is_paused)
        self.setEnabled(workspace.error is None)
        if workspace.practice is not None and workspace.practice.question is not None:
            self._show("Your move", "path", "The answer is checked and shown once you reach it.")
        elif workspace.result is not None:
            self._show_result(workspace.result)
        elif run is not None:
            last = run.trace.entries[-1] if run.trace.entries else None
            words = run.trace.attempt.method.name
            if last is not None:
                words += f": {plural(last.iteration, 'iteration')}"
                words += (
                    ""
                    if last.step.objective is None
                    else f", objective {show(last.step.objective)}"
                )
            self._show("Paused" if run.is_paused else "Running…", "dim", words)
        elif workspace.attempts:
            self._show("Ready", "dim", "This problem is large, so it waits for Run.")
        elif workspace.error is not None:
            self._show("No result yet", "dim", "The text has a mistake, which is underlined.")
        elif workspace.refusal:
            self._show("No method applies", "bad", workspace.refusal)
        else:
            self._show(
                "No result yet", "dim", "Type or draw a problem, and it is solved as you go."
            )

    def _show_result(self, result: Result) -> None:
        verdict, (headline, tone) = result.verdict, _HEADLINES[result.status]
        fractions = not self.workspace.view.get("decimals")
        if verdict.objective is not None and result.status != "failed":
            digits = 2 if -1e-9 < verdict.objective < 1e-9 else 7
            headline += f": {show(verdict.objective, digits, fractions=fractions)}"
            headline += "\u00a0≈\u00a00" * bool(0 < magnitude(verdict.objective) < 1e-15)
        assert self.workspace.run is not None
        name = self.workspace.run.trace.attempt.method.name
        effort = f"{name} · {plural(result.iterations, 'iteration')} · {_duration(result.seconds)}"
        self._show(headline, tone, verdict.message, answer_tables(result), verdict.proof, effort)
        checked = [
            f"{key}: {value}"
            for key, value in result.certificate.items()
            if isinstance(value, str | float)
        ]
        self.headline.setToolTip(tooltip("\n".join(checked).replace("_", " ")))

    def _show(
        self,
        headline: str,
        tone: str,
        message: str,
        tables: Sequence[Table] = (),
        proof: str = "",
        effort: str = "",
    ) -> None:
        restyle(self.headline, "tone", tone)
        self.headline.setToolTip("")
        for widget, text in (
            (self.headline, headline),
            (self.message, message),
            (self.proof, proof),
            (self.effort, effort),
        ):
            widget.setText(with_minus_signs(text))
            widget.setVisible(bool(text))
        tables = [table for table in tables if len(table.rows)]
        self.tables = self._pool.take([table.title for table in tables])
        for view, table in zip(self.tables, tables, strict=True):
            view.show_table(table, fractions=not self.workspace.view.get("decimals"))
            spare = 10 * (view.sizeHint().width() - 12 > self.width() - 16)
            # The first column takes the spare width, so that the numbers stay together.
            modes = QHeaderView.ResizeMode
            if table.columns:
                mode = modes.Fixed if spare else modes.Stretch
                view.horizontalHeader().setSectionResizeMode(0, mode)
            view.setFixedHeight(min(view.sizeHint().height() + spare, _TALLEST_TABLE))


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f}\u00a0ms" if seconds < 1 else f"{seconds:.1f}\u00a0s"
