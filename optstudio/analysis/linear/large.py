"""The optimum of a large linear program, with the ranges of HiGHS's optimal basis."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.algorithms.engines.bridge import Report, streamed
from optstudio.algorithms.engines.highs_model import load, status_of
from optstudio.analysis.linear.optimum import NOT_BOUNDED, NOT_FEASIBLE, Optimum, exact_optimum
from optstudio.analysis.linear.parametric import Piece
from optstudio.analysis.linear.sides import Side, costs
from optstudio.model.errors import InputError
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import LinearData, sparse_data
from optstudio.model.numbers import Number
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.running.result import Result

_FAULTS = {"kInfeasible": NOT_FEASIBLE, "kUnbounded": NOT_BOUNDED}
_SAMPLES = 6  # beyond each end of a range


def optimum_of(program: Program, result: Result | None) -> Optimum:
    """Raises InputError, with the reason, if there is none."""
    return float_optimum(program) if program.is_large else exact_optimum(program, result)


class FloatOptimum(Optimum):
    is_exact = False

    def __init__(self, program: Program, data: LinearData, unit: float, highs: Any) -> None:
        """HiGHS has solved `data`, whose costs are the minimand's divided by `unit`."""
        self._data, self._unit, self._highs, self._basis = data, unit, highs, highs.getBasis()
        found = highs.getSolution()
        duals, self._reduced = (
            np.where(np.abs(values) > 1e-11, values, 0.0) * unit
            for values in (np.array(found.row_dual), np.array(found.col_dual))
        )
        super().__init__(program, np.array(found.col_value) + 0.0, duals, self._reduced)
        self._costs = costs(program)
        self._columns = [status.name for status in self._basis.col_status]
        self._rows = [status.name for status in self._basis.row_status]

    @cached_property
    def _limits(self) -> dict[tuple[str, int], list[float]]:
        ranging = self._highs.getRanging()[1]
        if not ranging.valid:
            raise InputError("HiGHS found the optimum, but gives no ranges for it.")
        return {
            (kind, way): getattr(ranging, f"{kind}_{suffix}").value_
            for kind in ("col_cost", "col_bound", "row_bound")
            for way, suffix in ((1, "up"), (-1, "dn"))
        }

    def allowance(self, parameter: Side | int, way: int) -> Number:
        room = (
            self._rhs_room(parameter, way)
            if isinstance(parameter, Side)
            else self._cost_room(parameter, way)
        )
        return float(room) if room > 1e-10 * min(self._unit, 1.0) else 0.0

    def _cost_room(self, j: int, way: int) -> float:
        way *= self.program.sign
        data, status = self._data, self._columns[j]
        if data.lower[j] == data.upper[j]:
            return math.inf
        if status == "kBasic":
            return abs(self._limits["col_cost", way][j] - data.cost[j]) * self._unit
        is_pushed_home = status == ("kLower" if way > 0 else "kUpper")
        return math.inf if is_pushed_home else abs(self._reduced[j])

    def _rhs_room(self, side: Side, way: int) -> Number:
        if side.row is None:
            ((place, weight),) = side.terms.items()
            kind, status = "col_bound", self._columns[place]
        else:
            kind, status, place, weight = "row_bound", self._rows[side.row], side.row, 1.0
        slack, loosens = side.slack(self.x), side.relation == ("<=" if way > 0 else ">=")
        # HiGHS answers another question for a side that does not hold the point.
        if status == "kBasic" or slack:
            return math.inf if loosens else slack
        limit = self._limits[kind, way if weight > 0 else -way][place]
        return math.fabs(limit * float(weight) - side.rhs)

    def pieces(self, parameter: Side | int, way: int) -> Iterator[Piece]:
        """The range itself, then chords between the values of a few more solves."""
        given = parameter.rhs if isinstance(parameter, Side) else self._costs[parameter]
        rate = self.prices[parameter] if isinstance(parameter, Side) else self.x[parameter]
        ends = {w: float(self.allowance(parameter, w)) for w in (1, -1)}
        if reached := ends[way]:
            yield Piece(reached, rate)
        if reached == math.inf:
            return
        value = self.value + way * reached * rate
        finite = [end for end in ends.values() if end < math.inf]
        stride = max(sum(finite), math.fabs(given) / 2) / 3 or 1.0
        for _ in range(_SAMPLES):
            reached += stride
            highs = _solved(self._moved(parameter, way * reached), self._basis)
            if status_of(highs) != "kOptimal":
                return
            minimum = highs.getInfo().objective_function_value * self._unit
            before, value = value, self.program.sign * minimum
            yield Piece(reached, way * (value - before) / stride)

    def _moved(self, parameter: Side | int, change: float) -> LinearData:
        data = self._data
        if not isinstance(parameter, Side):
            cost = data.cost.copy()
            cost[parameter] += self.program.sign * change / self._unit
            return replace(data, cost=cost)
        if parameter.row is not None:
            lower, upper = data.row_lower.copy(), data.row_upper.copy()
            lower[parameter.row] += change * (parameter.relation != "<=")
            upper[parameter.row] += change * (parameter.relation != ">=")
            return replace(data, row_lower=lower, row_upper=upper)
        (j,) = parameter.terms
        lower, upper = data.lower.copy(), data.upper.copy()
        lower[j], upper[j] = -math.inf, math.inf
        for side in (s for s in self.prices if s.row is None and j in s.terms):
            weight = side.terms[j]
            end = (side.rhs + change * (side is parameter)) / weight
            if side.relation != ("<=" if weight > 0 else ">="):
                lower[j] = max(lower[j], end)
            if side.relation != (">=" if weight > 0 else "<="):
                upper[j] = min(upper[j], end)
        return replace(data, lower=lower, upper=upper)


@per_problem
def float_optimum(program: Program) -> FloatOptimum:
    data = sparse_data(program)
    # HiGHS's tolerances are absolute, so it would take tiny costs for zero.
    unit = min(float(np.abs(data.cost).max()), 1.0) or 1.0
    data = replace(data, cost=data.cost / unit, offset=data.offset / unit)
    highs = _solved(data)
    if (status := status_of(highs)) != "kOptimal":
        raise InputError(
            _FAULTS.get(status, "HiGHS found no optimum, so there is none to analyse.")
        )
    return FloatOptimum(program, data, unit, highs)


def _solved(data: LinearData, basis: Any = None) -> Any:
    highs = load(data)
    if basis is not None:
        highs.setBasis(basis)

    def work(report: Report) -> None:
        highs.cbSimplexInterrupt += lambda event: event.interrupt(not report(None))
        highs.run()

    with closing(streamed(work)) as progress:
        for _ in progress:
            checkpoint()
    return highs
