"""Write a table as .opt text."""

import re
from collections.abc import Iterator, Sequence

from optstudio.formats.document import IMPORTERS, Importer
from optstudio.formats.tables.grid import Row, read_grid
from optstudio.formats.tables.layout import ROLES, Layout, find_layout, guess
from optstudio.formats.tables.numerals import COMMA, POINT, is_numeral, numeral
from optstudio.formats.tables.words import meaning
from optstudio.language.algebra.data import data_block, with_data
from optstudio.language.dialects import Settings
from optstudio.language.names import plain_names
from optstudio.language.networks.writing import aligned_rows, write_name
from optstudio.model.errors import InputError
from optstudio.model.limits import MAX_MAGNITUDE, checkpoint
from optstudio.model.numbers import TOO_LARGE

_MOST_REMARKS = 8


class UnclearTable(InputError):
    """The table can be read in several ways. `settings` hold the most likely one."""

    def __init__(self, doubt: str, layout: Layout, settings: dict[str, str]) -> None:
        super().__init__(doubt, line=(layout.header or layout.body[0]).line)
        self.layout = layout
        self.settings = settings


def import_table(data: bytes, given: Settings) -> str:
    layout = find_layout(read_grid(data, given.get("sheet")))
    settings, doubt = guess(layout, given)
    if doubt:
        raise UnclearTable(doubt, layout, settings)
    return table_text(layout, settings)


def table_text(layout: Layout, settings: Settings) -> str:
    if settings["decimal"] not in (POINT, COMMA):
        raise InputError(f"decimal must be {POINT} or {COMMA}, not '{settings['decimal']}'")
    writer = _Writer(layout, settings)
    lines = {"sites": writer.sites, "data": writer.data}.get(settings["kind"], writer.matrix)()
    remarks = [f"# {remark[:200]}" for remark in layout.remarks[:_MOST_REMARKS]]
    return "\n".join([*remarks, *lines]) + "\n"


def with_new_data(text: str, columns: Sequence[str], data: bytes) -> str | None:
    """A fit's text with its data replaced, if the table plainly has the same columns."""
    layout = find_layout(read_grid(data))
    settings, doubt = guess(layout, {"kind": "data", "model": ""})
    fits = data_names(layout) == list(columns) or (
        not layout.header and len(layout.numeric) == len(columns)
    )
    if doubt or not fits:
        return None
    return with_data(text, _Writer(layout, settings).data_block(columns))


def data_names(layout: Layout) -> list[str]:
    """What a model calls the table's columns of numbers."""
    count = len(layout.numeric)
    plain = ["x", "y"] if count == 2 else [*(f"x{k}" for k in range(1, count)), "y"]
    headings = [re.sub(r"\s*[(\[].*", "", layout.heading(j)) for j in layout.numeric]
    return plain_names([h or p for h, p in zip(headings, plain[-count:], strict=False)])


def linear_model(layout: Layout) -> str:
    """A model to begin with: the last column as a linear function of the others."""
    *inputs, output = data_names(layout) or ["y"]
    weights = plain_names([output, *inputs, *(f"b{k}" for k in range(len(inputs) + 1))])[
        len(inputs) + 1 :
    ]
    terms = [f"{weight}*{name}" for weight, name in zip(weights[1:], inputs, strict=True)]
    return f"{output} = {' + '.join([weights[0], *terms])}"


