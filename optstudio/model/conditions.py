"""A program's rows and bounds as g(x) ≤ 0 and h(x) = 0, the form in which L = f + λ·g + μ·h."""

from functools import cached_property

import numpy as np

from optstudio.model.numbers import Array, show
from optstudio.model.problem import per_problem
from optstudio.model.program import Constraint, Program


class Conditions:
    """One condition for each equation and each finite side: sign·(v[source] - level).

    v is the rows' values followed by the variables. Multipliers have one entry a condition and
    are ≥ 0 for inequalities. Duals have one entry for each of v, and the signs of a Claim.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        low = np.concatenate([program.row_lower, program.lower])
        high = np.concatenate([program.row_upper, program.upper])
        present = np.column_stack([np.isfinite(low) & (low != high), np.isfinite(high)])
        self.source, is_upper = np.nonzero(present)
        self.sign = 2.0 * is_upper - 1
        self.level = np.where(is_upper, high[self.source], low[self.source])
        self.is_equation = (low == high)[self.source]
        self.is_bound = self.source >= len(program.rows)
        self._size = len(low)

    def __len__(self) -> int:
        return len(self.source)

    def values(self, rows: Array, x: Array) -> Array:
        return self.sign * (np.concatenate([rows, x])[self.source] - self.level)

    def gradients(self, jacobian: Array) -> Array:
        """One row a condition, from the rows' dense Jacobian."""
        return self.sign[:, None] * np.concatenate([jacobian, self._identity])[self.source]

    @cached_property
    def _identity(self) -> Array:
        return np.eye(len(self._program.variables))

    def violations(self, values: Array) -> Array:
        return np.where(self.is_equation, np.abs(values), np.maximum(values, 0.0))

    def duals(self, multipliers: Array) -> Array:
        return np.bincount(self.source, -self.sign * multipliers, self._size).astype(float)

    def row_duals(self, multipliers: Array) -> Array:
        return self.duals(multipliers)[: len(self._program.rows)]

    def multipliers(self, duals: Array) -> Array:
        signed = -self.sign * duals[self.source]
        return np.where(self.is_equation, signed, np.maximum(signed, 0.0))

    @cached_property
    def _constraints(self) -> list[Constraint]:
        program = self._program
        tightest: dict[tuple[str, float, float], Constraint] = {}
        for bound in reversed([c for c in program.constraints if c.is_bound]):
            name, _, low, high = bound.as_bound()
            tightest[name, -1.0, float(low)] = tightest[name, 1.0, float(high)] = bound
        count = len(program.rows)
        return [
            program.rows[i] if i < count else tightest[program.variables[i - count], sign, level]
            for i, sign, level in zip(self.source, self.sign, self.level, strict=True)
        ]

    @cached_property
    def keys(self) -> list[str]:
        """The name of the constraint that each condition comes from."""
        return [constraint.name for constraint in self._constraints]

    @cached_property
    def labels(self) -> list[str]:
        return [self._label(i, constraint) for i, constraint in enumerate(self._constraints)]

    def _label(self, index: int, constraint: Constraint) -> str:
        relation = "=" if self.is_equation[index] else "≤" if self.sign[index] > 0 else "≥"
        side = f"{relation} {show(self.level[index])}"
        is_range = np.count_nonzero(self.source == self.source[index]) > 1
        if constraint.is_bound:
            variable, weight, low, high = constraint.as_bound()
            is_named = constraint.source and constraint.source.body != constraint.source.statement
            # The condition has the coefficient 1, so only then does the name stand for it.
            is_same = abs(weight) == 1 and (low == high or high - low == np.inf)
            return constraint.name if is_named and is_same else f"{variable} {side}"
        return f"{constraint.name} {side}" if is_range else constraint.name


@per_problem
def conditions(program: Program) -> Conditions:
    return Conditions(program)
