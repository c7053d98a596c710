"""The linear constraints of a program as half-planes."""

import math
from dataclasses import dataclass
from fractions import Fraction

from optstudio.geometry.halfplanes import HalfPlane, Region, intersect
from optstudio.model.numbers import ZERO, Array
from optstudio.model.polynomial import degree, polynomial
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@dataclass(frozen=True, slots=True)
class Side:
    """One side of a linear constraint: sign · (a x + b y) ≤ sign · level."""

    constraint: int  # its place in Program.constraints
    a: Fraction
    b: Fraction
    level: Fraction
    sign: int  # 1 for an upper side, -1 for a lower one


def sides_in_slice(program: Program, axes: tuple[int, int], at: Array | None) -> list[Side]:
    """The linear constraints on two axes, with the other variables held at `at`."""
    across, up = ((program.variables[axis],) for axis in axes)
    sides = []
    for position, constraint in enumerate(program.constraints):
        terms = polynomial(constraint.body)
        if terms is None or degree(terms) > 1:
            continue
        a, b, rest = Fraction(terms.pop(across, ZERO)), Fraction(terms.pop(up, ZERO)), ZERO
        for names, weight in terms.items():
            held = at[program.index[names[0]]] if names and at is not None else int(not names)
            rest += Fraction(weight) * Fraction(held)
        for level, sign in ((constraint.lower, -1), (constraint.upper, 1)):
            if math.isfinite(level):
                sides.append(Side(position, a, b, Fraction(level) - rest, sign))
    return sides


def half_planes(sides: list[Side]) -> list[HalfPlane]:
    """Each half-plane's owner is its side's place in the list."""
    return [
        HalfPlane.of(side.sign * side.a, side.sign * side.b, side.sign * side.level, owner)
        for owner, side in enumerate(sides)
    ]


@per_problem
def plane_region(program: Program) -> tuple[list[Side], list[HalfPlane], Region]:
    """The region of a program in two variables, as far as it is linear."""
    sides = sides_in_slice(program, (0, 1), None)
    planes = half_planes(sides)
    return sides, planes, intersect(planes)
