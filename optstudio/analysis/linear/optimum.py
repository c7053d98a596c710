"""An optimal point with its prices and their ranges: exact for a small problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import islice

from optstudio.algorithms.linear.bases import optimal_by
from optstudio.analysis.linear.exact import solution_of
from optstudio.analysis.linear.parametric import Piece, cost_pieces, rhs_pieces
from optstudio.analysis.linear.sides import Side, costs, sides_of
from optstudio.checks.multipliers import by_constraint
from optstudio.model.errors import InputError
from optstudio.model.limits import MAX_MAGNITUDE
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import ZERO, Array, Number, exact_array, is_exact
from optstudio.model.program import Program
from optstudio.running.result import Result

NOT_FEASIBLE = "No point is feasible, so there is no optimum to analyse."
NOT_BOUNDED = "The objective is unbounded, so there is no optimum to analyse."


class Optimum(ABC):
    """Prices and values are in the problem's own sense. A `way` is 1 for up and -1 for down.

    A parameter is a side, for its right-hand side, or a variable's place, for its cost.
    """

    is_exact: bool

    def __init__(self, program: Program, x: Array, duals: Array, reduced: Array) -> None:
        """`duals` and `reduced` are the minimand's, for the rows and the variables."""
        self.program, self.x = program, x
        self.value: Number = sum(
            (cost * value for cost, value in zip(costs(program), x, strict=True)),
            (program.objective_terms or {}).get((), ZERO),
        )
        multipliers = by_constraint(program, duals, reduced)
        self.prices: dict[Side, Number] = {}
        for side in sides_of(program):
            found = multipliers[side.constraint]
            is_mine = side.relation == "=" or (found > 0) == (side.relation == ">=")
            self.prices[side] = program.sign * found if is_mine else ZERO

    def reduced_costs(self, bounds: list[Side]) -> list[Number]:
        """What the prices of these bounds come to for each variable."""
        reduced: list[Number] = [ZERO] * len(self.x)
        for side in bounds:
            for j, weight in side.terms.items():
                reduced[j] += weight * self.prices[side]
        return reduced

    @abstractmethod
    def allowance(self, parameter: Side | int, way: int) -> Number:
        """How far the parameter may move while its price, or the point, stays right."""

    @abstractmethod
    def pieces(self, parameter: Side | int, way: int) -> Iterator[Piece]:
        """The optimal value along the way."""


class ExactOptimum(Optimum):
    is_exact = True

    def allowance(self, parameter: Side | int, way: int) -> Number:
        rate = self.prices[parameter] if isinstance(parameter, Side) else self.x[parameter]
        return next(
            (p.end for p in islice(self.pieces(parameter, way), 1) if p.slope == rate), ZERO
        )

    def pieces(self, parameter: Side | int, way: int) -> Iterator[Piece]:
        if isinstance(parameter, Side):
            return rhs_pieces(self.program, parameter, way)
        return cost_pieces(self.program, parameter, way)


def exact_optimum(program: Program, result: Result | None) -> ExactOptimum:
    """The run's own point and prices if they are exact, so that all panels agree."""
    solution, data = solution_of(program), exact_data(program)
    if solution.tableau is None or not solution.is_bounded:
        raise InputError(NOT_FEASIBLE if solution.tableau is None else NOT_BOUNDED)
    claim = optimal_by(solution.form, solution.tableau, solution.start.units)
    x, duals = claim.x, claim.duals
    if result is not None and result.problem is program and result.status == "optimal":
        verdict = result.verdict
        if verdict.certificate.get("arithmetic") == "exact" and is_exact(verdict.x):
            x = verdict.x
            duals = exact_array(program.sign * verdict.duals[row.name] for row in program.rows)
    assert x is not None and duals is not None
    if max(map(abs, (*x, *duals, solution.tableau.value))) > MAX_MAGNITUDE:
        raise InputError(f"The optimum has numbers beyond {MAX_MAGNITUDE:g}, too large to analyse.")
    return ExactOptimum(program, x, duals, data.cost - data.matrix.T @ duals)
