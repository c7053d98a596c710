"""Problems whose optimum lies at a vertex because the minimand is concave."""

import math

from optstudio.model.curvature import curvature
from optstudio.model.numbers import ZERO, Array, Number
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@per_problem
def is_concave(program: Program) -> bool:
    """True only with a proof that the rows are linear and the minimand is concave."""
    if program.integers or not program.has_linear_rows:
        return False
    return program.is_linear or curvature(program, program.minimand).concave


def objective_at_vertex(program: Program, x: Array) -> Number:
    """In the problem's own sense, and exact where the objective is a rational quadratic."""
    if not program.is_exact:
        return program.objective_at(x.astype(float))
    terms = (program.objective_terms or {}).items()
    return sum((w * math.prod(x[program.index[n]] for n in names) for names, w in terms), ZERO)
