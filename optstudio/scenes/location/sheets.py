"""The sites and the candidates as tables that can be edited and pasted into."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from optstudio.display.detail import Cell, Table
from optstudio.language.editing import add_lines, replace_spans
from optstudio.language.location.statements import Cursor, Place
from optstudio.language.location.writing import place_line
from optstudio.model.errors import InputError
from optstudio.model.location.plane import Places, PlaneLocation
from optstudio.scenes.location import edits
from optstudio.scenes.scene import Change, Sheet


class _Lazy(Sequence[Any]):
    """A table of a million sites formats only the rows in view."""

    def __init__(self, count: int, item: Callable[[int], Any]) -> None:
        self._count, self._item = count, item

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        found = range(self._count)[index]
        return [*map(self._item, found)] if isinstance(index, slice) else self._item(found)


def sheet_of(problem: PlaneLocation, places: Places) -> Sheet:
    is_site = places is problem.sites
    columns = ["name", "x", "y", "weight"][: 3 + is_site]

    def row(index: int) -> list[Cell]:
        weight = [problem.weights[index]] if is_site else []
        return [places.name(index), *places.points[index], *weight]

    def add(row: int, column: int) -> Change:
        x, y = (float(f"{each:.3g}") for each in problem.demand.centroid)
        return edits.add_place(problem, places, Place("", x, y))

    def remove(row: int, column: int) -> Change:
        if not 0 <= row < len(places):
            return Change(message="Click a cell of the row first.")
        return edits.remove_place(problem, places, row)

    count, keyword = len(places), places.keyword
    table = Table(
        f"{keyword.capitalize()}s", columns, _Lazy(count, row), row_keys=_Lazy(count, places.key)
    )
    actions = [(f"Add {keyword}", add), ("Remove", remove)]
    return Sheet(table, partial(_edit, problem, places, columns), actions)


def _edit(
    problem: PlaneLocation,
    places: Places,
    columns: list[str],
    row: int,
    column: int,
    block: Sequence[Sequence[str]],
) -> Change:
    """Rows beyond the last become new sites."""
    changes, added = [], []
    for index, texts in enumerate(block, row):
        try:
            cells = {
                name: _cell(name, text) for name, text in zip(columns[column:], texts, strict=False)
            }
        except InputError as error:
            return Change(message=f"Not changed: in row {index + 1}, {error.message}.")
        if index < len(places):
            place, span = edits.read_place(problem, places, index)
            changes.append((span, place_line(places.keyword, replace(place, **cells))))
        elif {"x", "y"} <= cells.keys():
            added.append(place_line(places.keyword, Place(**{"name": "", **cells})))
        else:
            return Change(message=f"Not changed: the new row {index + 1} needs both x and y.")
    last = edits.read_place(problem, places, len(places) - 1)[1]
    return edits.checked(replace_spans(add_lines(problem.text, added, last), changes))


def _cell(column: str, text: str) -> Any:
    if column == "name":
        return text.strip()
    if column == "weight" and not text.strip():
        return 1.0
    cursor = Cursor(text)
    value = cursor.weight() if column == "weight" else cursor.number(f"a number as {column}")
    cursor.finish()
    return value
