"""Find the table within its grid, and work out what it holds."""

from functools import cached_property

from optstudio.formats.tables.grid import Grid, Row
from optstudio.formats.tables.numerals import decimal_mark, is_numeral
from optstudio.formats.tables.words import folded, meaning
from optstudio.frozen import frozen
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError
from optstudio.model.numbers import show_list

KINDS = ("sites", "data", "transport", "assignment", "game")
ROLES = ("name", "x", "y", "weight")
NONE = "none"
_SAMPLE_ROWS = 200


@frozen
class Layout:
    """`remarks` are the lines above and below the table, such as a title."""

    header: Row | None
    body: list[Row]
    remarks: list[str]
    delimiter: str

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold anything."""
        return sorted({j for row in self.body for j, cell in enumerate(row.cells) if cell})

    @cached_property
    def numeric(self) -> list[int]:
        """Those that mostly hold numbers."""
        sample = self.body[:_SAMPLE_ROWS]
        filled = {j: [row[j] for row in sample if row[j]] for j in self.columns}
        return [j for j, cells in filled.items() if 2 * sum(map(is_numeral, cells)) > len(cells)]

    @cached_property
    def title_meanings(self) -> set[str]:
        """Of the words in the remarks and in the table's corner."""
        return set(map(meaning, " ".join([*self.remarks, self.heading(self.columns[0])]).split()))

    def heading(self, column: int) -> str:
        return self.header[column] if self.header else ""

    def label(self, column: int) -> str:
        return self.heading(column) or f"column {column + 1}"

    def column(self, role: str, given: str) -> int | None:
        """The column with that heading or number."""
        if given.lower() == NONE:
            return None
        named = [j for j in self.columns if folded(self.heading(j)) == folded(given) != ""]
        numbered = [j for j in self.columns if given == str(j + 1)]
        if found := numbered or named:
            return found[0]
        labels = show_list(map(self.label, self.columns), 12)
        raise InputError(f"{role}={given} names no column: there are {labels}")


def find_layout(grid: Grid) -> Layout:
    def numerals(row: Row) -> int:
        return sum(map(is_numeral, row.cells[:50]))

    rows = grid.rows
    starts = (i for i, row in enumerate(rows) if numerals(row) > 1 and not row[0].startswith("#"))
    first = next(starts, None)
    if first is None:
        raise InputError("no row of the table holds two numbers", line=rows[0].line)
    # A damaged first row must give an error, not pass for the header.
    headers = [i for i in range(max(first - 5, 0), first) if _is_header(rows[i], rows[first])]
    known = [i for i in headers if {"x", "y"} <= set(map(meaning, rows[i].cells))]
    top = max(known or headers, default=None)
    if top is None and len(rows) > first + 1 and _is_numbered_header(rows[first], rows[first + 1]):
        top = first
    header = None if top is None else rows[top]
    begin = first if top is None else top + 1
    end = len(rows)
    while end > begin + 1 and _is_remark(rows[end - 1]):
        end -= 1
    outside = [*rows[: begin - (header is not None)], *rows[end:]]
    body = [
        r for r in rows[begin:end] if not (header and r.cells == header.cells) and not _is_aside(r)
    ]
    if not body:
        raise InputError("the table has a header but no rows", line=rows[first].line)
    remarks = [" ".join(" ".join(row.cells).lstrip("# ").split()) for row in outside]
    return Layout(header, body, remarks, grid.delimiter)


def _is_header(row: Row, below: Row) -> bool:
    words = [j for j, cell in enumerate(row.cells) if cell and not is_numeral(cell)]
    over_numbers = sum(is_numeral(below[j]) for j in words)
    return over_numbers > 1 or (
        over_numbers == 1 and not any(map(is_numeral, row.cells)) and len(words) > 1
    )


def _is_numbered_header(row: Row, below: Row) -> bool:
    """Such as ',1,2,3,supply' above labelled rows."""
    has_empty_corner = not row[0] and bool(below[0])
    return has_empty_corner or any(meaning(cell) == "supply" for cell in row.cells[1:])


