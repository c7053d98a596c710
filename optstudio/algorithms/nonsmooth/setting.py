"""What the subgradient methods share: the function's cuts, the set X, and how a run begins."""

import math

import numpy as np

from optstudio.algorithms.method import Requirement
from optstudio.algorithms.nonsmooth.region import Region
from optstudio.algorithms.requirements import algebraic, at_most, continuous
from optstudio.frozen import frozen
from optstudio.model.build import summands
from optstudio.model.claim import Claim
from optstudio.model.curvature import has_convex_minimand, has_convex_rows
from optstudio.model.numbers import Array, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.model.subgradients import Subgradients

# An iterate this many times further out than the start has left for infinity.
_FAR = 1e12
_WALL = 1e6


def nonlinear(program: Program) -> str | None:
    return "is meant for problems that are not linear" if program.is_linear else None


def _convex_set(program: Program) -> str | None:
    return None if has_convex_rows(program) else "needs constraints that are proved convex"


ON_A_CONVEX_SET: tuple[Requirement, ...] = (
    algebraic,
    continuous,
    nonlinear,
    at_most(300, 600),
    _convex_set,
)


@frozen(slots=True, eq=False)
class Cut:
    """f(y) and a subgradient s at y, which give the plane f(y) + s·(x − y)."""

    number: int
    y: Array
    value: float
    s: Array

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.value) and math.isfinite(self.s @ self.s)


class Setting:
    """min f(x) over X. After `begin`, `first` is the cut at the start."""

    first: Cut

    def __init__(self, program: Program) -> None:
        self.program = program
        self.region = Region(program)
        self.is_convex = has_convex_minimand(program)
        self.oracle = Subgradients(program, program.minimand)
        self._offset = float(summands(program.minimand)[1])
        self.evaluations = 0
        self.was_moved = False

    def cut_at(self, y: Array, number: int = 0) -> Cut:
        self.evaluations += 1
        return Cut(number, y, *self.oracle(y))

    def cut_towards(self, x: Array, y: Array, number: int) -> Cut | None:
        """The cut at y or, where f has none, at the first point on the way back to x that has.

        A cut from far up an exponential wall is passed over too: it would swamp all the others.
        """
        first = self.first
        usual = self.scale(first.value) + np.abs(first.s).max() * (1 + np.abs(x).max())
        for _ in range(200):
            cut = self.cut_at(y, number)
            if cut.is_finite and cut.value - first.value <= _WALL * (1 + usual):
                return cut
            is_steep = math.isfinite(cut.value) and not cut.is_finite
            if is_steep and not self.cut_at((x + y) / 2).is_finite:
                # The whole step runs along the domain's edge, where a root is infinitely steep.
                lower, upper = self.region.lower, self.region.upper
                margin = np.minimum(0.01 * np.abs(y - x).max(), (upper - lower) / 2)
                inside = self.region.project(np.clip(y, lower + margin, upper - margin))
                if not isinstance(inside, Claim) and (cut := self.cut_at(inside, number)).is_finite:
                    return cut
            y = (x + y) / 2
        return None

    def begin(self) -> Claim | None:
        """Find a start in X at which f has a subgradient, or say why there is none."""
        given = start_point(self.program)
        shifts = np.random.default_rng(0).random((40, len(given)))
        nudges = (shift * 10 ** (k // 8 - 2) * (1, 1, -1)[k % 3] for k, shift in enumerate(shifts))
        x = self.region.project(given)
        if isinstance(x, Claim):
            return x
        cut = self.cut_at(x)
        while not cut.is_finite:
            if (nudge := next(nudges, None)) is None:
                return Claim("failed", message=f"f has no subgradient at or near {show_point(x)}.")
            if not isinstance(nudged := self.region.project(x + nudge), Claim):
                cut = self.cut_at(nudged)
        self.first, self.was_moved = cut, not np.allclose(cut.y, given, rtol=1e-9, atol=1e-12)
        return None

    def scale(self, value: float) -> float:
        """The size against which a change of f from this value counts as small."""
        floor = min(1.0, float(np.abs(self.first.s).max()) or 1.0)
        if self.program.is_smooth:  # the check then asks for an accurate x, even at a flat minimum
            floor *= 1e-14
        return min(abs(value), abs(value - self._offset)) + 3e-3 * abs(value) + floor

    def answer(self, cut: Cut) -> Array:
        """The cut's point, or a rounder one that is no worse: 0 rather than 3e-17."""
        for decimals in (3, 10):
            y = np.round(cut.y, decimals) + 0.0
            if self.oracle(y)[0] <= cut.value + 4e-16 * abs(cut.value) and self.region.holds(y):
                return y
        return cut.y

    def escape(self, before: Cut, after: Cut) -> Claim | None:
        """The claim that there is no minimum, once the iterates have run off."""
        far = np.abs(after.y).max() > _FAR * (1 + np.abs(self.first.y).max())
        if (far or after.value < -1e100) and after.value < before.value:
            return Claim("unbounded", self.first.y, ray=after.y - before.y)
        return None
