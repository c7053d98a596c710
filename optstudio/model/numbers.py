"""Numbers are exact fractions where the input allows it, and floats otherwise."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optstudio.model.limits import MAX_DIGITS, MAX_EXACT_BITS, MAX_MAGNITUDE

Number: TypeAlias = Fraction | float
# Floats, or Fractions in an array of dtype object.
Array: TypeAlias = NDArray[Any]

ZERO = Fraction(0)
ONE = Fraction(1)
TOO_LARGE = f"this number is too large: the limit is {MAX_MAGNITUDE:g}"


@lru_cache(maxsize=8192)
def read_number(text: str) -> Fraction:
    """The exact value of a decimal literal. Raises ValueError with a message for the user."""
    if len(text) > MAX_DIGITS:
        raise ValueError(f"this number has more than {MAX_DIGITS} digits")
    try:
        rough = abs(float(text))
    except ValueError:
        rough = math.nan
    if math.isnan(rough) or "_" in text:
        raise ValueError(f"'{text}' is not a number")
    if rough > MAX_MAGNITUDE:
        raise ValueError(TOO_LARGE)
    if rough >= 1 / MAX_MAGNITUDE:
        return Fraction(text)
    if text.lower().partition("e")[0].strip("+-0. "):
        raise ValueError(f"this number is too small: the limit is {1 / MAX_MAGNITUDE:g}")
    return ZERO


def contained(value: Number) -> Number:
    """The value, kept within the limits on size."""
    if isinstance(value, Fraction):
        top, bottom = value.numerator.bit_length(), value.denominator.bit_length()
        if top < 900 and bottom < 900:
            return value
        if abs(value) <= MAX_MAGNITUDE:
            return value if max(top, bottom) <= MAX_EXACT_BITS else float(value)
    elif abs(value) <= MAX_MAGNITUDE:
        return value
    raise ValueError(TOO_LARGE)


def magnitude(value: Number) -> Number:
    """abs, for a type checker that loses track of it on a union."""
    return -value if value < 0 else value


def exact_array(values: Iterable[Any]) -> Array:
    """Fractions in an array; infinities stay floats."""
    return np.array([v if abs(v) == math.inf else Fraction(v) for v in values], dtype=object)


def is_exact(values: Array | None) -> bool:
    return (
        values is not None
        and values.dtype == object
        and all(isinstance(v, Fraction | int) for v in values.flat)
    )


def show(value: Any, digits: int = 6, *, fractions: bool = True) -> str:
    """A number for people: 59/7, 0.25, 1.5e-08. Unwieldy fractions become decimals."""
    if isinstance(value, Fraction | int | np.integer):
        top, bottom = int(value.numerator), int(value.denominator)
        if bottom == 1 and abs(top) < 10**15:
            return str(top)
        if fractions and 1 < bottom < 10**7 and abs(top) < 10**10:
            return f"{top}/{bottom}"
        if abs(top) > 10**300 * bottom:
            value = math.inf if top > 0 else -math.inf
    number = float(value)
    if math.isnan(number):
        return "undefined"
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if 10**digits <= abs(number) < 1e12:
        return f"{number:.0f}"
    return f"{number + 0.0:.{digits}g}"


def show_point(values: Iterable[Any], digits: int = 6, most: int = 6) -> str:
    items = list(values)
    shown = [show(value, digits) for value in items[:most]]
    return "(" + ", ".join(shown + ["…"] * (len(items) > most)) + ")"


def show_list(names: Iterable[str], most: int = 6) -> str:
    """'a, b and c'; a long list is cut short."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def plural(count: int, noun: str, several: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else several or noun + 's'}"


def literal(value: Number) -> str:
    """The number as text that reads back to the same value: 3, 0.25, 1/3."""
    if not isinstance(value, Fraction):
        return repr(float(value) + 0.0).removesuffix(".0")
    if value.denominator == 1:
        return str(value.numerator)
    decimal = repr(float(value))
    return decimal if Fraction(decimal) == value else str(value)
