"""Weights for the rows of a relaxation. HiGHS proposes them, and weak duality judges them."""

from typing import Any

import numpy as np

from optstudio.checks.nonsmooth.relaxation import Relaxation
from optstudio.frozen import frozen
from optstudio.model.numbers import Array

_CANCELS = 1e-9
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "infinite_bound": 1e300,
}


@frozen(eq=False)
class Proposal:
    change: Array  # of all the relaxation's variables, at its minimum
    decrease: float
    weights: Array
    reduced: Array


@frozen(eq=False)
class Bound:
    """The minimum is at least the value at the point, less `gap`."""

    gap: float
    residual: float
    weights: Array
    reduced: Array  # of the program's variables


class LinearModel:
    """A relaxation as it stands, in arrays. `size` is what counts as a large change of value."""

    def __init__(self, relaxation: Relaxation, size: float) -> None:
        self._relaxation, self._size = relaxation, size
        width, rows = relaxation.width, relaxation.rows
        self._lengths = np.array([len(columns) for columns, _ in rows], dtype=int)
        self._rows = np.repeat(np.arange(len(rows)), self._lengths)
        self._columns = np.concatenate([np.zeros(0, int), *(columns for columns, _ in rows)])
        self._entries = np.concatenate([np.zeros(0), *(entries for _, entries in rows)])
        self._slacks = np.array(relaxation.slacks, dtype=float)
        self._cost = np.zeros(width)
        self._cost[list(relaxation.objective.slopes)] = list(relaxation.objective.slopes.values())
        self._low, self._high = np.full(width, -np.inf), np.full(width, np.inf)
        count = len(relaxation.x)
        self._low[:count] = relaxation.lower - relaxation.x
        self._high[:count] = relaxation.upper - relaxation.x

    def minimise(self, radius: float = np.inf) -> Proposal | None:
        """The minimum within a relative distance of the point, if there is one."""
        reach = np.full(len(self._cost), np.inf)
        reach[: len(self._relaxation.x)] = radius * (1 + np.abs(self._relaxation.x))
        # HiGHS's tolerances are absolute, so rows, columns, costs and slacks are all rescaled.
        row_unit = _largest(self._rows, self._entries, len(self._slacks))
        entries = self._entries / row_unit[self._rows]
        column_unit = _largest(self._columns, entries, len(self._cost))
        cost = self._cost / column_unit
        cost_unit = float(np.abs(cost).max()) or 1.0
        unit = min(self._size / cost_unit / 10, 1.0)
        solution = _solve(
            cost / cost_unit,
            (self._lengths, self._columns, entries / column_unit[self._columns]),
            self._slacks / row_unit / unit,
            np.maximum(self._low, -reach) * column_unit / unit,
            np.minimum(self._high, reach) * column_unit / unit,
        )
        if solution is None:
            return None
        change = np.array(solution.col_value) * unit / column_unit
        weights = np.maximum(-np.array(solution.row_dual), 0.0) * cost_unit / row_unit
        reduced = self._cost + self._combined(weights, self._entries)
        return Proposal(change, float(-self._cost @ change), weights, reduced)

    def _combined(self, weights: Array, entries: Array) -> Array:
        return np.bincount(self._columns, weights[self._rows] * entries, len(self._cost))

    def bound(self, proposed: Array) -> Bound | None:
        """What the weights prove, if the slopes cancel wherever no bound takes them up."""
        sizes = proposed * _largest(self._rows, self._entries, len(proposed))
        for noise in (0.0, 1e-14, 1e-11):
            weights = np.where(sizes >= noise * sizes.max(initial=0.0), proposed, 0.0)
            reduced = self._cost + self._combined(weights, self._entries)
            terms = np.abs(self._cost) + self._combined(weights, np.abs(self._entries))
            terms += self._spreads(weights)
            ends = np.where(reduced > 0, self._low, self._high)
            is_noise = np.abs(reduced) <= 1e-13 * terms
            open_ended = np.isinf(ends) | is_noise
            shares = np.abs(reduced) / np.maximum(terms, 1e-300)
            residual = float(shares[open_ended].max(initial=0.0))
            if residual <= _CANCELS:
                reduced = np.where(open_ended, 0.0, reduced)
                gap = weights @ self._slacks - reduced @ np.where(open_ended, 0.0, ends)
                return Bound(float(gap), residual, weights, reduced[: len(self._relaxation.x)])
        return None

    def _spreads(self, weights: Array) -> Array:
        """The slope that a leaf's nearest cuts could make up, in either direction."""
        spreads = np.zeros(len(self._cost))
        for leaf in self._relaxation.leaves:
            cuts = [row for row in leaf.cuts if row < len(weights)]
            near = cuts[: 1 + 2 * len(leaf.oracle.columns)]
            if near:
                slopes = np.array([self._relaxation.rows[row][1][:-1] for row in near])
                both_ways = np.maximum(np.minimum(slopes.max(axis=0), -slopes.min(axis=0)), 0.0)
                spreads[leaf.oracle.columns] += weights[cuts].sum() * both_ways
        return spreads


def _largest(groups: Array, entries: Array, count: int) -> Array:
    sizes = np.zeros(count)
    np.maximum.at(sizes, groups, np.abs(entries))
    return np.where(sizes > 0, sizes, 1.0)


def _solve(
    cost: Array, matrix: tuple[Array, Array, Array], slacks: Array, low: Array, high: Array
) -> Any:
    import highspy

    lengths, columns, entries = matrix
    if not all(np.isfinite(part).all() for part in (cost, entries, slacks)):
        return None
    highs: Any = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.setOptionValue("presolve", "off")
    lp: Any = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = len(slacks), len(cost)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, low, high
    lp.row_lower_, lp.row_upper_ = np.full(len(slacks), -np.inf), slacks
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.concatenate([[0], np.cumsum(lengths)])
    lp.a_matrix_.index_, lp.a_matrix_.value_ = columns, entries
    highs.setOptionValue("simplex_iteration_limit", 1000 + 50 * (len(slacks) + len(cost)))
    highs.passModel(lp)
    highs.run()
    return highs.getSolution() if highs.getModelStatus().name == "kOptimal" else None
