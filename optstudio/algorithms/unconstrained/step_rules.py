"""How far to go along a direction: rules that look at φ(t) = f(x + t d).

`rule.search(line, first)` tries `first` first. It returns the step length and leaves the line at
that trial, or returns 0 if no step lowers f. A trial outside the domain shortens the step.
"""

import math
from typing import TypeAlias

from optstudio.algorithms.unconstrained.objective import (
    FARTHEST,
    LOWEST_VALUE,
    Iterate,
    Objective,
    length,
)
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

_ROUNDING = 1e-14  # of f, relative to its size
_MOST_SECTIONS = 120
_GAMMA, _TAU = 2.0, 0.1  # Wolfe-Powell: the growth of t, and the margin inside an interval


class Line:
    """φ along one direction. It stands at its latest trial."""

    __slots__ = ("_f", "_gradient", "direction", "origin", "slope", "trials", "value", "x")

    def __init__(self, f: Objective, origin: Iterate, direction: Array) -> None:
        self._f, self.origin, self.direction = f, origin, direction
        self.slope = float(origin.gradient.dot(direction))  # φ′(0)
        self.trials: list[float] = []
        self.x, self.value = origin.x, origin.value
        self._gradient: Array | None = origin.gradient

    def change(self, t: float) -> float:
        """Move to t, and give φ(t) − φ(0); infinity outside the domain."""
        self.trials.append(t)
        if len(self.trials) & 15 == 0:
            checkpoint()
        origin = self.origin
        self.x = origin.x + (self.direction if t == 1 else t * self.direction)
        self.value, self._gradient = self._f.value(self.x), None
        change, rounding = self.value - origin.value, _ROUNDING * abs(origin.value)
        if abs(change) <= rounding:
            # Near a minimum the values drown in rounding long before the slopes do.
            by_slopes = t * (self.slope + self.derivative()) / 2
            return by_slopes if abs(by_slopes) <= 2 * rounding else change
        return change if math.isfinite(change) else math.inf

    def derivative(self) -> float:
        """φ′ at the latest trial."""
        if self._gradient is None:
            self._gradient = self._f.gradient(self.x)
        return float(self._gradient.dot(self.direction))

    def reached(self) -> Iterate:
        if self._gradient is None:
            self._gradient = self._f.gradient(self.x)
        return Iterate(self.x, self.value, self._gradient)

    def is_straight(self, t: float, change: float) -> bool:
        """Whether a step was too short for φ to leave its tangent."""
        return abs(change - t * self.slope) <= -1e-3 * t * self.slope

    @property
    def has_slope(self) -> bool:
        return math.isfinite(self.derivative())

    @property
    def has_moved(self) -> bool:
        return self.value != self.origin.value or bool((self.x != self.origin.x).any())

    @property
    def has_run_off(self) -> bool:
        far = length(self.x) > 2 * FARTHEST * (1 + length(self.origin.x))
        return far or self.value < LOWEST_VALUE or self.trials[-1] > 1e300


@frozen(slots=True)
class Armijo:
    """The first of t, βt, β²t, … with φ(t) ≤ φ(0) + σ t φ′(0)."""

    sigma: float = 1e-4
    beta: float = 0.5
    widens: bool = True  # a first trial that is far too short

    def search(self, line: Line, first: float = 1.0) -> float:
        t, wanted = first, self.sigma * line.slope
        while not ((change := line.change(t)) <= t * wanted and line.has_slope):
            if not line.has_moved or t < 1e-300:
                return 0.0
            t *= self.beta
        if t == first and self.widens and line.is_straight(t, change):
            t = self._widen(line, t, change)
        return t if line.has_moved else 0.0

    def _widen(self, line: Line, t: float, change: float) -> float:
        """The first step was too short for φ to bend, as happens when f is tiny: go on."""
        while not line.has_run_off:
            longer = t / min(self.beta, 0.5)
            further = line.change(longer)
            if not (further <= min(change, self.sigma * longer * line.slope) and line.has_slope):
                line.change(t)
                break
            t, change = longer, further
        return t


@frozen(slots=True)
class WolfePowell:
    """A t that meets Armijo's condition and φ′(t) ≥ ρ φ′(0)."""

    sigma: float = 1e-4
    rho: float = 0.9

    def search(self, line: Line, first: float = 1.0) -> float:
        a, at_a, slope_a = 0.0, 0.0, line.slope  # too short
        b, at_b = math.inf, math.inf  # too long
        t, sections = first, 0
        while sections < _MOST_SECTIONS:
            change = line.change(t)
            if change <= self.sigma * t * line.slope and math.isfinite(slope := line.derivative()):
                if slope >= self.rho * line.slope or line.has_run_off:
                    return t
                a, at_a, slope_a = t, change, slope
            else:
                b, at_b = t, change
            if b == math.inf:  # phase A
                t *= _GAMMA
                continue
            width = b - a  # phase B: the lowest point of a parabola, kept away from the ends
            if width <= 1e-9 * a or not line.has_moved:
                break
            bend = at_b - at_a - slope_a * width
            share = -slope_a * width / (2 * bend) if 0 < bend < math.inf else 0.5 if a else _TAU
            t, sections = a + width * min(max(share, _TAU), 1 - _TAU), sections + 1
        return _settle_for(line, a)


@frozen(slots=True)
class Exact:
    """A local minimum of φ, by the secant method on φ′. One secant is exact on a quadratic."""

    def search(self, line: Line, first: float = 1.0) -> float:
        a, at_a, b = 0.0, 0.0, math.inf
        before, slope_before = 0.0, line.slope
        t, sections = first, 0
        resolution = 4e-16 * length(line.origin.x) / length(line.direction)
        while sections < _MOST_SECTIONS:
            change = line.change(t)
            slope = line.derivative() if change < math.inf else math.nan
            is_lower = change <= at_a * (1 - 1e-9) and math.isfinite(slope)
            if is_lower and (abs(slope) <= -1e-11 * line.slope or line.has_run_off):
                return t if line.has_moved else 0.0
            if is_lower and slope < 0:
                a, at_a = t, change
            else:
                b = t
            rise = slope - slope_before
            secant = t - slope * (t - before) / rise if rise else math.nan
            if is_lower and abs(secant - t) <= resolution < t:
                return t
            is_helping = not sections or abs(slope) <= abs(slope_before) / 2
            before, slope_before = t, slope
            if b == math.inf:
                t = min(secant, 10 * t) if secant > t and is_helping else 4 * t
                sections += t < 2 * before
                continue
            if b - a <= 1e-13 * a or not line.has_moved:
                break
            t = secant if a < secant < b and is_helping else (a + b) / 2 if a else b / 4
            sections += 1
        return _settle_for(line, a)


@frozen(slots=True)
class Constant:
    """The same t every time, whether f falls or not."""

    t: float = 1.0

    def search(self, line: Line, first: float = 1.0) -> float:
        t = self.t
        while t and not (line.change(t) < math.inf and line.has_slope):
            t /= 2
        return t if line.has_moved else 0.0


StepRule: TypeAlias = Armijo | WolfePowell | Exact | Constant


def _settle_for(line: Line, t: float) -> float:
    """The best step found, where the domain's edge or rounding keeps a rule from being met."""
    if t and line.trials[-1] != t:
        line.change(t)
    return t if line.has_moved else 0.0
