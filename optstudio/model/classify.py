"""The name of an algebraic problem's class."""

from optstudio.model.curvature import is_convex
from optstudio.model.program import Program


def describe_class(program: Program) -> str:
    if program.integers:
        kind = "Integer" if len(program.integers) == len(program.variables) else "Mixed-integer"
        return f"{kind} {'LP' if program.is_linear else 'nonlinear'}"
    if program.is_linear:
        return "LP"
    if not program.is_smooth:
        kind = "Nonsmooth"
    elif program.squares is not None:
        kind = "Least squares"
    else:
        kind = "QP" if program.is_quadratic else "Smooth"
    return f"{kind}, convex" if is_convex(program) else kind
