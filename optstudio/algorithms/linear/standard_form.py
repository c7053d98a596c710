"""The standard form min c·z, Az = b, z ≥ 0 of a linear program, and the way back."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from optstudio.algorithms.linear.tableau import Tableau
from optstudio.frozen import frozen
from optstudio.language.writing import write_linear
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ONE, ZERO, Array, exact_array, show, show_list
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@frozen
class Column:
    """A variable z ≥ 0: part of one of the user's (x = shift + Σ sign·z), or a row's slack."""

    name: str
    variable: int | None = None
    sign: int = 1
    row: int | None = None


@frozen
class Row:
    """`sign` times a side of a constraint, so that the right-hand side is ≥ 0."""

    name: str
    coefficients: tuple[Fraction, ...]
    rhs: Fraction
    sign: int
    origin: int | None  # its place in Program.rows; None for a bound


@frozen(eq=False)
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

    def vertex(self, tableau: Tableau) -> Array:
        """The point of the tableau's basic solution."""
        x, columns = list(self.shift), self.columns
        for j, row in zip(tableau.basis, tableau.rows, strict=True):
            if j < len(columns) and (variable := columns[j].variable) is not None:
                part = Fraction(columns[j].sign * row.numerators[-1], row.denominator)
                x[variable] = x[variable] + part if x[variable] else part
        return np.array(x, dtype=object)

    def objective(self, x: Array) -> Fraction:
        """In the problem's own sense."""
        data = exact_data(self.program)
        value = Fraction(sum(data.cost * x, data.offset))
        return -value if self.program.maximize else value

    def duals(self, prices: Sequence[Fraction]) -> Array:
        """Prices of the standard form's rows, as duals of the program's rows."""
        duals = [ZERO] * len(self.program.rows)
        for row, price in zip(self.rows, prices, strict=True):
            if price and row.origin is not None:
                duals[row.origin] += row.sign * price
        return np.array(duals, dtype=object)

    @property
    def cost_label(self) -> str:
        """What a tableau's cost row holds on its right-hand side."""
        return "z" if self.program.maximize else "-z"

    def describe(self, *, signs: bool = True) -> str:
        """What was done to the problem; empty if nothing. `signs` names the negated rows too."""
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
        if negated := [row.name for row in self.rows if signs and row.sign < 0]:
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
    shifted = [(j, value) for j, value in enumerate(shift) if value]
    no_slacks = [ZERO] * sum(side.slack != 0 for side in sides)
    rows = []
    for i, (name, given, rhs, slack, origin) in enumerate(sides):
        for j, value in shifted:
            rhs -= given[j] * value
        sign = -1 if rhs.numerator < 0 or (slack < 0 and not rhs) else 1
        entries = [given[j] if way == sign else -given[j] for j, way in structural] + no_slacks
        if slack:
            entries[len(columns)] = ONE if slack == sign else -ONE
            columns.append(Column(unused_name(f"s{i + 1}", taken), row=i))
        rows.append(Row(name, tuple(entries), rhs if sign > 0 else -rhs, sign, origin))
    cost = tuple(ZERO if c.variable is None else data.cost[c.variable] * c.sign for c in columns)
    offset = sum((data.cost[j] * value for j, value in shifted), Fraction(data.offset))
    return StandardForm(program, tuple(columns), tuple(rows), cost, offset, tuple(shift))


def standard_size(program: Program) -> tuple[int, int]:
    """The standard form's numbers of rows and columns, without building it."""
    equations = sum(c.is_equation for c in program.constraints)
    sides = sum(
        math.isfinite(c.lower) + math.isfinite(c.upper)
        for c in program.constraints
        if not c.is_equation
    )
    anchored = len(_anchors(program))
    slacks = sides - anchored
    return equations + slacks, 2 * len(program.variables) - anchored + slacks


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


class _Side(NamedTuple):
    name: str
    entries: list[Fraction]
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
            entries = [Fraction(weight) if v == name else ZERO for v in program.variables]
            lower, upper = exact_array((constraint.lower, constraint.upper))
            absorbed = -anchored.get(position, 0) * (1 if weight > 0 else -1)
        else:
            origin = next(origins)
            entries = data.matrix[origin].tolist()
            lower, upper = data.row_lower[origin], data.row_upper[origin]
        # Only an infinite side is a float.
        finite = [end for end in ((lower, -1), (upper, 1)) if not isinstance(end[0], float)]
        for rhs, slack in [(upper, 0)] if len(finite) == 2 and lower == upper else finite:
            if not (slack and slack == absorbed):
                sides.append(_Side(constraint.name, entries, rhs, slack, origin))
    return sides