def _is_aside(row: Row) -> bool:
    first = next(cell for cell in row.cells if cell)
    return first.startswith("#") and len(row.cells) == 1


def _is_remark(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return meaning(filled[0]) == "total" or (
        len(filled) == 1 and " " in filled[0] and not is_numeral(filled[0])
    )


def guess(layout: Layout, given: Settings) -> tuple[dict[str, str], str]:
    """A complete set of settings, and what is doubtful about those that were not given."""
    meanings = {j: meaning(layout.heading(j)) for j in layout.columns}
    kind, doubt = _guess_kind(layout, meanings, given)
    settings = {"kind": kind}
    roles, column_doubt = _guess_roles(layout, meanings, given)
    settings |= roles
    if kind == "sites":
        doubt = doubt or column_doubt
    cells = (row[j] for row in layout.body for j in layout.numeric)
    settings["decimal"], both_ways = decimal_mark(cells, layout.delimiter)
    if both_ways and "decimal" not in given:
        whole = both_ways.replace(",", "").replace(".", "")
        doubt = doubt or (
            f"'{both_ways}' could be {both_ways.replace(',', '.')} or {whole}: "
            "give the decimal mark with --set decimal=point or --set decimal=comma"
        )
    if kind == "data" and "model" not in given:
        doubt = doubt or "a table of data needs a model to fit, such as --set 'model=y = a*x + b'"
    return {**settings, **given}, doubt


def _guess_kind(layout: Layout, meanings: dict[int, str], given: Settings) -> tuple[str, str]:
    if "kind" in given:
        if given["kind"] not in KINDS:
            raise InputError(f"kind must be one of {show_list(KINDS)}, not '{given['kind']}'")
        return given["kind"], ""
    if "model" in given:
        return "data", ""
    if {"x", "y"} <= {*meanings.values(), *given}:
        return "sites", ""
    if "supply" in meanings.values() or meaning(layout.body[-1][layout.columns[0]]) == "demand":
        return "transport", ""
    for kind in ("game", "assignment"):
        if kind in layout.title_meanings:
            return kind, ""
    is_narrow = len(layout.numeric) == 2 or len(layout.body) > 2 * len(layout.numeric)
    has_names = len(layout.numeric) < len(layout.columns)
    narrow_kind = "data" if layout.header and not has_names else "sites"
    return narrow_kind if is_narrow else "assignment", (
        "the headings do not say what this table holds: call two columns x and y for sites, or "
        f"say it with --set kind=… ({show_list(KINDS).replace(' and ', ' or ')})"
    )


def _guess_roles(
    layout: Layout, meanings: dict[int, str], given: Settings
) -> tuple[dict[str, str], str]:
    chosen = {role: layout.column(role, given[role]) for role in ROLES if role in given}
    doubt = ""
    for role in ROLES:
        fitting = [j for j, m in meanings.items() if m == role or (role, m) == ("weight", "demand")]
        fitting = [j for j in fitting if j not in chosen.values()]
        if role not in chosen and fitting:
            chosen[role] = fitting[0]
            if len(fitting) > 1 and role != "name":
                labels = show_list(map(layout.label, fitting))
                doubt = f"{labels} could each be {role}: choose with --set {role}=COLUMN"
    spare = [j for j in layout.numeric if j not in chosen.values() and meanings[j] != "name"]
    for role in ("x", "y"):
        if role not in chosen and spare:
            chosen[role] = spare.pop(0)
    # A column without a heading under a header is a row index, or cells that have slipped.
    spare = [j for j in spare if layout.heading(j) or not layout.header]
    if "weight" not in chosen and spare:
        chosen["weight"] = spare[0]
        doubt = doubt or (
            f"is '{layout.label(spare[0])}' the weight? Say --set weight={spare[0] + 1}, "
            f"or --set weight={NONE}"
        )
    texts = [j for j in layout.columns if j not in layout.numeric and j not in chosen.values()]
    chosen.setdefault("name", texts[0] if texts else None)
    numbers = {role: chosen.get(role) for role in ROLES}
    return {role: NONE if j is None else str(j + 1) for role, j in numbers.items()}, doubt
