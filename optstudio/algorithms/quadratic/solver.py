"""A primal active-set method for small dense quadratic programs."""

from typing import Literal, TypeAlias

import numpy as np

from optstudio.algorithms.quadratic.face import DEPENDENT, Face, independent
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

Status: TypeAlias = Literal["optimal", "infeasible", "unbounded", "failed"]
_NOISE = 2e-14
_FEASIBLE = 1e-13
_CONTRADICTION = 1e-9


@frozen(eq=False)
class QPSolution:
    """At an optimum, hessian·x + cost = matrix'·duals + bound_duals.

    Both kinds of dual are ≥ 0 at a lower side and ≤ 0 at an upper one, as in a Claim. For
    `infeasible` they are a Farkas vector. For `unbounded`, x is feasible and `ray` improves.
    """

    status: Status
    x: Array
    duals: Array
    bound_duals: Array
    working: Array  # for the rows, then the variables: -1 at the lower side, 1 at the upper, or 0
    ray: Array | None = None


def solve_qp(
    hessian: Array | None,
    cost: Array,
    matrix: Array | None = None,
    row_lower: Array | float = -np.inf,
    row_upper: Array | float = np.inf,
    lower: Array | float = -np.inf,
    upper: Array | float = np.inf,
    *,
    start: Array | None = None,
    working: Array | None = None,
    blur: float = 0.0,
) -> QPSolution:
    """min cost·x + x'·hessian·x/2 with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper.

    The Hessian may be singular, or None for an LP; if it is indefinite the answer is local.
    Rows may be dependent. `start` need not be feasible, and `working` is a guess at the answer's.
    Constraints that miss each other by less than the distance `blur` are taken to meet.
    """
    width = len(cost)
    matrix = np.zeros((0, width)) if matrix is None else np.asarray(matrix, float)
    count = len(matrix)
    low, high = np.empty(count + width), np.empty(count + width)
    low[:count], low[count:], high[:count], high[count:] = row_lower, lower, row_upper, upper
    x = np.zeros(width) if start is None else np.asarray(start, float)
    sides = np.zeros(count + width, dtype=int) if working is None else np.array(working, int)
    data = (cost, matrix, x) if hessian is None else (cost, matrix, x, hessian)
    if not all(np.isfinite(part).all() for part in data) or not (low <= high).all():
        status: Status = "infeasible" if (low > high).any() else "failed"
        return QPSolution(status, x, np.zeros(count), np.zeros(width), sides)

    units = _variable_units(hessian, matrix)
    matrix = matrix * units
    lengths = np.sqrt((matrix * matrix).sum(axis=1))
    lengths[lengths == 0] = 1.0
    sizes = np.concatenate([lengths, units])
    search = _Search(matrix / lengths[:, None], low / sizes, high / sizes, blur / units.min())
    scaled = None if hessian is None else hessian * units * units[:, None]
    try:
        with np.errstate(all="ignore"):
            status = search.solve(scaled, cost * units, x / units, sides)
    except np.linalg.LinAlgError:  # rounding let a dependent constraint into the working set
        status = "failed"
    x, duals = search.x * units, search.duals / sizes
    if status != "infeasible":
        x = np.minimum(np.maximum(x, low[count:]), high[count:])
    ray = None if search.ray is None else search.ray * units
    return QPSolution(status, x, duals[:count], duals[count:], search.sides, ray)


def _variable_units(hessian: Array | None, matrix: Array) -> Array:
    """Powers of two that even out the Hessian's diagonal, so that no real curvature looks flat."""
    width = matrix.shape[1]
    diagonal = np.zeros(width) if hessian is None else np.abs(np.diagonal(hessian))
    largest = diagonal.max(initial=0.0)
    curved = diagonal > 1e-24 * largest
    spread = np.divide(largest, diagonal, out=np.ones(width), where=curved)
    units = np.sqrt(np.clip(spread / 1e6, 1.0, 1e12))
    if curved.any() and not curved.all():
        # A variable without curvature gets the unit at which it weighs as much as its rows.
        weights = np.abs(matrix[:, curved] * units[curved]).max(axis=1)
        entries = np.abs(matrix[:, ~curved])
        usable = (entries > 0) & (weights[:, None] > 0)
        ratios = np.divide(weights[:, None], entries, out=np.ones(entries.shape), where=usable)
        logs = np.log(ratios).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
        units[~curved] = np.exp(np.clip(logs, -20, 20))
    return np.exp2(np.floor(np.log2(units)))


