"""Sites are kept as floats. Small problems go back to the fractions that were typed."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from optstudio.model.numbers import Array

# Up to this many sites, an answer that is rational is reported and checked in fractions.
MOST_EXACT_SITES = 40


@lru_cache(maxsize=4096)
def rational(value: float) -> Fraction:
    """The fraction that a float was read from: 1/3 for 1/3, and 1/10 for 0.1."""
    simple = Fraction(value).limit_denominator(10_000)
    return simple if float(simple) == value else Fraction(repr(float(value)))


def rationals(values: Array) -> Array:
    flat = [rational(value) for value in values.ravel().tolist()]
    return np.array(flat, dtype=object).reshape(values.shape)
