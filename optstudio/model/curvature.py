"""Proofs of convexity."""

import numpy as np

from optstudio.model.matrices import quadratic_matrix
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@per_problem
def is_convex(program: Program) -> bool:
    """True only with a proof that the minimand and the feasible set are convex."""
    if program.integers:
        return False
    if not program.is_quadratic:
        return program.is_linear
    eigenvalues = np.linalg.eigvalsh(quadratic_matrix(program).toarray())
    return bool(eigenvalues[0] >= -1e-14 * abs(eigenvalues[-1]))
