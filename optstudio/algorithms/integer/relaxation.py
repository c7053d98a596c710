"""The LP relaxation of a part of the region: exact for small problems, else in floating point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from optstudio.algorithms.engines.highs_evidence import without_optimum
from optstudio.algorithms.engines.highs_model import load, status_of
from optstudio.algorithms.integer.dictionary import Dictionary
from optstudio.algorithms.integer.quantities import bound_slack, scaled, slacks_of
from optstudio.frozen import frozen
from optstudio.model.integer_proof import Combination
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import exact_data, sparse_data
from optstudio.model.numbers import ZERO, Array, Number
from optstudio.model.program import Program

_MOST_EXACT_ENTRIES = 600
_ITERATIONS_A_CHECKPOINT = 500


@frozen(slots=True)
class Restriction:
    """x ≥ end, or x ≤ end."""

    variable: int
    end: int
    is_lower: bool


@frozen(slots=True, eq=False)
class Solution:
    cost: Number  # without the objective's constant; ∞ if it is empty, −∞ if it is unbounded
    x: Array | None
    prices: Combination  # a Farkas vector if it is empty
    basis: Any = None  # what its children start from
    ray: Array | None = None


class BreakdownError(Exception):
    """A relaxation could not be solved in floating point."""


class Relaxation(Protocol):
    offset: Number
    noise: float  # relative, in a cost

    def root(self) -> Solution: ...

    def child(self, parent: Solution, restriction: Restriction) -> Solution: ...

    def fractional(self, x: Array) -> Sequence[int]: ...


def relaxation_of(program: Program, priced: bool = True) -> Relaxation:
    """Without `priced`, the objective is 0."""
    width = len(program.variables)
    if program.is_exact and width * (width + len(program.rows)) <= _MOST_EXACT_ENTRIES:
        return ExactRelaxation(program, priced)
    return FloatRelaxation(program, priced)


class ExactRelaxation:
    noise = 0.0

    def __init__(self, program: Program, priced: bool = True) -> None:
        data = exact_data(program)
        self.program, self.offset = program, data.offset
        self._objective = replace(scaled(program, "z", data.cost * int(priced), ZERO), kind="free")

    def root(self) -> Solution:
        dictionary = Dictionary.of(self.program, self._objective)
        for slack in sorted(slacks_of(self.program), key=lambda slack: slack.kind != "equation"):
            dictionary = dictionary.with_slack(slack)
        # With no costs every basis is dual feasible, so the dual rule finds a first vertex.
        *_, dictionary = dictionary.nonbasic_first().dual_pivots(priced=False)
        if dictionary.violated_row() is not None:
            return self.read(dictionary)
        dictionary, ray = _descend(dictionary)
        solution = self.read(dictionary.nonbasic_first())
        return solution if ray is None else replace(solution, cost=-math.inf, ray=ray)

    def child(self, parent: Solution, restriction: Restriction) -> Solution:
        j, end, is_lower = restriction.variable, restriction.end, restriction.is_lower
        slack = bound_slack(self.program, "", j, end, is_lower)
        *_, dictionary = parent.basis.with_slack(slack).dual_pivots()
        return self.read(dictionary)

    def read(self, dictionary: Dictionary) -> Solution:
        if dictionary.violated_row() is not None:
            return Solution(math.inf, None, dictionary.prices(), dictionary)
        return Solution(dictionary.cost, dictionary.point(), dictionary.prices(), dictionary)

    def fractional(self, x: Array) -> Sequence[int]:
        return [j for j in np.flatnonzero(self.program.integer_mask).tolist() if x[j] % 1]


def _descend(dictionary: Dictionary) -> tuple[Dictionary, Array | None]:
    """The primal simplex method with Bland's rule. It ends at an optimum, or with a ray."""
    for column in dictionary.columns("free"):
        if slope := dictionary.table[0, column]:
            return dictionary, dictionary.point(column) * (-1 if slope > 0 else 1)
    while improving := [j for j in dictionary.columns("slack") if dictionary.table[0, j] < 0]:
        places = {j: dictionary.quantities.index(dictionary.nonbasic[j - 1]) for j in improving}
        column = min(improving, key=places.__getitem__)
        ratios = [
            (dictionary.entry(i) / -dictionary.entry(i, column), i)
            for i in dictionary.slack_rows
            if dictionary.table[i, column] < 0
        ]
        if not ratios:
            return dictionary, dictionary.point(column)
        dictionary = dictionary.pivot(min(ratios)[1], column)
    return dictionary, None


