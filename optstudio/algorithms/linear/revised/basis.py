"""A basis with its point, as the main loop sees it in either arithmetic."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from optstudio.algorithms.linear.revised.form import BoundedForm
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, Number


@frozen(slots=True, eq=False)
class Move:
    """The entering variable goes `length` in its `way`, and the basic ones by −way·length·d."""

    entering: int
    way: int  # 1 up, -1 down
    reduced_cost: Number
    d: Array  # solves B d = the entering column
    length: Number  # ∞ if nothing stops it
    row: int | None = None  # where a variable leaves; None if the entering one meets its own bound
    stop: Number = 0.0  # the bound that ends the move


class Basis(ABC):
    """Non-basic variables rest on a bound, or at 0 if they have none. It starts as the slacks.

    Phase 1 needs no artificial variables: it minimises how far basic ones are out of bounds.
    """

    x: Array
    tolerance: Any = 0  # by which a variable may pass its bounds
    dual_tolerance: Any = 0

    def __init__(self, form: BoundedForm) -> None:
        self.form = form
        self.lower, self.upper = form.lower.copy(), form.upper.copy()
        self.basic = np.arange(form.width, len(form.cost))
        prefers_lower = np.abs(form.lower) <= np.abs(form.upper)
        self.x = np.where(prefers_lower, form.lower, form.upper)
        self.x = np.where(np.abs(self.x) < np.inf, self.x, 0 * form.cost)
        self.phase = 1
        self.is_cycling = False

    def note_freedom(self) -> None:
        """Which way each non-basic variable may go."""
        self.may_rise, self.may_fall = self.x < self.upper, self.x > self.lower
        self.may_rise[self.basic] = self.may_fall[self.basic] = False

    def costs(self) -> Array:
        """Also settles the phase. In phase 1 they are −1 below a bound and 1 above one."""
        self.below = self.x < self.lower - self.tolerance
        self.above = self.x > self.upper + self.tolerance
        self.phase = 1 if self.below.any() or self.above.any() else 2
        if self.phase == 1:
            return np.subtract(self.above, self.below, dtype=np.int8).astype(self.x.dtype)
        return self.form.cost

    def infeasibility(self) -> Number:
        x, below, above = self.x, self.below, self.above
        return (self.lower[below] - x[below]).sum() + (x[above] - self.upper[above]).sum()

    def improving(self, reduced: Array) -> Array:
        """The variables that improve the objective if they enter."""
        least = self.dual_tolerance
        return np.flatnonzero(
            (self.may_rise & (reduced < -least)) | (self.may_fall & (reduced > least))
        )

    def edge(self, move: Move) -> Array:
        """How all variables change along the move."""
        edge = 0 * self.form.cost
        edge[self.basic] = -move.way * move.d
        edge[move.entering] += move.way
        return edge

    def duals(self, prices: Array, cost: Array) -> Array:
        """The last prices, for the user's rows."""
        return prices

    def apply(self, move: Move) -> None:
        stopped = move.entering if move.row is None else self.basic[move.row]
        if move.length:
            self.x[self.basic] -= (move.way * move.length) * move.d
            self.x[move.entering] += move.way * move.length
        self._rest(stopped, move.stop)
        self.may_rise[move.entering] = self.may_fall[move.entering] = False
        self.may_rise[stopped] = self.x[stopped] < self.upper[stopped]
        self.may_fall[stopped] = self.x[stopped] > self.lower[stopped]
        if move.row is not None:
            self.basic[move.row] = move.entering
            self._exchanged(move.row, move.d)

    def _rest(self, variable: int, bound: Number) -> None:
        self.x[variable] = bound

    def trusts(self, move: Move | None, cost: Array) -> bool:
        """Whether the move, or the lack of one, stands. If not, the iteration starts again."""
        return True

    @abstractmethod
    def solve_transposed(self, vector: Array) -> Array:
        """y with B'y = vector."""

    @abstractmethod
    def move(self, entering: int, reduced_cost: Number) -> Move:
        """The direction and the ratio test."""

    @abstractmethod
    def edge_lengths(self) -> tuple[Array, Array]:
        """Every edge's squared length, and the variables that count towards it."""

    @abstractmethod
    def _exchanged(self, row: int, d: Array) -> None:
        """Bring the inverse of B up to date."""
