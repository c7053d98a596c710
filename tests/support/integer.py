"""Integer programs for tests, and SciPy's HiGHS as an independent judge of them."""

import numpy as np
from scipy.optimize import LinearConstraint, milp

from tests.support.linear import RandomLP

LATTICE = """maximize 4 x1 - x2
  7 x1 - 2 x2 <= 14
  x2 <= 3
  2 x1 - 2 x2 <= 3
  x1, x2 >= 0
integer x1, x2
"""
NO_LATTICE_POINT = "max x + y\n2 x + 2 y = 3\n0 <= x <= 5\n0 <= y <= 5\ninteger x, y"


def random_ip(seed, mixed=False, variables=None):
    """Bounded, but partly by rows, so that some variables are free. Some data are halves."""
    random = np.random.default_rng(seed)
    n, m = variables or random.integers(1, 6), random.integers(1, 5)
    matrix, cost = random.integers(-7, 10, (m, n)), random.integers(-9, 10, n) / (1 + seed % 2)
    signs = random.choice([1, -1, 0], m, p=[0.6, 0.3, 0.1])
    rhs = matrix @ random.integers(0, 6, n) / 2 + signs * random.integers(0, 9, m)
    whole = random.random(n) < (0.6 if mixed else 1)
    whole[0] = True
    lower, upper = random.choice([0, 0, 0, -3, -1.5], n), random.choice([1, 4, 6.5, 9], n)

    def form(weights):
        return " + ".join(f"({w}) x{j + 1}" for j, w in enumerate(weights))

    relations = {1: "<=", -1: ">=", 0: "="}
    sense = random.choice([1, -1])
    lines = [f"{'min' if sense == 1 else 'max'} {form(cost)} + 7"]
    lines += [f"{form(a)} {relations[s]} {b}" for a, s, b in zip(matrix, signs, rhs, strict=True)]
    box = np.eye(n) + np.eye(n, k=1) * (seed % 4 == 0)
    for row, low, high in zip(box, lower, upper, strict=True):
        terms = " + ".join(f"x{j + 1}" for j in np.flatnonzero(row))
        lines.append(f"{low} <= {terms} <= {high}")
    lines.append("integer " + ", ".join(f"x{j + 1}" for j in np.flatnonzero(whole)))
    sides = np.where(signs > 0, -np.inf, rhs), np.where(signs < 0, np.inf, rhs)
    rows = [LinearConstraint(matrix, *sides), LinearConstraint(box, lower, upper)]
    options = {"mip_rel_gap": 0}
    judged = milp(
        sense * cost, constraints=rows, integrality=whole, bounds=(-99, 99), options=options
    )
    if judged.status:
        return RandomLP("\n".join(lines), "infeasible", None)
    return RandomLP("\n".join(lines), "optimal", sense * judged.fun + 7)


WITHOUT_OPTIMUM = [
    (NO_LATTICE_POINT, "infeasible"),
    ("max x\nx + y <= 1\nx + y >= 2\ninteger x", "infeasible"),
    ("max x\n0.2 <= x <= 0.8\ninteger x", "infeasible"),
    ("max y\n1 <= 3 x <= 2\ny >= x\ninteger x", "infeasible"),
    ("max x + y\n3 x - 2 y = 1\nx, y >= 0\ninteger x, y", "unbounded"),
    ("min x\ninteger x", "unbounded"),
    ("min x\n2 x - 2 y = 1\nx, y >= 0\ninteger x, y", "infeasible"),
]