class _Writer:
    def __init__(self, layout: Layout, settings: Settings) -> None:
        self._layout = layout
        self._settings = settings

    def _fault(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(
            f"{self._layout.label(column)}: {cause}", line=row.line, column=column + 1
        )

    def _number(self, row: Row, column: int) -> str:
        cell = row[column]
        number = numeral(cell, self._settings["decimal"])
        if number is None:
            if is_numeral(cell):
                cause = (
                    f"'{cell}' does not fit the other numbers' decimal {self._settings['decimal']}"
                )
            else:
                cause = f"'{cell[:40]}' is not a number" if cell else "the number is missing"
            raise self._fault(row, column, cause)
        if "e" in number and abs(float(number)) > MAX_MAGNITUDE:
            raise self._fault(row, column, TOO_LARGE)
        return number

    def _rows(self) -> Iterator[Row]:
        header = self._layout.header
        for row in self._layout.body:
            if row.line & 1023 == 0:
                checkpoint()
            if header is not None and any(map(is_numeral, row.cells[len(header.cells) :])):
                cause = "this row has more cells than the header: is a comma in a cell unquoted?"
                raise InputError(cause, line=row.line, column=len(header.cells) + 1)
            yield row

    def sites(self) -> Iterator[str]:
        name, x, y, weight = (self._layout.column(role, self._settings[role]) for role in ROLES)
        if x is None or y is None or x == y:
            raise InputError("sites need two columns of numbers, one for x and one for y")
        yield from ("locate 1", "objective sum", "distance l2")
        for row in self._rows():
            label = "" if name is None or not row[name] else f"{_site_name(row[name])} "
            line = f"site {label}({self._number(row, x)}, {self._number(row, y)})"
            if weight is not None:
                if float(amount := self._number(row, weight)) < 0:
                    raise self._fault(row, weight, f"a weight cannot be negative, as {amount} is")
                line += f" weight {amount}"
            yield line

    def data(self) -> Iterator[str]:
        yield f"fit {' '.join(self._settings['model'].split())}"
        yield self.data_block(data_names(self._layout)).rstrip("\n")

    def data_block(self, names: Sequence[str]) -> str:
        rows = [[self._number(row, j) for j in self._layout.numeric] for row in self._rows()]
        return data_block(names, rows)

    def matrix(self) -> Iterator[str]:
        layout, kind = self._layout, self._settings["kind"]
        label = self._label_column()
        rows = list(self._rows())
        columns = [j for j in layout.columns if j != label and self._is_matrix_column(j)]
        amounts = []
        if kind == "transport":
            if len(rows) < 2 or len(columns) < 2:
                raise InputError(
                    "a transport table needs a column of supplies and a row of demands"
                )
            by_heading = [j for j in columns if meaning(layout.heading(j)) == "supply"]
            by_label = [
                row for row in rows if label is not None and meaning(row[label]) == "demand"
            ]
            supply, demand = (by_heading or columns)[-1], (by_label or rows)[-1]
            rows.remove(demand)
            columns.remove(supply)
            amounts.append(f"supply {' '.join(self._number(row, supply) for row in rows)}")
            amounts.append(f"demand {' '.join(self._number(demand, j) for j in columns)}")
        yield kind
        sides = {"rows": ["" if label is None else row[label] for row in rows]}
        for side, names in {**sides, "columns": [layout.heading(j) for j in columns]}.items():
            if names and all(names) and len(set(names)) == len(names):
                yield f"{side} {' '.join(write_name(' '.join(name.split())) for name in names)}"
        yield from amounts
        if kind != "game":
            yield "profits" if "profit" in layout.title_meanings else "costs"
        yield from aligned_rows([[self._entry(row, j) for j in columns] for row in rows])

    def _entry(self, row: Row, column: int) -> str:
        """A dash closes a route."""
        is_closed = row[column] in ("-", "–", "—") and self._settings["kind"] != "game"
        return "-" if is_closed else self._number(row, column)

    def _label_column(self) -> int | None:
        """The first column of words, or else one of numbers under an empty corner."""
        layout, first = self._layout, self._layout.columns[0]
        if meaning(layout.body[-1][first]) == "demand":
            return first
        wordy = [
            j for j in layout.columns if not self._is_matrix_column(j) and j not in layout.numeric
        ]
        is_unnamed = (
            layout.header is not None and meaning(layout.heading(first) or "name") == "name"
        )
        return first if is_unnamed else next(iter(wordy), None)

    def _is_matrix_column(self, column: int) -> bool:
        has_numbers = any(is_numeral(row[column]) for row in self._layout.body)
        return has_numbers and meaning(self._layout.heading(column)) != "total"


def _site_name(name: str) -> str:
    if re.fullmatch(r"[^\W\d]\w*", name) and name.lower() != "weight":
        return name
    return '"' + " ".join(name.split()).replace("\\", "\\\\").replace('"', '\\"') + '"'


IMPORTERS.add(
    Importer(
        "Table",
        (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls"),
        import_table,
        ("kind", *ROLES, "decimal", "model", "sheet"),
    )
)
