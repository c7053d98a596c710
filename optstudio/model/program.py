"""Algebraic problems: an objective and constraints in named variables."""

import math
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.build import scale, summands
from optstudio.model.errors import Span
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Expr, Variable, is_smooth, walk
from optstudio.model.fit import Fit
from optstudio.model.numbers import Array, Number, plural
from optstudio.model.polynomial import Polynomial, degree, polynomial, squares
from optstudio.model.problem import Problem


@frozen(slots=True)
class Source:
    """Where a statement stands. `body` leaves out its keyword or name."""

    statement: Span
    body: Span
    literal: bool  # free of params, lets and ranges, so a rewrite loses nothing


@frozen(slots=True, eq=False)
class Constraint:
    """lower ≤ body ≤ upper. The body has no constant term."""

    name: str
    body: Expr
    lower: Number = -math.inf
    upper: Number = math.inf
    is_bound: bool = False  # the body is a multiple of one variable, and it is not a row
    implicit: bool = False  # part of a variable's domain (binary, MPS bounds): not reported
    source: Source | None = None

    @property
    def is_equation(self) -> bool:
        return self.lower == self.upper

    def as_bound(self) -> tuple[str, Number, Number, Number]:
        """The variable, its coefficient, and the interval that this bound leaves it."""
        ((weight, term),), _ = summands(self.body)
        assert isinstance(term, Variable)
        ends = (self.lower, self.upper)
        low, high = ends if weight == 1 else sorted(end / weight for end in ends)
        return term.name, weight, low, high


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Program(Problem):
    """Methods see `rows` and the box `lower`, `upper`; `constraints` holds both, as written."""

    objective: Expr
    constraints: tuple[Constraint, ...] = ()
    integers: frozenset[str] = frozenset()
    start: Mapping[str, Number] = field(default_factory=dict)
    objective_source: Source | None = None
    start_sources: tuple[Source, ...] = ()
    fit: Fit | None = None  # if the objective is a fit's sum of squares

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.variables)}

    @cached_property
    def minimand(self) -> Expr:
        """The objective, negated for a maximisation."""
        return scale(Fraction(-1), self.objective) if self.maximize else self.objective

    @cached_property
    def minimand_nodes(self) -> list[Expr]:
        return walk([self.minimand])

    @cached_property
    def rows(self) -> tuple[Constraint, ...]:
        return tuple(c for c in self.constraints if not c.is_bound)

    @cached_property
    def box(self) -> tuple[list[Number], list[Number]]:
        """The tightest lower and upper bound of each variable, exact where the input is."""
        lower: list[Number] = [-math.inf] * len(self.variables)
        upper: list[Number] = [math.inf] * len(self.variables)
        for constraint in self.constraints:
            if constraint.is_bound:
                name, _, low, high = constraint.as_bound()
                j = self.index[name]
                lower[j], upper[j] = max(lower[j], low), min(upper[j], high)
        return lower, upper

    @cached_property
    def lower(self) -> Array:
        return _frozen(self.box[0])

    @cached_property
    def upper(self) -> Array:
        return _frozen(self.box[1])

    @cached_property
    def row_lower(self) -> Array:
        return _frozen([row.lower for row in self.rows])

    @cached_property
    def row_upper(self) -> Array:
        return _frozen([row.upper for row in self.rows])

    @cached_property
    def integer_mask(self) -> Array:
        return np.array([name in self.integers for name in self.variables], dtype=bool)

    @cached_property
    def objective_terms(self) -> Polynomial | None:
        """The objective multiplied out, if it is at most quadratic."""
        return polynomial(self.objective)

    @cached_property
    def row_terms(self) -> tuple[Polynomial | None, ...]:
        """Each row multiplied out, if it is linear."""
        expanded = (polynomial(row.body) for row in self.rows)
        return tuple(t if t is not None and degree(t) <= 1 else None for t in expanded)

    @cached_property
    def has_linear_rows(self) -> bool:
        return all(terms is not None for terms in self.row_terms)

    @cached_property
    def is_linear(self) -> bool:
        """An LP, or an integer LP."""
        terms = self.objective_terms
        return terms is not None and degree(terms) <= 1 and self.has_linear_rows

    @cached_property
    def is_quadratic(self) -> bool:
        """An objective of degree exactly two, under linear constraints."""
        terms = self.objective_terms
        return terms is not None and degree(terms) == 2 and self.has_linear_rows

    @cached_property
    def is_smooth(self) -> bool:
        return self.is_linear or is_smooth([self.objective, *(row.body for row in self.rows)])

    @cached_property
    def squares(self) -> tuple[list[tuple[Number, Expr]], Number] | None:
        """The minimand's weights, residuals and offset, if it is a sum of squares."""
        return squares(self.minimand)

    @cached_property
    def is_exact(self) -> bool:
        """Whether the problem is linear or quadratic with rational data."""
        polynomials = [self.objective_terms, *self.row_terms]
        sides = [side for c in self.constraints for side in (c.lower, c.upper)]
        return all(
            terms is not None and all(isinstance(value, Fraction) for value in terms.values())
            for terms in polynomials
        ) and all(
            isinstance(side, Fraction) or math.isinf(side)
            for side in (*sides, *self.box[0], *self.box[1])
        )

    @cached_property
    def objective_tape(self) -> Tape:
        return Tape([self.objective], self.variables)

    @cached_property
    def rows_tape(self) -> Tape:
        return Tape([row.body for row in self.rows], self.variables)

    def started_at(self, x: Array) -> "Program":
        """The same problem from another start. Its cached properties do not depend on that."""
        moved = copy(self)
        start = dict(zip(self.variables, x.tolist(), strict=True))
        vars(moved).update(start=start, _derived={})
        return moved

    def objective_at(self, x: Array) -> float:
        """The objective in the problem's own sense; NaN where it is undefined."""
        return float(self.objective_tape(x)[0])

    def value_of(self, expression: Expr, x: Array) -> Number:
        """Exact for a linear expression at an exact point."""
        terms, offset = summands(expression)
        named = [(weight, term.name) for weight, term in terms if isinstance(term, Variable)]
        if len(named) < len(terms):
            return float(Tape([expression], self.variables)(x)[0])
        return sum((weight * x[self.index[name]] for weight, name in named), offset)

    def rows_at(self, x: Array) -> Array:
        return np.array(self.rows_tape(x), dtype=float)

    @property
    def summary(self) -> str:
        from optstudio.model.classify import describe_class

        parts = [describe_class(self), plural(len(self.variables), "variable")]
        if self.fit is not None:
            parts[1:] = plural(len(self.variables), "parameter"), plural(self._data_rows, "row")
        stated = sum(not constraint.implicit for constraint in self.constraints)
        return " · ".join([*parts, plural(stated, "constraint")] if stated else parts)

    @property
    def is_large(self) -> bool:
        size = len(self.variables) + len(self.rows)
        return size > 120 or len(self.integers) > 20 or self._data_rows > 2000

    @property
    def _data_rows(self) -> int:
        return 0 if self.fit is None else len(self.fit.observed)


def _frozen(values: list[Number]) -> Array:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
