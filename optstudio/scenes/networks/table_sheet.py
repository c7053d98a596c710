"""A transport, assignment or payoff table as a sheet, whose edits rewrite the text's rows."""

from collections.abc import Callable, Sequence
from functools import partial

from optstudio.display.detail import Cell, Table
from optstudio.display.network import LazyRows
from optstudio.language.editing import indent_at, replace_spans
from optstudio.language.networks.scanner import lines, read_exact
from optstudio.language.networks.table_parser import CLOSED
from optstudio.language.networks.writing import aligned_rows, write_name, write_number
from optstudio.model.errors import Span
from optstudio.model.networks.tables import Game, Transport
from optstudio.scenes.networks.cells import cell_entry
from optstudio.scenes.networks.graph_edits import checked, fresh_names, without_lines
from optstudio.scenes.scene import Change, Sheet

Block = Sequence[Sequence[str]]


class TableDraft:
    """The table's entries and side lists as texts, to be changed and written back."""

    def __init__(self, problem: Transport | Game) -> None:
        self._problem = problem
        self.cells = [[write_number(entry) for entry in row] for row in problem.entries]
        self.spans: list[Span | None] = list(problem.row_spans)
        names = {"rows": problem.row_names, "columns": problem.column_names}
        self.lists = {w: list(map(write_name, names[w])) for w in names if w in problem.list_spans}
        if isinstance(problem, Transport) and not problem.is_assignment:
            self.lists["supply"] = list(map(write_number, problem.supplies))
            self.lists["demand"] = list(map(write_number, problem.demands))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.cells), len(self.cells[0])

    def _extend(self, amounts: str, names: str) -> None:
        if amounts in self.lists:
            self.lists[amounts].append("0")
        if names in self.lists:
            self.lists[names].append(next(fresh_names(self.lists[names])))

    def add_row(self, *at: int) -> None:
        self.cells.append(["0"] * self.shape[1])
        self.spans.append(None)
        self._extend("supply", "rows")

    def add_column(self, *at: int) -> None:
        self.cells = [[*row, "0"] for row in self.cells]
        self._extend("demand", "columns")

    def remove_row(self, row: int, column: int) -> None:
        """The last one, if the current cell is in none."""
        sides = [self.lists[word] for word in ("supply", "rows") if word in self.lists]
        _remove([self.cells, self.spans, *sides], row)

    def remove_column(self, row: int, column: int) -> None:
        sides = [self.lists[word] for word in ("demand", "columns") if word in self.lists]
        _remove([*self.cells, *sides], column)

    def resize(self, m: int, n: int) -> None:
        while self.shape[0] != m:
            (self.add_row if self.shape[0] < m else self.remove_row)(-1, -1)
        while self.shape[1] != n:
            (self.add_column if self.shape[1] < n else self.remove_column)(-1, -1)

    def paste(self, top: int, left: int, block: Block) -> None:
        """The table grows to take the block. One with names or margins of its own replaces it."""
        has_margins, is_whole = "supply" in self.lists, False
        if (top, left) == (0, 0) and len(block) > 1:
            block, names = _without_names(block)
            width = max(map(len, block))
            has_corner = len(block[-1]) == width and bool(block[-1][-1].strip())
            brings_margins = has_margins and width > 1 < len(block) and not has_corner
            if is_whole := bool(names) or brings_margins:
                brings_margins |= has_margins and names.get("rows", [""])[-1].lower() == "demand"
                self.resize(len(block) - brings_margins, width - brings_margins)
                sizes = dict(zip(("rows", "columns"), self.shape, strict=True))
                self.lists |= {
                    w: list(map(write_name, found[: sizes[w]])) for w, found in names.items()
                }
        (m, n), bottom, right = self.shape, top + len(block), left + max(map(len, block))
        if not is_whole and (bottom > m + has_margins or right > n + has_margins):
            self.resize(m if top == m else max(m, bottom), n if left == n else max(n, right))
        m, n = self.shape
        for i, row in enumerate(block, top):
            for j, entry in enumerate(map(cell_entry, row), left):
                if i < m and j < n:
                    self.cells[i][j] = entry or ("0" if isinstance(self._problem, Game) else "-")
                elif has_margins and (i < m or j < n):
                    self.lists["supply" if i < m else "demand"][i if i < m else j] = entry or "0"

    def change(self) -> Change:
        problem, text = self._problem, self._problem.text
        kept = [span for span in self.spans if span is not None]
        rows = [f"  {row}" for row in aligned_rows(self.cells)]
        edits = without_lines(text, set(problem.row_spans) - set(kept))
        edits += [
            (Span(span.start - len(indent_at(text, span)), span.end), row)
            for span, row in zip(kept, rows, strict=False)
        ]
        stated = {word: " ".join([word, *items]) for word, items in self.lists.items()}
        edits += [(span, stated.pop(word)) for word, span in problem.list_spans.items()]
        for after, added in (
            (kept[-1], rows[len(kept) :]),
            (next(lines(text)).span, stated.values()),
        ):
            end = (text + "\n").index("\n", after.end)
            edits.append((Span(end, end), "".join(f"\n{line}" for line in added)))
        return checked(replace_spans(text, edits))


def _remove(
    lists: Sequence[list[str] | list[Span | None] | list[list[str]]], position: int
) -> None:
    count = len(lists[0])
    for items in lists if count > 1 else ():
        del items[position if position < count else -1]


def _is_name(text: str) -> bool:
    entry = cell_entry(text)
    try:
        read_exact(entry)
    except ValueError:
        return entry.lower() not in CLOSED and any(letter.isalpha() for letter in entry)
    return False


def _without_names(block: Block) -> tuple[Block, dict[str, list[str]]]:
    """Take off a first row and a first column of words."""
    names, heading = {}, None
    if any(map(_is_name, block[0][1:])) or (len(block[0]) == 1 and _is_name(block[0][0])):
        heading, block = block[0], block[1:]
    if all(len(row) > 1 for row in block) and sum(_is_name(r[0]) for r in block) > len(block) / 2:
        names["rows"], block = [row[0].strip() for row in block], [row[1:] for row in block]
    if heading is not None:
        names["columns"] = [name.strip() for name in heading[-max(map(len, block)) :]]
    return block, names


def _edited(problem: Transport | Game, edit: Callable[..., None], *arguments: object) -> Change:
    draft = TableDraft(problem)
    edit(draft, *arguments)
    return draft.change()


def table_sheet(problem: Transport | Game) -> Sheet:
    (m, n), title = problem.shape, "Payoffs to the row player"
    margins = None
    if isinstance(problem, Transport):
        title = "Profits" if problem.maximize else "Costs"
        margins = None if problem.is_assignment else (problem.supplies, problem.demands)

    def cells(i: int) -> list[Cell]:
        if margins and i == m:
            return [*margins[1], None]
        entries = ["-" if entry is None else entry for entry in problem.entries[i]]
        return [*entries, *([margins[0][i]] if margins else [])]

    extra = margins is not None
    table = Table(
        title,
        [*problem.column_names, *["supply"] * extra],
        LazyRows(range(m + extra), cells),
        [*problem.row_names, *["demand"] * extra],
        rules_below=(m - 1,) * extra,
        rules_before=(n,) * extra,
    )
    actions: dict[str, Callable[..., None]] = {
        "Add row": TableDraft.add_row,
        "Add column": TableDraft.add_column,
        "Remove row": TableDraft.remove_row,
        "Remove column": TableDraft.remove_column,
    }
    return Sheet(
        table,
        partial(_edited, problem, TableDraft.paste),
        [(label, partial(_edited, problem, action)) for label, action in actions.items()],
    )
