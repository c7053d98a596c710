"""The linear constraints of a program as half-planes."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from optstudio.geometry.halfplanes import HalfPlane, Region, intersect
from optstudio.model.numbers import ZERO, Array
from optstudio.model.polynomial import degree, polynomial
from optstudio.model.problem import per_problem
from optstudio.model.program import Constraint, Program


class Side(NamedTuple):
    """One side of a linear constraint: sign · (a x + b y) ≤ sign · level."""

    constraint: int  # its place in Program.constraints
    a: Fraction
    b: Fraction
    level: Fraction
    sign: int  # 1 for an upper side, -1 for a lower one


def sides_in_slice(program: Program, axes: tuple[int, int], at: Array | None) -> list[Side]:
    """The linear constraints on two axes, with the other variables held at `at`."""
    names = program.variables[axes[0]], program.variables[axes[1]]
    sides = []
    for position, constraint in enumerate(program.constraints):
        own, others = _on_axes(constraint, names)
        rest = ZERO
        if others and at is not None:
            rest = sum(
                (weight * Fraction(at[program.index[name]]) for name, weight in others), rest
            )
        sides += [
            Side(position, a, b, level - rest if rest else level, sign) for a, b, level, sign in own
        ]
    return sides


@lru_cache(maxsize=512)
def _on_axes(
    constraint: Constraint, names: tuple[str, str]
) -> tuple[list[tuple[Fraction, Fraction, Fraction, int]], list[tuple[str, Fraction]]]:
    """Its sides where the other variables are 0, and the weights of those variables."""
    terms = polynomial(constraint.body)
    if terms is None or degree(terms) > 1:
        return [], []
    a, b, constant = (Fraction(terms.pop(key, ZERO)) for key in (names[:1], names[1:], ()))
    ends = [(constraint.lower, -1), (constraint.upper, 1)]
    sides = [(a, b, Fraction(end) - constant, sign) for end, sign in ends if math.isfinite(end)]
    return sides, [(key[0], Fraction(weight)) for key, weight in terms.items()]


def half_planes(sides: list[Side]) -> list[HalfPlane]:
    """Each half-plane's owner is its side's place in the list."""
    planes = ((HalfPlane.of(side.a, side.b, side.level), side.sign) for side in sides)
    return [HalfPlane(s * p.a, s * p.b, s * p.c, owner) for owner, (p, s) in enumerate(planes)]


@per_problem
def plane_region(program: Program) -> tuple[list[Side], list[HalfPlane], Region]:
    """The region of a program in two variables, as far as it is linear."""
    sides = sides_in_slice(program, (0, 1), None)
    planes = half_planes(sides)
    return sides, planes, intersect(planes)
