"""Is a point stationary, and of what kind?"""

import math
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from optstudio.checks.stationary.hessians import MOST_DENSE, Hessian, is_definite
from optstudio.checks.stationary.probes import Probes
from optstudio.checks.stationary.rounding import Rounded, evaluate
from optstudio.model.building import collector_paused
from optstudio.model.curvature import is_convex
from optstudio.model.derivatives import Oracle
from optstudio.model.expressions import Sum
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program
from optstudio.model.start import start_point

Kind: TypeAlias = Literal[
    "minimum", "maximum", "saddle", "falling", "undecided", "plateau", "edge", "valley"
]

_REFINEMENTS = 3
_STEADY = 0.75  # on the way to a degenerate point, a Newton step takes about half the curvature


class Suspect:
    """`step` is the Newton step from x, and `gap` how much f would change on it."""

    def __init__(
        self, program: Program, oracle: Oracle, x: Array, value: float, gradient: Array
    ) -> None:
        self._program, self._oracle, self.x, self._gradient = program, oracle, x, gradient
        self.hessian = Hessian.of(self._matrix(x))
        self.step, self.gap = self.hessian.newton(gradient) if self.hessian else (0 * x, 0.0)
        self._value = value
        gained = abs(oracle.value(start_point(program)) - value)
        self._gained = gained if math.isfinite(gained) else 0.0
        offset = float(program.minimand.offset) if isinstance(program.minimand, Sum) else 0.0
        # How much of f may be left to gain. Both parts scale with f, and ignore its constant.
        self._slack = max(1e-9 * abs(value - offset), 1e-12 * self._gained)

    @cached_property
    def _rounded(self) -> Rounded:
        """Slow, and not needed for a plain minimum."""
        return evaluate(self._program, self.x)

    @cached_property
    def is_convex(self) -> bool:
        """For a large problem the proof is slow, and one indefinite Hessian makes it needless."""
        if len(self.x) > MOST_DENSE and not self._program.is_quadratic:
            start = start_point(self._program)
            for point in (start, (start + self.x) / 2, self.x / 2):
                hessian = Hessian.of(self._matrix(point))
                is_defined = math.isfinite(self._oracle.value(point))
                if is_defined and hessian is not None and hessian.has_both_signs:
                    return False
        with collector_paused():
            return is_convex(self._program)

    @property
    def tolerated(self) -> float:
        """A difference of f that does not count."""
        return max(self._slack, 1e3 * self._rounded.error)

    @property
    def is_lost(self) -> bool:
        """Whether underflow or saturation may be all that makes f look flat."""
        return self.hessian is not None and self.hessian.is_singular and self._rounded.is_saturated

    def _is_in_a_far_valley(self, hessian: Hessian, slack: float) -> bool:
        """Straight probes cannot follow a curved floor that falls for ever."""
        program = self._program
        is_far = np.abs(self.x).max() > 100 * (1 + np.abs(start_point(program)).max())
        is_at_zero = program.squares is not None and self._value - program.squares[1] <= slack
        return bool(is_far and hessian.is_singular and not is_at_zero and not self.is_convex)

    def _matrix(self, x: Array) -> Any:
        return self._oracle.hessian(x, sparse=len(x) > MOST_DENSE)

    def why_not_stationary(self, hessian: Hessian) -> str | None:
        if self._gradient[hessian.blank].any():
            return "the gradient does not vanish"
        sizes, moves = 1 + np.abs(self.x), np.abs(self.step)
        if self.gap <= self._slack and (moves <= 1e-5 * sizes).all():
            return None
        # Where the gain is lost in rounding, comparing values cannot place x any better.
        rounding = 1e3 * self._rounded.error
        # Beside a pole, rounding is large enough to excuse anything.
        is_slight = self.gap <= 1e-9 * (abs(self._value) + self._gained)
        is_zero = abs(self._value) <= rounding and self.gap <= 1e-3 * (1 + self._gained)
        is_lost = self.gap <= rounding and (is_slight or is_zero)
        if is_lost and moves.max() <= 1e-2 * sizes.max():
            return "f has a pole there" if self._is_at_a_pole() else None
        moved = f"a Newton step would still move x by {show(moves.max(), 2)}"
        if is_lost or self.gap <= self._slack:
            return f"f is nearly flat there, as on an asymptote, but {moved}"
        return f"the gradient does not vanish, and {moved}"

    def _is_at_a_pole(self) -> bool:
        """The Newton step is short at a pole too, but there the gradient shrinks further away."""
        reach = 4 * self.step + 1e-7 * (1 + np.abs(self.x)) * np.sign(self.step)
        beside = [np.abs(self._oracle.gradient(self.x + side * reach)).max() for side in (1, -1)]
        return bool(np.abs(self._gradient).max() > 100 * np.fmax(*beside) > 0)

    def _is_tilted(self, hessian: Hessian, way: Array) -> bool:
        """Whether f slopes along a line on which its values seem level.

        The slope is also read where the line passes the start, since rounding grows with x.
        """
        back = way * (way @ (self.x - start_point(self._program)) / (way @ way))
        pull = abs(hessian.matrix) @ np.abs(way)
        terms = math.sqrt(pull @ np.abs(way) * (abs(self._value) + self._gained))
        for point in (self.x, self.x - back):
            gradient = self._oracle.gradient(point)
            rounding = 2e-14 * (pull @ np.abs(point) + terms) + 1e-4 * np.abs(gradient) @ np.abs(
                way
            )
            if abs(gradient @ way) > rounding:
                return True
        return False

    def classify(self, hessian: Hessian) -> tuple[Kind, Array | None]:
        """The kind of point, and a direction in which f falls."""
        if self._is_plain_minimum(hessian) or self._is_steady(hessian, 1):
            return "minimum", None
        slack = self.tolerated
        probes = Probes(self._program, self._oracle, self.x, slack)
        found = probes.along([-self.step, *hessian.suspects()])
        if found.is_at_edge:
            return "edge", None
        if self.is_lost and found.has_level:
            return "plateau", None
        if found.way_down is None and (
            self._is_in_a_far_valley(hessian, slack)
            or any(self._is_tilted(hessian, way) for way in found.level_lines)
        ):
            return "valley", None
        if found.way_down is None:
            return "plateau" if found.is_one_sided else "undecided", None
        if found.only_falls or self._is_steady(hessian, -1):
            return "maximum", found.way_down
        return "saddle" if hessian.has_both_signs else "falling", found.way_down

    def _is_plain_minimum(self, hessian: Hessian) -> bool:
        """The quick case. A gradient that changes just as the Hessian says is no rounding noise."""
        if not hessian.is_definite(1):
            return False
        blur, centre = hessian.blur(1.0), self.x + self.step
        blur *= 1e-8 * (1 + np.abs(centre).max()) / np.abs(blur).max()
        change = self._oracle.gradient(centre + blur) - self._oracle.gradient(centre - blur)
        miss = hessian.newton(change / 2)[0] + blur
        is_as_said = np.abs(miss).max() <= 0.01 * np.abs(blur).max()
        return bool(is_as_said) and self._holds(hessian, 1, centre, blur)

    def _is_steady(self, hessian: Hessian, sign: int) -> bool:
        """Whether sign·Hessian is definite, and stays so as far as the stationary point may lie."""
        x, step, current = self.x, self.step, hessian
        for _ in range(_REFINEMENTS):
            if not current.is_definite(sign):
                return False
            x = x + step
            blur = current.blur(self._rounded.error_of_varying)
            # Within a wide blur, the curvature of x⁴ grows instead of falling.
            is_bounded = is_definite(sign * (4 * current.matrix - self._matrix(x + blur)))
            if is_bounded and self._holds(current, sign, x, blur):
                return True
            if (following := Hessian.of(self._matrix(x))) is None:
                return False
            current, (step, _) = following, following.newton(self._oracle.gradient(x))
        return False

    def _holds(self, hessian: Hessian, sign: int, centre: Array, blur: Array) -> bool:
        least = _STEADY * hessian.matrix
        beside = (self._matrix(point) - least for point in (centre + blur, centre - blur))
        return all(is_definite(matrix if sign > 0 else -matrix) for matrix in beside)
