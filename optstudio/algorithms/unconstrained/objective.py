"""A function to minimise, given by plain callables, and the test for when to stop."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

from optstudio.model.numbers import Array

TOLERANCE = 1e-10
LOWEST_VALUE = -1e150  # below it, products of slopes overflow
FARTHEST = 1e20  # times the size of the start

Reason: TypeAlias = Literal["converged", "stalled", "diverged", "undefined", "singular"]


class Objective(NamedTuple):
    """Outside the domain the answers hold NaN or infinity. The Hessian is dense or sparse."""

    value: Callable[[Array], float]
    gradient: Callable[[Array], Array]
    hessian: Callable[[Array], Any] | None = None

    def at(self, x: Array) -> "Iterate":
        return Iterate(x, self.value(x), self.gradient(x))


class Iterate(NamedTuple):
    x: Array
    value: float
    gradient: Array

    @property
    def is_defined(self) -> bool:
        return math.isfinite(self.value) and math.isfinite(length(self.gradient))


class Ending(NamedTuple):
    """`stalled` means that rounding hides any further progress, as it often does at a minimum."""

    reason: Reason
    at: Iterate


def length(vector: Array) -> float:
    if len(vector) < 16:
        return math.hypot(*vector.tolist())
    return math.sqrt(vector.dot(vector))


class Progress:
    """Decides when a run is over. No test changes when f is multiplied by a constant."""

    def __init__(
        self, x: Array, value: float, tolerance: float = TOLERANCE, patience: int = 5
    ) -> None:
        self._tolerance, self._patience = tolerance, patience
        self._first_value = self._value = self._lowest = value
        self._size = self._reach = length(x)
        self._too_far = FARTHEST * (1 + self._size)
        self._flattest = math.inf
        self._idle = 0

    def is_negligible(self, step: float, gain: float) -> bool:
        """Whether a step of this length, which lowers f by `gain`, matters neither to x nor to f.

        Both are asked, since a short step can be a long one for a variable of small scale.
        """
        tolerance = self._tolerance
        size, gained = self._size + min(self._reach, 1.0), self._first_value - self._value
        if step > tolerance * size:
            # At a flat minimum, f is spent long before x settles.
            return step <= 1e-8 * size and gain < 1e-30 * gained
        return gain <= 1e-5 * tolerance * abs(self._value) + tolerance**2 * gained

    def record(self, x: Array, value: float, slope: float = math.inf) -> Reason | None:
        """Take note of a new iterate and its gradient's norm; say why to stop, if it is time."""
        self._value, self._size = value, length(x)
        if self._size > self._reach:
            self._reach = self._size
        if self._size > self._too_far or not LOWEST_VALUE < value < math.inf:
            return "diverged"
        if value < self._lowest or slope < self._flattest:
            self._lowest, self._flattest = min(value, self._lowest), min(slope, self._flattest)
            self._idle = 0
        elif value - self._lowest <= 1e-10 * abs(value):
            self._idle += 1
        return "stalled" if self._idle >= self._patience else None
