"""Results and steps as plain text."""

from collections.abc import Iterator, Mapping

from optstudio.display.detail import Detail, Table, cell_text
from optstudio.model.numbers import Number, plural, show
from optstudio.running.result import Result

_MOST_LINES = 40


def result_lines(file: str, result: Result) -> Iterator[str]:
    verdict = result.verdict
    work = f"{result.method}, {plural(result.iterations, 'iteration')}, {result.seconds:.3f} s"
    yield f"{file}: {result.status} ({work})"
    yield f"  {result.message}"
    if verdict.objective is not None:
        yield f"  objective = {show(verdict.objective, 10)}"
    if verdict.x is not None:
        yield from _values(dict(zip(result.problem.variables, verdict.x, strict=True)), "")
    yield from _values(verdict.duals, "dual of ")


def _values(values: Mapping[str, Number], prefix: str) -> Iterator[str]:
    shown = list(values.items())
    if len(shown) > _MOST_LINES:
        shown = [pair for pair in shown if pair[1]][:_MOST_LINES]
    for name, value in shown:
        yield f"  {prefix}{name} = {show(value, 10)}"
    if len(shown) < len(values):
        yield f"  … and {len(values) - len(shown):,} more; --json gives all"


def step_lines(number: int, detail: Detail) -> Iterator[str]:
    yield f"Step {number}. {detail.text}"
    for table in detail.tables:
        yield from _table_lines(table)
    yield ""


def _table_lines(table: Table) -> Iterator[str]:
    grid = [["", *table.columns]]
    for i, row in enumerate(table.rows):
        cells = [
            f"[{cell_text(cell)}]" if table.highlights.get((i, j)) == "focus" else cell_text(cell)
            for j, cell in enumerate(row)
        ]
        grid.append([table.row_labels[i] if table.row_labels else "", *cells])
    widths = [max(map(len, column)) for column in zip(*grid, strict=False)]
    for line in grid:
        yield "  " + "  ".join(t.rjust(w) for t, w in zip(line, widths, strict=False)).rstrip()