class _Search:
    """Rows have unit length here, and are followed by one constraint for each variable."""

    def __init__(self, matrix: Array, low: Array, high: Array, blur: float) -> None:
        self._matrix, self._low, self._high, self._blur = matrix, low, high, blur
        self._normals = np.concatenate([matrix, np.eye(matrix.shape[1])])
        self._sizes = np.abs(self._normals)
        self._equations = low == high
        self.x: Array = np.zeros(matrix.shape[1])
        self.sides = np.zeros(len(low), dtype=int)
        self.duals = np.zeros(len(low))
        self.ray: Array | None = None
        self._extent = 0.0  # of the points so far, whose rounding x still carries

    def solve(self, hessian: Array | None, cost: Array, x: Array, guess: Array) -> Status:
        self._begin(x, guess)
        if hessian is not None and self._violated(self.x).any():
            # With a good guess at the working set, its minimum is feasible and spares phase 1.
            step, is_ray = self._face.descent(hessian, cost + hessian @ self.x, np.abs(cost))
            if not is_ray and not self._violated(self.x + step).any():
                self.x = self.x + step
        status = self._find_feasible_point()
        return self._minimise(hessian, cost) if status == "optimal" else status

    def _begin(self, x: Array, guess: Array) -> None:
        count, low, high = len(self._matrix), self._low, self._high
        x = np.minimum(np.maximum(x, low[count:]), high[count:])
        if not guess.any():
            guess[count:] = np.where(x == low[count:], -1, x == high[count:])
        guess = np.where(self._equations, -1, guess)
        guess[np.isinf(np.where(guess < 0, low, high))] = 0
        order = [np.flatnonzero(self._equations), np.flatnonzero((guess != 0) & ~self._equations)]
        held = np.concatenate(order)
        if guess[:count].any():
            held = np.array(independent(self._normals, held), dtype=int)
        self.sides[held] = guess[held]
        self.x = x
        self._settle()

    def _settle(self) -> None:
        """Factor the working set, and put x exactly on it."""
        checkpoint()
        self._face = Face(self._matrix, self.sides != 0)
        before = self.x
        self.x = self._face.reach(before, np.where(self.sides < 0, self._low, self._high))
        self._extent = max(self._extent, np.abs(before).max(), np.abs(self.x).max())

    def _violated(self, x: Array, tolerance: float = _FEASIBLE, blur: float = 0.0) -> Array:
        """1 where a value is too low, -1 where it is too high."""
        values, size = self._normals @ x, np.abs(x)
        slack = tolerance * (self._sizes @ size) + _NOISE * self._extent + blur
        signs = (values < self._low - slack) * 1.0 - (values > self._high + slack)
        return np.where(self.sides == 0, signs, 0.0)

    def _find_feasible_point(self) -> Status:
        """Phase 1: lower the sum of the violations, and keep what holds already."""
        seen: set[bytes] = set()
        violated = self._violated(self.x)
        for _ in range(self._patience):
            violated = np.where(violated == self._violated(self.x), violated, 0.0)
            if not violated.any():
                return "optimal"
            gradient = -violated @ self._normals
            noise = _NOISE * (np.abs(violated) @ self._sizes)
            ray, is_ray = self._face.descent(None, gradient, noise)
            if is_ray and self._advance(ray, np.inf, violated):
                continue
            if not self._release(gradient, noise, seen):
                self.duals += violated
                is_real = self._violated(self.x, _CONTRADICTION, self._blur).any()
                return "infeasible" if is_real else "optimal"
        return "failed"

    def _minimise(self, hessian: Array | None, cost: Array) -> Status:
        seen: set[bytes] = set()
        square = np.zeros((len(cost),) * 2) if hessian is None else hessian
        magnitudes, satisfied = np.abs(square), np.zeros(len(self.sides))
        for _ in range(self._patience):
            gradient = cost + square @ self.x
            noise = _NOISE * (np.abs(cost) + magnitudes @ np.abs(self.x))
            step, is_ray = self._face.descent(hessian, gradient, 50 * noise)
            if step.any() and self._advance(step, np.inf if is_ray else 1.0, satisfied):
                continue
            if is_ray:
                self.ray = step
                return "unbounded"
            self.x = self.x + step
            if not self._release(gradient + square @ step, noise, seen):
                return "optimal"
        return "failed"

    @property
    def _patience(self) -> int:
        return 100 + 20 * len(self.sides)

    def _advance(self, step: Array, longest: float, violated: Array) -> bool:
        """Go to the first constraint in the way and hold it. False if there is none."""
        values, rates = self._normals @ self.x, self._normals @ step
        moving = (np.abs(rates) > DEPENDENT * np.sqrt(step @ step)) & (self.sides == 0)
        # A violated constraint is met at its violated side, and does not stop a move away.
        at_upper = np.where(violated == 0, rates > 0, violated < 0)
        ahead = np.flatnonzero(moving & (violated * rates >= 0))
        gaps = np.where(at_upper, self._high, self._low)[ahead] - values[ahead]
        lengths = np.maximum(gaps / rates[ahead], 0.0)
        # Among near ties the steepest is taken, which keeps the working set well conditioned.
        speeds = np.abs(rates[ahead])
        reach = (lengths + _NOISE * (self._sizes[ahead] @ np.abs(self.x)) / speeds).min(
            initial=np.inf
        )
        if not reach < longest:
            return False
        first = int(np.argmax(np.where(lengths <= reach, speeds, 0.0)))
        self.x = self.x + lengths[first] * step
        self.sides[ahead[first]] = 1 if at_upper[ahead[first]] else -1
        self._settle()
        return True

    def _release(self, gradient: Array, noise: Array, seen: set[bytes]) -> bool:
        """Let go of a constraint whose multiplier has the wrong sign. False if there is none.

        No constraint is released twice from one working set, so degeneracy cannot cause a cycle.
        """
        self.duals = self._face.multipliers(gradient)
        wrong = np.where(self._equations, 0.0, self.duals * self.sides)
        # A long search is wandering among equal vertices, led by multipliers that are rounding.
        floor = 1e-11 * np.abs(self.duals).max() if len(seen) > 10 + len(gradient) else 0.0
        candidates = np.flatnonzero(wrong > self._sizes @ noise + floor)
        for index in candidates[np.argsort(-wrong[candidates])]:
            if (move := self.sides.tobytes() + index.tobytes()) not in seen:
                seen.add(move)
                self.sides[index] = 0
                self._settle()
                return True
        self.duals[wrong > 0] = 0.0
        return False
