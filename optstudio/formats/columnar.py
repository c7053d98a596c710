"""Collects a model that a file gives by rows, columns and bounds, and makes it a Program."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from optstudio.model import build
from optstudio.model.errors import InputError, Note
from optstudio.model.expressions import Constant, Expr, Sum, Variable
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO, Number
from optstudio.model.program import Constraint, Program


@dataclass
class RowDraft:
    entries: dict[str, Number] = field(default_factory=dict)
    lower: Number = -math.inf
    upper: Number = math.inf


@dataclass
class ModelDraft:
    """Variables keep the file's order, and are ≥ 0 unless a bound says otherwise."""

    maximize: bool = False
    objective: dict[str, Number] = field(default_factory=dict)
    offset: Number = ZERO
    products: dict[tuple[str, str], Number] = field(default_factory=dict)  # weights of x·y
    rows: dict[str, RowDraft] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    lower: dict[str, Number] = field(default_factory=dict)
    upper: dict[str, Number] = field(default_factory=dict)
    integers: set[str] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)

    def declare(self, name: str) -> None:
        if name not in self.variables:
            self.variables[name] = Variable(name)

    def program(self) -> Program:
        if not self.variables:
            raise InputError("the model has no variables", line=1)
        constraints = []
        for name, row in self.rows.items():
            checkpoint()
            if row.lower > -math.inf or row.upper < math.inf:
                constraints.append(Constraint(name, self._sum(row.entries), row.lower, row.upper))
        for name, variable in self.variables.items():
            lower, upper = self.lower.get(name, ZERO), self.upper.get(name, math.inf)
            if lower > -math.inf or upper < math.inf:
                label = f"bounds of {name}"
                constraints.append(
                    Constraint(label, variable, lower, upper, is_bound=True, implicit=True)
                )
        squares = [
            (weight, build.multiply(self.variables[first], self.variables[second]))
            for (first, second), weight in self.products.items()
        ]
        return Program(
            variables=tuple(self.variables),
            maximize=self.maximize,
            objective=build.combine(
                [(Fraction(1), self._sum(self.objective)), *squares], self.offset
            ),
            constraints=tuple(constraints),
            integers=frozenset(self.integers),
            notes=tuple(self.notes),
        )

    def _sum(self, entries: dict[str, Number]) -> Expr:
        names = [name for name, weight in entries.items() if weight]
        if not names:
            return Constant(ZERO)
        return Sum(tuple(entries[n] for n in names), tuple(self.variables[n] for n in names), ZERO)
