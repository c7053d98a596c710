"""Proof that the minimand falls without end: along a ray it is a polynomial, found exactly."""

from fractions import Fraction
from functools import reduce
from itertools import product, zip_longest

import numpy as np

from optstudio.model.expressions import Constant, Expr, Power, Product, Sum, Variable
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_HIGHEST_DEGREE = 40

Coefficients = list[Fraction]  # of 1, t, t², …


class _NoPolynomial(Exception):
    pass


def falls_for_ever(
    program: Program, origins: list[Array], ray: Array
) -> tuple[Array, Array, int] | None:
    """An origin, a direction and the degree. A computed ray is a little off, so it is tidied."""
    ray = np.asarray(ray, dtype=float)
    if not 0 < np.abs(ray).max() < np.inf:
        return None
    scaled = [Fraction(entry) for entry in ray / np.abs(ray).max()]
    tidied = [[entry.limit_denominator(most) for entry in scaled] for most in (1, 12, 10_000)]
    finite = [origin for origin in origins if np.isfinite(origin).all()]
    for origin, way in product(finite, [*tidied, scaled]):
        try:
            coefficients = _along(program, origin, way)
        except _NoPolynomial:
            continue
        if len(coefficients) > 1 and coefficients[-1] < 0:
            return origin, np.array(way, dtype=float), len(coefficients) - 1
    return None


def _along(program: Program, origin: Array, way: list[Fraction]) -> Coefficients:
    known: dict[Expr, Coefficients] = {}
    for node in program.minimand_nodes:
        checkpoint()
        parts = [known[child] for child in node.children]
        match node:
            case Constant(value):
                result = [Fraction(value)]
            case Variable(name):
                result = [Fraction(origin[program.index[name]]), way[program.index[name]]]
            case Sum(weights, _, offset):
                rows = [[Fraction(w) * c for c in p] for w, p in zip(weights, parts, strict=True)]
                columns = zip_longest([Fraction(offset)], *rows, fillvalue=Fraction(0))
                result = [sum(column, Fraction(0)) for column in columns]
            case Product():
                result = reduce(_times, parts)
            case Power(_, Constant(power)) if power == int(power) and 0 < power <= _HIGHEST_DEGREE:
                result = reduce(_times, [parts[0]] * int(power))
            case _:
                raise _NoPolynomial
        while len(result) > 1 and not result[-1]:
            result.pop()
        known[node] = result
    return known[program.minimand]


def _times(left: Coefficients, right: Coefficients) -> Coefficients:
    too_long = any(c.numerator.bit_length() > 100_000 for c in (left[0], right[0]))
    if len(left) + len(right) - 2 > _HIGHEST_DEGREE or too_long:
        raise _NoPolynomial
    result = [Fraction(0)] * (len(left) + len(right) - 1)
    for (i, a), (j, b) in product(enumerate(left), enumerate(right)):
        result[i + j] += a * b
    return result
