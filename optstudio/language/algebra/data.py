"""The `data` block of a fit: a line of column names, then rows of numbers."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from optstudio.language.algebra import syntax
from optstudio.language.algebra.expression_parser import FUNCTIONS
from optstudio.language.editing import add_lines, replace_spans
from optstudio.model.errors import InputError, Span
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import plural, read_number

_HEADER = re.compile(
    r"^[^\S\n]*+(data)\b:?((?:[^\S\n]|[\w,;])*+)(?:#.*)?$", re.IGNORECASE | re.MULTILINE
)
_LINE = re.compile(r"\n([^\n#]*).*")
# A constraint may begin with a number too, but it holds a relation.
_ROW = re.compile(r"\s*+[-+−]?\.?[0-9][^<>=≤≥≦≧⩽⩾]*")
_CELL = re.compile(r"[^\s,;]+")


def cut_data(text: str) -> tuple[str, syntax.Data | None]:
    """The text with its data block blanked out, so that places stay the same, and the block."""
    header = _HEADER.search(text)
    if header is None:
        return text, None
    span, lines = _extent(text, header)
    if second := _HEADER.search(text, span.end):
        raise InputError("this is a second data block: a fit has only one", Span(*second.span(1)))
    names = _names(text, header)
    if not lines:
        raise InputError("the data have no rows: put numbers on the lines below", span)
    rows = tuple(_row(text, line, len(names)) for line in lines)
    blanked = text[: span.start] + " " * (span.end - span.start) + text[span.end :]
    return blanked, syntax.Data(span, names, rows)


def data_block(names: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join([f"data {' '.join(names)}", *("  " + "  ".join(row) for row in rows)])


def with_data(text: str, block: str) -> str:
    """The text with this block in place of its own, or at its end. The text need not be valid."""
    header = _HEADER.search(text)
    if header is None:
        return add_lines(text, [block])
    return replace_spans(text, [(_extent(text, header)[0], block)])


def _extent(text: str, header: re.Match[str]) -> tuple[Span, list[Span]]:
    rows = []
    for line in _LINE.finditer(text, header.end()):
        if _ROW.fullmatch(line[1]):
            rows.append(Span(line.start(1), line.start(1) + len(line[1].rstrip())))
        elif line[1].strip():
            break
    return Span(header.start(1), rows[-1].end if rows else header.end(2)), rows


def _names(text: str, header: re.Match[str]) -> tuple[str, ...]:
    names: list[str] = []
    for cell in _CELL.finditer(text, *header.span(2)):
        name, span = unicodedata.normalize("NFKC", cell[0]), Span(*cell.span())
        if not name.isidentifier() or name in FUNCTIONS:
            raise InputError(f"'{name}' cannot name a column: write, say, 'data x y'", span)
        if name in names:
            raise InputError(f"two columns are named {name}: rename one", span)
        names.append(name)
    if not names:
        raise InputError("name the columns, as in 'data x y'", Span(*header.span(1)))
    return tuple(names)


def _row(text: str, line: Span, width: int) -> tuple[Fraction, ...]:
    checkpoint()
    cells = list(_CELL.finditer(text, line.start, line.end))
    written = text[line.start : line.end].strip()
    # In '1,5 2' the comma is hardly a separator, even if the count of cells fits.
    is_mixed = re.search(r"[0-9],[0-9]", written) and re.search(r"[\s;]", written)
    if len(cells) != width or is_mixed:
        count = f"this row has {plural(len(cells), 'number')} for {plural(width, 'column')}"
        message = "is this a decimal comma? Write a point" if is_mixed else count
        raise InputError(message, Span(cells[0].start(), line.end))
    return tuple(map(_number, cells))


def _number(cell: re.Match[str]) -> Fraction:
    top, slash, bottom = cell[0].replace("−", "-").partition("/")
    try:
        return read_number(top) / read_number(bottom) if slash else read_number(top)
    except ZeroDivisionError:
        raise InputError("this divides by zero", Span(*cell.span())) from None
    except ValueError as error:
        raise InputError(str(error), Span(*cell.span())) from None
