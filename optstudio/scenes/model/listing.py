"""The variables and rows with their values at a point, as a table that can be searched."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.checks.verdict import Verdict
from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Role
from optstudio.model.matrices import quadratic_matrix, sparse_data
from optstudio.model.numbers import Array
from optstudio.running.trace import Trace
from optstudio.scenes.model.outline import Outline

GROUPS = (
    "Everything",
    "Variables",
    "Non-zero variables",
    "Rows",
    "Binding rows",
    "Violated",
    "Clashing",
)
_TOLERANCE = 1e-7
_LOOK_BACK = 500


def latest_point(trace: Trace, place: int) -> tuple[Array, int] | None:
    """With its iteration. On a large model, not every step keeps its point."""
    for entry in reversed(trace.entries[max(place - _LOOK_BACK, 0) : place + 1]):
        if entry.step.x is not None:
            return entry.step.x, entry.iteration
    return None


class Listing:
    """`verdict` is given where x is its point, and supplies the prices and the clashes."""

    def __init__(self, outline: Outline, x: Array | None, verdict: Verdict | None) -> None:
        self.outline, self._verdict = outline, verdict
        program, data = outline.program, sparse_data(outline.program)
        self._lower = np.concatenate([data.lower, data.row_lower])
        self._upper = np.concatenate([data.upper, data.row_upper])
        self._values = np.full(len(self._lower), np.nan)
        if x is not None:
            x = np.asarray(x, dtype=float)
            rows = data.matrix @ x
            if not program.has_linear_rows:
                is_curved = [terms is None for terms in program.row_terms]
                rows = np.where(is_curved, program.rows_at(x), rows)
            self._values = np.concatenate([x, rows])
        self._margin = _TOLERANCE * (1 + np.abs(np.nan_to_num(self._values, posinf=0, neginf=0)))
        with np.errstate(invalid="ignore"):
            self._room = np.minimum(self._values - self._lower, self._upper - self._values)
        named = verdict.clashing if verdict else ()
        self.clashing = {outline.item_of[name] for name in named if name in outline.item_of}

    @cached_property
    def _prices(self) -> Array | None:
        """Reduced costs and then shadow prices, in the problem's own sense."""
        program, width = self.outline.program, self.outline.width
        if self._verdict is None or not self._verdict.duals:
            return None
        duals = np.array(
            [self._verdict.duals.get(row.name, 0) for row in program.rows], dtype=float
        )
        reduced, data = np.full(width, np.nan), sparse_data(program)
        if program.is_linear or program.is_quadratic:
            slope = data.cost
            if program.is_quadratic:
                slope = slope + quadratic_matrix(program) @ self._values[:width]
            reduced = program.sign * slope - data.matrix.T @ duals
            terms = np.abs(slope) + abs(data.matrix).T @ np.abs(duals)
            reduced[np.abs(reduced) <= 1e-9 * terms] = 0.0
        return np.concatenate([reduced, duals])

    def items(self, group: str, query: str) -> list[int]:
        """A query is part of a name, in any case, or a whole name with * and ? as wildcards."""
        every = np.arange(len(self._values))
        is_row = every >= self.outline.width
        members = {
            "Variables": ~is_row,
            "Non-zero variables": ~is_row & (np.abs(self._values) > 1e-9),
            "Rows": is_row,
            "Binding rows": is_row & (np.abs(self._room) <= self._margin),
            "Violated": self._room < -self._margin,
            "Clashing": np.isin(every, list(self.clashing)),
        }.get(group, every >= 0)
        found, names = every[members].tolist(), self.outline.names
        if not (query := query.strip().casefold()):
            return found
        if "*" in query or "?" in query:
            pattern = query.replace("[", "[[]")  # brackets are part of names such as x[1]
            return [item for item in found if fnmatchcase(names[item].casefold(), pattern)]
        return [item for item in found if query in names[item].casefold()]

    def table(self, items: list[int]) -> Table:
        names = [self.outline.names[item] for item in items]
        violated = (self._room < -self._margin)[items]
        lit: dict[tuple[int, int], Role] = {(int(k), 1): "bad" for k in np.flatnonzero(violated)}
        lit |= {(k, 0): "bad" for k, item in enumerate(items) if item in self.clashing}
        columns = ["kind", "value", *["price"] * (self._prices is not None), "lower", "upper"]
        return Table("", columns, _Rows(self, items), names, lit, row_keys=names)

    def cells(self, item: int) -> list[Cell]:
        outline, value = self.outline, self._values[item]
        is_integer = item < outline.width and outline.names[item] in outline.program.integers
        numbers = [0.0 if abs(value) < 1e-12 else value, self._lower[item], self._upper[item]]
        if self._prices is not None:
            numbers.insert(1, self._prices[item])
        kind = "row" if item >= outline.width else "integer" if is_integer else "variable"
        return [kind, *(float(number) if np.isfinite(number) else None for number in numbers)]


class _Rows(Sequence[list[Cell]]):
    def __init__(self, listing: Listing, items: list[int]) -> None:
        self._listing, self._items = listing, items

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._listing.cells(self._items[index])
