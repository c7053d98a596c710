"""Lines with small, tidy numbers from mouse positions."""

import math
from fractions import Fraction

from optstudio.display.viewport import XY, Viewport, round_step, snap_to
from optstudio.frozen import frozen
from optstudio.language.writing import write_linear
from optstudio.model.numbers import literal

_ANGLE_TOLERANCE = math.radians(1.5)


@frozen
class Inequality:
    """a x + b y (relation) level."""

    a: Fraction
    b: Fraction
    relation: str
    level: Fraction

    def flipped(self) -> "Inequality":
        relation = {"<=": ">=", ">=": "<=", "=": "="}[self.relation]
        return Inequality(self.a, self.b, relation, self.level)

    def write(self, names: tuple[str, ...]) -> str:
        """With a positive first coefficient."""
        if (self.a or self.b) < 0:
            return Inequality(-self.a, -self.b, self.flipped().relation, -self.level).write(names)
        left = write_linear(zip((self.a, self.b), names, strict=True))
        return f"{left} {self.relation} {literal(self.level)}"


def tidy_normal(across: float, up: float, viewport: Viewport) -> tuple[Fraction, Fraction]:
    """The simplest whole coefficients whose level lines are normal to this screen direction."""
    dx, dy = viewport.pixel
    wanted = math.atan2(up, across)
    decade = round(math.log10(dx / dy))
    unit_a, unit_b = 10 ** max(-decade, 0), 10 ** max(decade, 0)
    a, b = across / dx / unit_a, up / dy / unit_b
    longest = max(abs(a), abs(b))
    for size in range(1, 200):
        p, q = round(a / longest * size) * unit_a, round(b / longest * size) * unit_b
        if abs(math.remainder(math.atan2(q * dy, p * dx) - wanted, math.tau)) <= _ANGLE_TOLERANCE:
            break
    divisor = math.gcd(p, q)
    return Fraction(p // divisor), Fraction(q // divisor)


def tidy_level(a: Fraction, b: Fraction, level: float, viewport: Viewport) -> Fraction:
    """A round right-hand side that moves the line by a few pixels at most."""
    dx, dy = viewport.pixel
    return snap_to(level, round_step(3 * math.hypot(a * dx, b * dy)))


def line_along(start: XY, end: XY, viewport: Viewport) -> Inequality | None:
    """The half-plane to the left of a stroke; None for a stroke too short to have a direction."""
    if viewport.pixels_between(start, end) < 6:
        return None
    dx, dy = viewport.pixel
    a, b = tidy_normal((end[1] - start[1]) / dy, (start[0] - end[0]) / dx, viewport)
    x, y = viewport.snap(start)
    return Inequality(a, b, "<=", tidy_level(a, b, float(a * x + b * y), viewport))
