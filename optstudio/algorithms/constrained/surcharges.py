"""What penalty, multiplier and barrier methods add to f: one term for each condition.

A surcharge takes the conditions' values along the last axis. `slopes` and `bends` are its first
and second derivatives; the slopes are the estimates of the multipliers.
"""

from typing import TypeAlias

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(slots=True, eq=False)
class Quadratic:
    """μh + α/2·h², and (max(0, λ + αg)² − λ²)/2α. With multipliers of 0 it is the plain penalty."""

    alpha: float
    multipliers: Array
    is_equation: Array
    counted: Array  # False for a bound that the inner minimiser keeps

    def _acts(self, values: Array) -> Array:
        return self.counted & (self.is_equation | ~(self.multipliers + self.alpha * values <= 0))

    def total(self, values: Array) -> Array:
        acting = values * (self.multipliers + self.alpha * values / 2)
        return np.where(self._acts(values), acting, -(self.multipliers**2) / self.alpha / 2).sum(-1)

    def slopes(self, values: Array) -> Array:
        return np.where(self._acts(values), self.multipliers + self.alpha * values, 0.0)

    def bends(self, values: Array) -> Array:
        return self.alpha * self._acts(values)


@frozen(slots=True, eq=False)
class Barrier:
    """−α ln(−g) or −α/g. An equation has no inside, so it gets a penalty that stiffens in step."""

    alpha: float
    is_log: bool
    is_equation: Array

    @property
    def _stiffness(self) -> float:
        return float(self.alpha ** (-1 if self.is_log else -0.5))

    def total(self, values: Array) -> Array:
        room = np.where(values < 0, -values, np.nan)
        wall = -self.alpha * np.log(room) if self.is_log else self.alpha / room
        return np.where(self.is_equation, self._stiffness * values**2 / 2, wall).sum(-1)

    def slopes(self, values: Array) -> Array:
        push = -self.alpha / values if self.is_log else self.alpha / values**2
        return np.where(self.is_equation, self._stiffness * values, push)

    def bends(self, values: Array) -> Array:
        bend = self.alpha / values**2 if self.is_log else -2 * self.alpha / values**3
        return np.where(self.is_equation, self._stiffness, bend)


Surcharge: TypeAlias = Quadratic | Barrier
