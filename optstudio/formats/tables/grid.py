"""Read a table's cells as text, whatever separates them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from typing import Any

from optstudio.formats.files import decode
from optstudio.frozen import frozen
from optstudio.model.errors import InputError
from optstudio.model.limits import MAX_CELLS, MAX_FILE_BYTES, checkpoint
from optstudio.model.numbers import show_list

WORKBOOK = "workbook"
_DELIMITERS = ("\t", ";", "|", ",", " ")
_INVISIBLE = " \t\u00a0\u202f\u200b\u200e\u200f\ufeff"
_SAMPLE_LINES = 60


@frozen
class Row:
    line: int
    cells: list[str]  # trimmed, and without empty ones at the end

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@frozen
class Grid:
    """The rows that are not empty. `delimiter` is WORKBOOK for a spreadsheet's own file."""

    rows: list[Row]
    delimiter: str


def read_grid(data: bytes, sheet: str | None = None) -> Grid:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a protected Excel file: save it as .xlsx or .csv")
    grid = _workbook(data, sheet) if data.startswith(b"PK\3\4") else split_text(decode(data))
    if not grid.rows:
        raise InputError("the table is empty", line=1)
    return grid


def _row(line: int, cells: list[str]) -> Row | None:
    cells = [unicodedata.normalize("NFC", cell.strip(_INVISIBLE)) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells) if cells else None


def split_text(text: str) -> Grid:
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=([^"\w])"?', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter([line for line in lines[:1000] if line.strip()][:_SAMPLE_LINES])
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows, first = [], 1
    try:
        for cells in reader:
            if row := _row(first, cells):
                rows.append(row)
            first = reader.line_num + 1
            if first & 1023 == 0:
                checkpoint()
    except csv.Error as error:
        cause = (
            "a cell is too long" if "limit" in str(error) else "its quotation marks do not match"
        )
        raise InputError(f"this row cannot be split into cells: {cause}", line=first) from None
    return Grid(rows, delimiter)


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the most lines into equally many cells. Decimal commas lose a tie."""
    unquoted = [re.sub(r'"[^"]*"', "q", line) for line in lines]

    def agreement(delimiter: str) -> float:
        counts = Counter(
            len(line.split()) - 1 if delimiter == " " else line.count(delimiter)
            for line in unquoted
        )
        cut = sum(lines for count, lines in counts.items() if count)
        same = max((lines for count, lines in counts.items() if count), default=0)
        is_rare_in_cells = delimiter in "\t;|"
        return (
            1.5 * cut if is_rare_in_cells else (same + cut) / 2 * (0.6 if delimiter == " " else 1)
        )

    return max(_DELIMITERS, key=agreement)


def _workbook(data: bytes, wanted: str | None) -> Grid:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(
                    f"the workbook unpacks to more than {MAX_FILE_BYTES // 10**6} MB, the limit"
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" or wanted]
            sheets = {sheet.title: rows for sheet in shown if (rows := _sheet_rows(sheet))}
    except InputError:
        raise
    except Exception:
        # A damaged workbook raises whatever the ZIP and XML readers happen to.
        raise InputError("the workbook is damaged, or is not an .xlsx file") from None
    return Grid(_chosen_sheet(sheets, wanted), WORKBOOK)


class SeveralSheets(InputError):
    def __init__(self, names: list[str]) -> None:
        super().__init__(
            f"the workbook has the sheets {show_list(names, 12)}: choose with --set sheet=NAME"
        )
        self.names = names


def _chosen_sheet(sheets: dict[str, list[Row]], wanted: str | None) -> list[Row]:
    if wanted is not None:
        names = [name for name in sheets if name.lower() == wanted.lower()]
    else:
        # A sheet of notes is no table.
        tables = [name for name, rows in sheets.items() if sum(len(r.cells) > 1 for r in rows) > 1]
        names = tables or list(sheets)[:1]
    if sheets and len(names) != 1:
        raise SeveralSheets(list(sheets))
    return sheets[names[0]] if names else []


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()
    rows, cells = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > MAX_CELLS:
            raise InputError(f"the sheet has more than {MAX_CELLS:,} cells, the limit")
        if row := _row(line, [_cell_text(value) for value in values]):
            rows.append(row)
        checkpoint()
    return rows


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        # With its exponent, a true number cannot be mistaken for one with a thousands mark.
        text = f"{value:.15g}"
        return text + "e0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", text) else text
    return "" if value is None else str(value)
