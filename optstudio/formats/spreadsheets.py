"""Tables as text for a spreadsheet: CSV for a file, tabs for the clipboard."""

import csv
import io
import math

from optstudio.display.detail import Cell, Table, Term, cell_text
from optstudio.model.numbers import literal
from optstudio.running.result import plain


def spreadsheet_cell(cell: Cell) -> str:
    """Numbers are decimals, since 1/2 would become a date; a name never becomes a formula."""
    if isinstance(cell, Term):
        cell = cell_text(cell)
    if isinstance(cell, str):
        is_inert = not cell or cell[0].isalpha() or cell == "–"
        return cell if is_inert else f"'{cell}"
    number = plain(cell)
    if number is None:
        return "" if cell is None or math.isnan(cell) else "inf" if cell > 0 else "'-inf"
    return str(number) if isinstance(number, int) else literal(number)


def spreadsheet_text(table: Table, delimiter: str = "\t") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    corner = [""] * bool(table.row_labels)
    writer.writerow(map(spreadsheet_cell, [*corner, *table.columns]))
    for i, row in enumerate(table.rows):
        writer.writerow(map(spreadsheet_cell, [*table.row_labels[i : i + 1], *row]))
    return text.getvalue()
