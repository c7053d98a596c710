"""Exact answers for a quadratic whose Hessian is too close to singular for floats."""

from fractions import Fraction

from optstudio.model.limits import checkpoint
from optstudio.model.program import Program

MOST_VARIABLES = 40


def stationary_point_or_ray(program: Program) -> tuple[list[Fraction], bool]:
    """A solution of Qx = −c and True; if there is none, a d with Qd = 0 > cᵀd and False."""
    size, index = len(program.variables), program.index
    rows = [[Fraction(0)] * (size + 1) for _ in range(size)]
    for names, weight in (program.objective_terms or {}).items():
        places, value = [index[name] for name in names], program.sign * Fraction(weight)
        if len(places) == 2:
            rows[places[0]][places[1]] += value
            rows[places[1]][places[0]] += value
        elif places:
            rows[places[0]][size] -= value
    cost = [-row[size] for row in rows]
    pivots: dict[int, int] = {}  # column to row
    for column in range(size):
        checkpoint()
        place = next((i for i in range(size) if i not in pivots.values() and rows[i][column]), None)
        if place is not None:
            pivots[column], pivot = place, [entry / rows[place][column] for entry in rows[place]]
            rows = [[a - row[column] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
            rows[place] = pivot
    for free in (column for column in range(size) if column not in pivots):
        way = [-rows[pivots[j]][free] if j in pivots else Fraction(j == free) for j in range(size)]
        if slope := sum(c * d for c, d in zip(cost, way, strict=True)):
            return [-d if slope > 0 else d for d in way], False
    return [rows[pivots[j]][size] if j in pivots else Fraction(0) for j in range(size)], True


def excess(program: Program, x: list[Fraction], lowest: list[Fraction]) -> Fraction:
    """The minimand at x, less its value at `lowest`."""
    total = Fraction(0)
    for names, weight in (program.objective_terms or {}).items():
        here = there = Fraction(weight)
        for name in names:
            here, there = here * x[program.index[name]], there * lowest[program.index[name]]
        total += here - there
    return program.sign * total