class FloatRelaxation:
    """HiGHS's dual simplex solves each LP, from the parent's optimal basis."""

    noise = 1e-9

    def __init__(self, program: Program, priced: bool = True) -> None:
        data = sparse_data(program)
        self.offset = data.offset
        self._data = replace(data, cost=data.cost * int(priced), offset=0.0)
        # The engine's tolerances are absolute, so it would take tiny costs for zero.
        self._unit = min(float(np.abs(self._data.cost).max()), 1.0) or 1.0
        self._solver = load(replace(self._data, cost=self._data.cost / self._unit))
        self._solver.setOptionValue("presolve", "off")
        self._solver.setOptionValue("simplex_iteration_limit", _ITERATIONS_A_CHECKPOINT)
        self._integers = np.flatnonzero(program.integer_mask).astype(np.int32)
        # Rounding a variable must not move any row by more than the check allows.
        sizes = abs(data.matrix).max(axis=0).toarray().ravel() if program.rows else data.cost * 0
        self._nearly_whole = 1e-8 / np.maximum(sizes[self._integers], 1.0)

    def root(self) -> Solution:
        return self._solve(self._data.lower, self._data.upper)

    def child(self, parent: Solution, restriction: Restriction) -> Solution:
        basis, lower, upper = parent.basis
        moved = (lower if restriction.is_lower else upper).copy()
        moved[restriction.variable] = restriction.end
        self._solver.setBasis(basis)
        return self._solve(*((moved, upper) if restriction.is_lower else (lower, moved)))

    def _solve(self, lower: Array, upper: Array) -> Solution:
        solver, integers = self._solver, self._integers
        nothing = Combination(np.zeros(len(self._data.row_lower)))
        if (lower > upper).any():
            return Solution(math.inf, None, nothing)
        solver.changeColsBounds(len(integers), integers, lower[integers], upper[integers])
        status = self._run()
        if status != "kInfeasible" and (status != "kOptimal" or self._strays(lower, upper)):
            solver.clearSolver()
            self._run()
        if status_of(solver) == "kOptimal":
            found = solver.getSolution()
            x = np.clip(found.col_value, lower, upper) + 0.0
            prices = Combination(np.array(found.row_dual) * self._unit)
            return Solution(self._data.cost @ x, x, prices, (solver.getBasis(), lower, upper))
        if status_of(solver) == "kInfeasible":
            _, has_ray, ray = solver.getDualRay()
            if has_ray:
                return Solution(math.inf, None, Combination(np.array(ray)))
        data = replace(self._data, lower=lower, upper=upper)
        claim = without_optimum(data, None, lambda auxiliary: auxiliary.run())
        if claim.outcome == "infeasible" and claim.duals is not None:
            return Solution(math.inf, None, Combination(claim.duals))
        if claim.ray is None or self._data.cost @ claim.ray >= 0:
            raise BreakdownError
        return Solution(-math.inf, claim.x, nothing, ray=claim.ray)

    def _strays(self, lower: Array, upper: Array) -> bool:
        """Beside a huge coefficient, even the engine's tolerance on a bound is too much."""
        x = np.array(self._solver.getSolution().col_value)
        return bool(
            (np.abs(x - np.clip(x, lower, upper))[self._integers] > self._nearly_whole).any()
        )

    def _run(self) -> str:
        while True:
            checkpoint()
            self._solver.run()
            if (status := status_of(self._solver)) != "kIterationLimit":
                return status

    def fractional(self, x: Array) -> Sequence[int]:
        values = x[self._integers]
        return self._integers[np.abs(values - np.round(values)) > self._nearly_whole].tolist()
