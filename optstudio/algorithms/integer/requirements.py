"""What the integer methods ask of a problem."""

from optstudio.algorithms.requirements import algebraic, linear
from optstudio.model.program import Program


def has_integers(program: Program) -> str | None:
    return None if program.integers else "needs variables that are marked integer or binary"


def rational(program: Program) -> str | None:
    return None if program.is_exact else "needs rational coefficients"


INTEGER_PROGRAM = (algebraic, has_integers, linear)
