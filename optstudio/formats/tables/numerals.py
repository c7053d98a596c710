"""Numbers as spreadsheets write them: with a decimal point or comma, and thousands marks."""

import re
from collections.abc import Iterable

from optstudio.formats.tables.grid import WORKBOOK

POINT, COMMA = "point", "comma"
_SPACES = " \u00a0\u202f\u2009'’"
_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,30})?")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?:[{group}{_SPACES}][0-9]{{3}})+|[0-9]*"
    return re.compile(
        rf"([-+−–]?) ?(?=[{decimal}]?[0-9])({whole})(?:[{decimal}]([0-9]*))?([eE][-+]?[0-9]+)?"
    )


_PATTERNS = {POINT: _pattern(".", ","), COMMA: _pattern(",", ".")}


def numeral(cell: str, decimal: str) -> str | None:
    """The number as the language writes it, or None if the cell is none in this convention."""
    if decimal == POINT and _PLAIN.fullmatch(cell):
        return cell
    match = _PATTERNS[decimal].fullmatch(cell.removeprefix("'")) if len(cell) < 100 else None
    if match is None:
        return None
    sign, whole, part, exponent = match.groups(default="")
    digits = re.sub(r"\D", "", whole) or "0"
    power = "" if exponent == "e0" else exponent.lower()
    return f"{'-' * (sign not in ('', '+'))}{digits}{'.' * bool(part)}{part}{power}"


def is_numeral(cell: str) -> bool:
    return numeral(cell, POINT) is not None or numeral(cell, COMMA) is not None


def decimal_mark(cells: Iterable[str], delimiter: str) -> tuple[str, str | None]:
    """The convention, and a cell that could be read both ways if the table leaves it open."""
    doubtful = None
    for cell in cells:
        if "." in cell or "," in cell:
            with_point, with_comma = numeral(cell, POINT), numeral(cell, COMMA)
            if with_point and with_comma:
                doubtful = doubtful or cell
            elif with_point or with_comma:
                return POINT if with_point else COMMA, None
    if doubtful is None or (delimiter == "," and "." in doubtful):
        return POINT, None
    if delimiter == ";" and "," in doubtful:
        return COMMA, None
    return COMMA if "," in doubtful and delimiter != WORKBOOK else POINT, doubtful
