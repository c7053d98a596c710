"""The `transport`, `assignment` and `game` dialects: a table, and lists along its sides."""

from dataclasses import dataclass, field
from typing import Any

from optstudio.language.dialects import Settings
from optstudio.language.networks.scanner import UNLIMITED, Line, lines
from optstudio.model.errors import InputError, Span
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.tables import Game, TableProblem, Transport
from optstudio.model.numbers import plural

CLOSED = ("-", "–", "—", "x", "m", *UNLIMITED)
_LISTS = {
    **dict.fromkeys(("supply", "supplies"), "supply"),
    **dict.fromkeys(("demand", "demands"), "demand"),
    **{word: word for word in ("rows", "columns")},
}
_HEADINGS = ("costs", "cost", "profits", "profit", "payoffs", "payoff")


@dataclass
class _Table:
    kind: str
    heading: Span
    maximize: bool = False
    entries: list[list[Any]] = field(default_factory=list)
    row_spans: list[Span] = field(default_factory=list)
    lists: dict[str, list[Any]] = field(default_factory=dict)
    list_spans: dict[str, Span] = field(default_factory=dict)

    def read(self, line: Line) -> None:
        if word := line.keyword(*_LISTS):
            self._list(line, _LISTS[word])
        elif word := line.keyword(*_HEADINGS):
            if self.entries:
                raise InputError(f"there is one table, and '{word}' stands above it", line.last)
            if self.kind == "game" and word.startswith("cost"):
                raise InputError("a game's table holds the row player's payoffs", line.last)
            self.maximize = not word.startswith("cost")
            line.symbol(":")
            if not line.is_done:
                raise line.expected("the table's first row on a new line")
        else:
            self._row(line)

    def _row(self, line: Line) -> None:
        row = []
        while not line.is_done:
            row.append(line.number_unless(() if self.kind == "game" else CLOSED))
            line.symbol(",")
        if self.entries and len(row) != len(self.entries[0]):
            found = plural(len(row), "entry", "entries")
            raise InputError(
                f"this row has {found}, and the first {len(self.entries[0])}", line.span
            )
        self.entries.append(row)
        self.row_spans.append(line.span)

    def _list(self, line: Line, word: str) -> None:
        if word in self.lists:
            raise InputError(f"'{word}' is given twice: join the two lines", line.last)
        if word in ("supply", "demand") and self.kind != "transport":
            raise InputError(f"'{word}' belongs to a 'transport' problem", line.last)
        line.symbol(":", "=")
        items: list[Any] = []
        while not line.is_done:
            items.append(line.name("a name") if word in ("rows", "columns") else _amount(line))
            line.symbol(",")
        self.lists[word], self.list_spans[word] = items, line.span

    def side(self, word: str, count: int, default: list[Any] | None) -> list[Any]:
        items = self.lists.get(word, default)
        along = "row" if word in ("supply", "rows") else "column"
        if items is None:
            message = f"add a line '{word}' with a number for each {along}"
            raise InputError(message, self.heading)
        if len(items) != count:
            found = plural(len(items), "entry", "entries")
            message = f"'{word}' has {found}, but the table has {plural(count, along)}"
            raise InputError(message, self.list_spans[word])
        return items

    def names(self, word: str, count: int, letter: str) -> tuple[str, ...]:
        names = self.side(word, count, [f"{letter}{k + 1}" for k in range(count)])
        if len(set(names)) < count:
            raise InputError(f"two {word} have the same name", self.list_spans[word])
        return tuple(names)


def _amount(line: Line) -> Exact:
    amount = line.number()
    if amount < 0:
        raise InputError("a supply or demand cannot be negative", line.last)
    return amount


def parse_table(text: str, settings: Settings) -> TableProblem:
    first, *rest = lines(text)
    kind = first.keyword("transport", "transportation", "assignment", "game")
    if kind is None:
        raise first.expected("'transport', 'assignment' or 'game'")
    first.symbol(":")
    first.finish()
    table = _Table(kind.removesuffix("ation"), first.span)
    for line in rest:
        table.read(line)
    if not table.entries:
        raise InputError("the table is missing: add its rows, one a line", first.span)
    m, n = len(table.entries), len(table.entries[0])
    letters = "SD" if table.kind == "transport" else "RC"
    shared: dict[str, Any] = {
        "text": text,
        "entries": table.entries,
        "row_names": table.names("rows", m, letters[0]),
        "column_names": table.names("columns", n, letters[1]),
        "row_spans": table.row_spans,
        "list_spans": table.list_spans,
    }
    if kind == "game":
        rows = [f"row[{i + 1}]" for i in range(m)]
        return Game(**shared, variables=(*rows, *(f"column[{j + 1}]" for j in range(n))))
    is_assignment = kind == "assignment"
    return Transport(
        **shared,
        variables=tuple(f"x[{i + 1},{j + 1}]" for i in range(m) for j in range(n)),
        maximize=table.maximize,
        supplies=table.side("supply", m, [1] * m if is_assignment else None),
        demands=table.side("demand", n, [1] * n if is_assignment else None),
        is_assignment=is_assignment,
    )
