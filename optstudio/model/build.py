"""Constructors of expressions. They fold constants, and raise ValueError for an undefined one."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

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
from optstudio.model.limits import MAX_EXACT_BITS
from optstudio.model.numbers import ONE, TOO_LARGE, ZERO, Number, contained, magnitude, show


def combine(parts: Iterable[tuple[Number, Expr]], offset: Number = ZERO) -> Expr:
    """offset + Σ weight·expression, flattened, with like terms collected."""
    collected: dict[object, tuple[Number, Expr]] = {}

    def collect(weight: Number, term: Expr) -> None:
        key = term.name if isinstance(term, Variable) else term
        known = collected.get(key)
        collected[key] = (weight if known is None else contained(known[0] + weight), term)

    for weight, part in parts:
        if isinstance(part, Constant):
            offset = contained(offset + _times(weight, part.value))
        elif isinstance(part, Sum):
            if part.offset:
                offset = contained(offset + _times(weight, part.offset))
            for inner, term in zip(part.weights, part.terms, strict=True):
                collect(_times(weight, inner), term)
        else:
            collect(weight, part)
    kept = [pair for pair in collected.values() if pair[0]]
    if not kept:
        return Constant(offset)
    if len(kept) == 1 and not offset and kept[0][0] == 1:
        return kept[0][1]
    weights, terms = zip(*kept, strict=True)
    return Sum(weights, terms, offset)


def _times(a: Number, b: Number) -> Number:
    return b if a is ONE else a if b is ONE else contained(a * b)


def add(*terms: Expr) -> Expr:
    return combine((ONE, term) for term in terms)


def subtract(left: Expr, right: Expr) -> Expr:
    return combine([(ONE, left), (-ONE, right)])


def scale(weight: Number, expression: Expr) -> Expr:
    return combine([(weight, expression)])


def linear(coefficients: Iterable[tuple[str, Number]], offset: Number = ZERO) -> Expr:
    return combine(((weight, Variable(name)) for name, weight in coefficients), offset)


def summands(expression: Expr) -> tuple[list[tuple[Number, Expr]], Number]:
    """Any expression as weighted terms and an offset."""
    if isinstance(expression, Constant):
        return [], expression.value
    if isinstance(expression, Sum):
        return list(zip(expression.weights, expression.terms, strict=True)), expression.offset
    return [(ONE, expression)], ZERO


def multiply(*factors: Expr) -> Expr:
    weight: Number = ONE
    rest: list[Expr] = []
    for factor in factors:
        if isinstance(factor, Constant):
            weight = _times(weight, factor.value)
            continue
        core = factor
        if isinstance(factor, Sum) and len(factor.terms) == 1 and not factor.offset:
            weight, core = _times(weight, factor.weights[0]), factor.terms[0]
        rest.append(core)
    if not rest:
        return Constant(weight)
    if len(rest) == 2 and rest[0] is rest[1]:
        return scale(weight, Power(rest[0], Constant(Fraction(2))))
    return scale(weight, rest[0] if len(rest) == 1 else Product(tuple(rest)))


def divide(top: Expr, bottom: Expr) -> Expr:
    if not isinstance(bottom, Constant):
        return Quotient(top, bottom)
    if not bottom.value:
        raise ValueError("this divides by zero")
    if isinstance(top, Constant):
        return Constant(contained(top.value / bottom.value))
    return scale(contained(1 / bottom.value), top)


def power(base: Expr, exponent: Expr) -> Expr:
    if isinstance(exponent, Constant):
        if isinstance(base, Constant):
            return Constant(_constant_power(base.value, exponent.value))
        if exponent.value == 1:
            return base
        if exponent.value == 0:
            return Constant(ONE)
    return Power(base, exponent)


def _constant_power(base: Number, exponent: Number) -> Number:
    whole = exponent == int(exponent)
    if base == 0 and exponent < 0:
        raise ValueError("this divides by zero")
    if base < 0 and not whole:
        raise ValueError(f"a negative number has no real power {show(exponent)}")
    if whole and isinstance(base, Fraction):
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        if (bits - 1) * abs(int(exponent)) <= MAX_EXACT_BITS:
            return contained(base ** int(exponent))
    if exponent == Fraction(1, 2):
        return _square_root(base)
    try:
        return contained(math.pow(base, exponent))
    except OverflowError:
        raise ValueError(TOO_LARGE) from None


def _square_root(value: Number) -> Number:
    if isinstance(value, Fraction):
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        if root * root == value:
            return root
    return math.sqrt(value)


def call(function: str, arguments: Sequence[Expr]) -> Expr:
    if not arguments and function != "norm":
        raise ValueError(f"{function} of an empty range has no value")
    values = [argument.value for argument in arguments if isinstance(argument, Constant)]
    if len(values) < len(arguments):
        if len(arguments) == 1 and function in ("min", "max"):
            return arguments[0]
        return Call(function, tuple(arguments))
    try:
        value = _constant_call(function, values)
    except OverflowError:
        raise ValueError(TOO_LARGE) from None
    except ValueError:
        raise ValueError(f"{function}({show(values[0])}) is not defined") from None
    return Constant(contained(value))


def _constant_call(function: str, values: list[Number]) -> Number:
    match function:
        case "min":
            return min(values)
        case "max":
            return max(values)
        case "abs":
            return magnitude(values[0])
        case "norm":
            return _square_root(sum((value * value for value in values), ZERO))
        case "sqrt":
            return _square_root(values[0])
    result: float = getattr(math, function)(values[0])
    # exp(0), log(1), cos(0) and the like are exact, and should not spoil an exact problem.
    trivial = isinstance(values[0], Fraction) and values[0] in (0, 1) and result in (0, 1)
    return Fraction(result) if trivial else result
