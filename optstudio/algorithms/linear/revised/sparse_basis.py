"""A large basis in floating point, with the safeguards that rounding and degeneracy call for."""

import math

import numpy as np

from optstudio.algorithms.linear.revised.basis import Basis, Move
from optstudio.algorithms.linear.revised.crash import crash_basis
from optstudio.algorithms.linear.revised.factors import MOST_UPDATES, Factors
from optstudio.algorithms.linear.revised.form import BoundedForm
from optstudio.model.numbers import Array, Number

_TOLERANCE = 1e-9
_DUAL_TOLERANCE = 1e-10
_NOISE = 1e-11  # an entry of d below this is taken for 0
_MOST_SET_ASIDE = 10  # after so many unsafe pivots, any will do
_STALL = 40  # degenerate pivots in a row before the bounds are perturbed
_PERTURBATION = 1e-6
_HUGE = 1e3


def _is_safe_pivot(d: Array, row: int) -> bool:
    return bool(abs(d[row]) > 1e-4 or abs(d[row]) > 1e-7 * np.abs(d).max())


class SparseBasis(Basis):
    """`lower` and `upper` may be a little wider than the form's, until the end is in sight."""

    def __init__(self, form: BoundedForm) -> None:
        super().__init__(form)
        assert form.scaling is not None
        units = np.concatenate([form.scaling.columns, 1 / form.scaling.rows])
        self.tolerance = np.clip(10 * _TOLERANCE / units, 1e-2 * _TOLERANCE, _TOLERANCE)
        own = np.where(form.cost != 0, 1e-4 * np.abs(form.cost), np.inf)
        self._dual_tolerances = (0.1 * _DUAL_TOLERANCE, np.minimum(_DUAL_TOLERANCE, own))
        self.factors = Factors(len(form.rhs))
        self._matrix = form.transposed.T
        self._random = np.random.default_rng(0)
        self._is_widened = self._is_fresh = self._takes_any_pivot = False
        self._stalled = self._restorations = 0
        self._set_aside: dict[int, bool] = {}  # a candidate, and whether its gain is real
        self.perturbations = 0
        # A start on a huge bound would cost digits, and the method can as well start between two.
        self.x[(np.abs(self.x) > _HUGE) & (form.lower < 0) & (form.upper > 0)] = 0.0
        self.basic = crash_basis(form)
        self._refactor()

    def solve_transposed(self, vector: Array) -> Array:
        return self.factors.solve_transposed(vector)

    def edge_lengths(self) -> tuple[Array, Array]:
        """Measured in the variables that are non-basic now, every edge has length 1."""
        counted = np.ones(len(self.x), dtype=bool)
        counted[self.basic] = False
        return np.ones(len(self.x)), counted

    def improving(self, reduced: Array) -> Array:
        self.dual_tolerance = self._dual_tolerances[self.phase - 1]
        found = super().improving(reduced)
        return np.setdiff1d(found, list(self._set_aside)) if self._set_aside else found

    def duals(self, prices: Array, cost: Array) -> Array:
        form = self.form
        assert form.scaling is not None
        prices = prices + self.solve_transposed((cost - form.transposed @ prices)[self.basic])
        slacks = self.basic[self.basic >= form.width]
        prices[slacks - form.width] = -cost[slacks]  # exactly, without the rounding
        return form.scaling.duals(prices)

    def _direction(self, entering: int) -> Array:
        columns, column = self.form.transposed, np.zeros(len(self.basic))
        entries = slice(columns.indptr[entering], columns.indptr[entering + 1])
        column[columns.indices[entries]] = columns.data[entries]
        return self.factors.solve(column)

    def move(self, entering: int, reduced_cost: Number) -> Move:
        """Harris's ratio test: of the rows that nearly tie, the one with the largest pivot."""
        way, d = 1 if reduced_cost < 0 else -1, self._direction(entering)
        rows = (np.abs(d) > _NOISE).nonzero()[0]
        variables, rates = self.basic[rows], d[rows] * -way
        x, rising, speeds = self.x[variables], rates > 0, np.abs(rates)
        lower, upper, tolerance = (
            self.lower[variables],
            self.upper[variables],
            self.tolerance[variables],
        )
        ahead = np.where(rising, upper, lower)
        ratios = (ahead - x) / rates
        if self.phase == 1:
            ratios[np.where(rising, self.above[variables], self.below[variables])] = np.inf
        reach = (ratios + tolerance / speeds).min(initial=np.inf)

        own_bound = (self.upper if way > 0 else self.lower)[entering]
        length, row, stop = way * (own_bound - self.x[entering]), None, own_bound
        if reach < length:
            k = (speeds * (ratios <= reach)).argmax()
            length, row, stop = max(ratios[k], 0.0), rows[k], ahead[k]
        if self.phase == 1:
            # Variables that come into their bounds are passed for as long as the sum still falls.
            behind = np.where(rising, lower, upper)
            arrivals = (behind - x) / rates
            outside = np.where(rising, self.below[variables], self.above[variables])
            passed = (outside & (arrivals <= length)).nonzero()[0]
            if len(passed):
                passed = passed[arrivals[passed].argsort()]
                gain_ends = speeds[passed].cumsum() >= math.fabs(reduced_cost) * (1 - 1e-7)
                if gain_ends[-1] or length == np.inf:
                    k = passed[gain_ends.argmax() if gain_ends[-1] else -1]
                    length, row, stop = arrivals[k], rows[k], behind[k]
        return Move(entering, way, reduced_cost, d, length, row, stop)

    def trusts(self, move: Move | None, cost: Array) -> bool:
        """An ending counts only on new factors and the true bounds; a move, if it is stable."""
        if move is None:
            if any(self._set_aside.values()):
                self._set_aside = {j: False for j, real in self._set_aside.items() if not real}
                self._takes_any_pivot = True
                return False
            return self._is_settled() and not (self.phase == 1 and self._excuses_rounding())
        # The reduced cost can be had a second way, from the direction.
        again = cost[move.entering] - cost[self.basic] @ move.d
        is_real = abs(again - move.reduced_cost) < 0.1 * math.fabs(move.reduced_cost)
        if move.length == np.inf:
            is_real &= self.phase == 2
            if is_real:
                return self._is_settled()
        is_stable = move.row is None or _is_safe_pivot(move.d, move.row)
        if is_real and (is_stable or self._takes_any_pivot):
            return True
        if self.factors.updates > 8 or not (is_real or self._is_fresh):
            self._refactor()
        else:
            self._set_aside[move.entering] = is_real
            self._takes_any_pivot |= sum(self._set_aside.values()) >= _MOST_SET_ASIDE
        return False

    def _is_settled(self) -> bool:
        if self._is_widened:
            self._restore_bounds()
        elif self._is_fresh:
            return True
        self._refactor()
        return False

    def _excuses_rounding(self) -> bool:
        """Loosen the tolerance, if the basic values cannot be computed as closely as it asks."""
        outside, rounding = self.below | self.above, 1e-14 * np.abs(self.x).max()
        if self.infeasibility() > rounding * outside.sum():
            return False
        self.tolerance = np.maximum(self.tolerance, 2 * self.infeasibility())
        return True

    def apply(self, move: Move) -> None:
        self._is_fresh = False
        super().apply(move)
        if self._takes_any_pivot:
            self._refactor()
        self._set_aside, self._takes_any_pivot = {}, False
        self._stalled = self._stalled + 1 if move.length < _TOLERANCE else 0
        if self._stalled >= _STALL:
            self._perturb()

    def _rest(self, variable: int, bound: Number) -> None:
        """A variable that is a hair past its bound stays there, and the bound gives way."""
        value = self.x[variable]
        if abs(value - bound) < 1e-14 * (1 + math.fabs(bound)):
            self.x[variable] = bound
            return
        is_fixed = self.lower[variable] == self.upper[variable]
        for bounds in (self.lower, self.upper):
            if is_fixed or bounds[variable] == bound:
                bounds[variable] = value
        self._is_widened = True

    def _perturb(self) -> None:
        """Widen the bounds of the basic variables by small random amounts, which breaks ties."""
        variables = self.basic[self.lower[self.basic] < self.upper[self.basic]]
        size = max(_PERTURBATION / 10**self._restorations, 10 * _TOLERANCE)
        shifts = size * (1 + self._random.random(len(variables)))
        self.lower[variables] -= shifts * (1 + np.abs(self.lower[variables]))
        self.upper[variables] += shifts * (1 + np.abs(self.upper[variables]))
        self._is_widened, self._stalled = True, 0
        self.perturbations += 1

    def _restore_bounds(self) -> None:
        form = self.form
        self.x = np.where(
            self.x <= self.lower, form.lower, np.where(self.x >= self.upper, form.upper, self.x)
        )
        self.lower, self.upper = form.lower.copy(), form.upper.copy()
        self._is_widened = False
        self._restorations += 1

    def _exchanged(self, row: int, d: Array) -> None:
        if self.factors.updates < MOST_UPDATES:
            self.factors.exchange(row, d)
        else:
            self._refactor()

    def _refactor(self) -> None:
        """New factors, and the basic values from them, so that rounding does not pile up."""
        if not self.factors.factor(self.form.transposed[self.basic].T):
            self._repair()
        self.x[self.basic] = 0.0
        for _ in range(2):
            self.x[self.basic] -= self.factors.solve(self._matrix @ self.x)
        self.note_freedom()
        self._is_fresh, self._set_aside = True, {}

    def _repair(self) -> None:
        """Rebuild a singular basis from the slacks. Columns that depend on others stay out."""
        columns, wanted = self.form.transposed, self.basic
        self.basic = np.arange(self.form.width, len(self.x))
        is_vacant = ~np.isin(self.basic, wanted)
        self.factors.factor(columns[self.basic].T)
        for j in wanted[wanted < self.form.width]:
            d = self._direction(j)
            row = int((np.abs(d) * is_vacant).argmax())
            if is_vacant[row] and _is_safe_pivot(d, row):
                self.basic[row], is_vacant[row] = j, False
                self.factors.exchange(row, d)
                if self.factors.updates == MOST_UPDATES and not self.factors.factor(
                    columns[self.basic].T
                ):
                    raise np.linalg.LinAlgError
        self.x = np.clip(self.x, self.lower, self.upper)
