"""A running bound on the rounding error of the minimand's value."""

import math
from collections.abc import Callable
from functools import partial

from optstudio.frozen import frozen
from optstudio.model.expressions import (
    Call,
    Constant,
    Expr,
    Power,
    Product,
    Quotient,
    Sum,
    Variable,
)
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_UNIT = 2.0**-53

Bounded = tuple[float, float]  # a value and its error


@frozen
class Rounded:
    error: float
    error_of_varying: float  # without the constant term, which no derivative sees
    is_saturated: bool  # some function has underflowed, or reached its limit within rounding


def evaluate(program: Program, x: Array) -> Rounded:
    """The variables count as rounded too: the true solution is seldom a float."""
    point, index = x.tolist(), program.index
    known: dict[Expr, Bounded] = {}
    is_saturated = False
    for count, node in enumerate(program.minimand_nodes):
        if count & 1023 == 1023:
            checkpoint()
        if isinstance(node, Variable):
            value, error = point[index[node.name]], 0.0
        else:
            try:
                value, error = _node(node, known)
            except OverflowError:
                value, error, is_saturated = math.inf, 0.0, True
            except (ValueError, ZeroDivisionError):
                value, error = math.nan, 0.0
            is_saturated = is_saturated or _saturates(node, value, known)
        error += _UNIT * abs(value)
        known[node] = value, error if error < math.inf else 0.0
    value, error = known[program.minimand]
    if isinstance(root := program.minimand, Sum):
        pairs = zip(root.weights, root.terms, strict=True)
        _, error = _sum([(float(weight), known[term]) for weight, term in pairs], 0.0)
    return Rounded(error + _UNIT * abs(value), error, is_saturated)


def _node(node: Expr, known: dict[Expr, Bounded]) -> Bounded:
    if isinstance(node, Sum):
        pairs = zip(node.weights, node.terms, strict=True)
        return _sum([(float(weight), known[term]) for weight, term in pairs], float(node.offset))
    if isinstance(node, Constant):
        return float(node.value), 0.0
    if isinstance(node, Power):
        (base, base_error), (power, power_error) = known[node.base], known[node.exponent]
        value, error = _through(partial(_raised, power), base, base_error)
        is_fixed = isinstance(node.exponent, Constant) or base <= 0
        return value, error if is_fixed else error + abs(value * math.log(base)) * power_error
    if isinstance(node, Product):
        value, error = 1.0, 0.0
        for factor, its_error in map(known.__getitem__, node.factors):
            value, error = (
                value * factor,
                error * (abs(factor) + its_error) + abs(value) * its_error,
            )
        return value, error
    if isinstance(node, Quotient):
        (top, top_error), (bottom, bottom_error) = known[node.top], known[node.bottom]
        return top / bottom, (top_error + abs(top / bottom) * bottom_error) / abs(bottom)
    assert isinstance(node, Call)
    return _through(getattr(math, node.function), *known[node.arguments[0]])


def _raised(power: float, base: float) -> float:
    return math.pow(base, power)


def _sum(terms: list[tuple[float, Bounded]], offset: float) -> Bounded:
    total, error = offset, _UNIT * abs(offset)
    for weight, (value, its_error) in terms:
        total += weight * value
        error += abs(weight) * (its_error + _UNIT * abs(value))
    return total, error


def _through(function: Callable[[float], float], argument: float, error: float) -> Bounded:
    value = function(argument)
    # A wider step outwards keeps the difference clear of the function's own rounding.
    for step in (4 * error, -4 * error):
        try:
            return value, abs(function(argument + math.copysign(1, argument) * step) - value) / 4
        except (ValueError, OverflowError):
            continue
    return value, 0.0


def _saturates(node: Expr, value: float, known: dict[Expr, Bounded]) -> bool:
    if isinstance(node, Call):
        if node.function in ("tanh", "erf"):
            return abs(value) >= 1 - 1e-15
        return node.function == "exp" and not 1e-100 < value < 1e14
    if isinstance(node, Quotient):
        return abs(known[node.bottom][0]) > 1e100
    if isinstance(node, Power) and abs(value) < 1e-100:
        return not isinstance(node.exponent, Constant) or node.exponent.value < 0
    return False
