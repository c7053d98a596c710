"""Whether a point is feasible for an integer LP."""

from fractions import Fraction

import numpy as np

from optstudio.checks.integer.proof import FlawError
from optstudio.checks.polyhedron import Polyhedron
from optstudio.model.numbers import Array, exact_array, show
from optstudio.model.program import Program

_NEARLY_WHOLE = 1e-5
_ROUNDED_DATA = Fraction(1, 10**6)  # a model file writes a third as 0.333333


def integer_point(polyhedron: Polyhedron, claimed: Array | None) -> tuple[Array, dict[str, float]]:
    """The point with its integer variables rounded, and its residuals.

    Rounding comes first: beside a large coefficient, 0.000001 is not as good as 0.
    """
    program = polyhedron.program
    x = polyhedron.read(claimed, len(program.variables))
    if x is None:
        raise FlawError("it gives no point")
    whole = exact_array(map(round, x)) if polyhedron.exact else np.round(x) + 0.0
    rounded = np.where(program.integer_mask, whole, x)
    distances = np.abs(rounded - x)
    worst = int(np.argmax(distances))
    if distances[worst] > (0 if polyhedron.exact else _NEARLY_WHOLE):
        raise FlawError(f"{program.variables[worst]} = {show(x[worst])} is not a whole number")
    violation, where = polyhedron.violation(rounded)
    if violation > polyhedron.tolerance:
        raise FlawError(f"the point violates {where}")
    if program.is_exact and not polyhedron.exact:
        _verify_exactly(program, rounded)
    return rounded, {"primal_residual": violation, "integrality": float(distances[worst])}


def _verify_exactly(program: Program, x: Array) -> None:
    """Constraints on integer variables alone need no relative tolerance."""
    values = {name: int(x[program.index[name]]) for name in program.integers}
    allowance = 0 if program.text else _ROUNDED_DATA
    for name, lower, upper in zip(program.variables, *program.box, strict=True):
        if name in values and not lower - allowance <= values[name] <= upper + allowance:
            raise FlawError(f"the point violates the bounds of {name}")
    for row, terms in zip(program.rows, program.row_terms, strict=True):
        if terms and all(names[0] in values for names in terms if names):
            factors = ((a, values[names[0]] if names else 1) for names, a in terms.items())
            total = sum(a * value for a, value in factors if value)
            if not row.lower - allowance <= total <= row.upper + allowance:
                raise FlawError(f"the point violates {row.name}")
