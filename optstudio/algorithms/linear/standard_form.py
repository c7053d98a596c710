"""The standard form min c·z, Az = b, z ≥ 0 of a linear program, and the way back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from optstudio.language.writing import write_linear
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ONE, ZERO, Array, exact_array, show, show_list
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@dataclass(frozen=True)
class Column:
    """A variable z ≥ 0: part of one of the user's (x = shift + Σ sign·z), or a row's slack."""

    name: str
    variable: int | None = None
    sign: int = 1
    row: int | None = None


@dataclass(frozen=True)
class Row:
    """`sign` times a side of a constraint, so that the right-hand side is ≥ 0."""

    name: str
    coefficients: tuple[Fraction, ...]
    rhs: Fraction
    sign: int
    origin: int | None  # its place in Program.rows; None for a bound


@dataclass(frozen=True, eq=False)
class StandardForm:
    program: Program
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    cost: tuple[Fraction, ...]
    offset: Fraction
    shift: tuple[Fraction, ...]

    @property
    def auxiliary(self) -> str:
        """The name of phase 1's objective."""
        return unused_name("w", set(self.program.variables))

    def direction(self, z: Sequence[Fraction]) -> Array:
        x = [ZERO] * len(self.shift)
        for column, value in zip(self.columns, z, strict=False):
            if value and column.variable is not None:
                x[column.variable] += column.sign * value
        return exact_array(x)

    def point(self, z: Sequence[Fraction]) -> Array:
        point: Array = self.direction(z) + exact_array(self.shift)
        return point

    def duals(self, prices: Sequence[Fraction]) -> Array:
        """Prices of the standard form's rows, as duals of the program's rows."""
        duals = [ZERO] * len(self.program.rows)
        for row, price in zip(self.rows, prices, strict=True):
            if row.origin is not None:
                duals[row.origin] += row.sign * price
        return exact_array(duals)

    def describe(self) -> str:
        """What was done to the problem, in a sentence or two; empty if nothing."""
        changes = ["the objective is negated, to be minimised"] * self.program.maximize
        for j, name in enumerate(self.program.variables):
            parts = [(Fraction(c.sign), c.name) for c in self.columns if c.variable == j]
            if parts != [(ONE, name)]:
                free = "the free " * (len(parts) == 2)
                changes.append(f"{free}{name} is written as {write_linear(parts, self.shift[j])}")
        if slacks := [
            f"{c.name} ({self.rows[c.row].name})" for c in self.columns if c.row is not None
        ]:
            changes.append(f"slack is added as {show_list(slacks)}")
        if negated := [row.name for row in self.rows if row.sign < 0]:
            changes.append(f"both sides of {show_list(negated)} are multiplied by {show(-ONE)}")
        return f"For the standard form, {'; '.join(changes[:8])}." if changes else ""


def unused_name(wanted: str, taken: set[str]) -> str:
    while wanted in taken:
        wanted += "′"
    taken.add(wanted)
    return wanted


@per_problem
def standard_form(program: Program) -> StandardForm:
    """Rows stay in the order of the text. One bound a variable becomes its sign condition."""
    data, taken = exact_data(program), set(program.variables)
    anchors = _anchors(program)
    columns, shift = [], []
    for j, name in enumerate(program.variables):
        value, sign, _ = anchors.get(name, (ZERO, 0, None))
        shift.append(value)
        if sign == 0:
            columns += [
                Column(unused_name(name + m, taken), j, s) for m, s in (("⁺", 1), ("⁻", -1))
            ]
        else:
            plain = sign == 1 and not value
            columns.append(Column(name if plain else unused_name(name, taken), j, sign))
    sides = _sides(program, {position: sign for _, sign, position in anchors.values()})
    structural = [(c.variable, c.sign) for c in columns if c.variable is not None]
    for i, side in enumerate(sides):
        if side.slack:
            columns.append(Column(unused_name(f"s{i + 1}", taken), row=i))
    rows = []
    for i, side in enumerate(sides):
        rhs = side.rhs - sum((a * s for a, s in zip(side.entries, shift, strict=True) if s), ZERO)
        sign = -1 if rhs < 0 or (rhs == 0 and side.slack < 0) else 1
        entries = [side.entries[j] * (way * sign) for j, way in structural]
        entries += [
            Fraction(side.slack * sign) if c.row == i else ZERO for c in columns[len(entries) :]
        ]
        rows.append(Row(side.name, tuple(entries), rhs * sign, sign, side.origin))
    cost = tuple(ZERO if c.variable is None else data.cost[c.variable] * c.sign for c in columns)
    offset = Fraction(data.offset + data.cost @ exact_array(shift))
    return StandardForm(program, tuple(columns), tuple(rows), cost, offset, tuple(shift))


def _anchors(program: Program) -> dict[str, tuple[Fraction, int, int]]:
    """For each bounded variable: the bound that it is measured from, the way, the constraint."""
    candidates: dict[str, list[tuple[Fraction, int, int]]] = {}
    for position, constraint in enumerate(program.constraints):
        if constraint.is_bound and not constraint.is_equation:
            name, _, low, high = constraint.as_bound()
            for end, sign in ((low, 1), (high, -1)):
                if math.isfinite(end):
                    candidates.setdefault(name, []).append((Fraction(end), sign, position))
    return {
        name: min(found, key=lambda anchor: (anchor[0] != 0, -anchor[1], -anchor[0] * anchor[1]))
        for name, found in candidates.items()
    }


@dataclass(frozen=True)
class _Side:
    name: str
    entries: Array
    rhs: Fraction
    slack: int  # 1 for ≤, -1 for ≥, 0 for =
    origin: int | None


def _sides(program: Program, anchored: dict[int, int]) -> list[_Side]:
    data, sides = exact_data(program), []
    origins = iter(range(len(program.rows)))
    for position, constraint in enumerate(program.constraints):
        origin, absorbed = None, 0
        if constraint.is_bound:
            name, weight, *_ = constraint.as_bound()
            entries = exact_array(weight if v == name else ZERO for v in program.variables)
            lower, upper = constraint.lower, constraint.upper
            absorbed = -anchored.get(position, 0) * (1 if weight > 0 else -1)
        else:
            origin = next(origins)
            entries = data.matrix[origin]
            lower, upper = data.row_lower[origin], data.row_upper[origin]
        for rhs, slack in [(upper, 0)] if lower == upper else [(lower, -1), (upper, 1)]:
            if math.isfinite(rhs) and not (slack and slack == absorbed):
                sides.append(_Side(constraint.name, entries, Fraction(rhs), slack, origin))
    return sides
