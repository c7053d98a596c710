"""Linear programs for tests, and SciPy's HiGHS as an independent judge of them."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

PRODUCTION = """maximize 3 x1 + 5 x2
  a: x1 + 2 x2 <= 170
  b: x1 + x2 <= 150
  c: 3 x2 <= 180
  x1, x2 >= 0
"""
BEALE = """minimize -3/4 x1 + 150 x2 - 1/50 x3 + 6 x4
  1/4 x1 - 60 x2 - 1/25 x3 + 9 x4 <= 0
  1/2 x1 - 90 x2 - 1/50 x3 + 3 x4 <= 0
  x3 <= 1
  x1, x2, x3, x4 >= 0
"""


def klee_minty(n):
    return f"""param n = {n}
maximize sum(10^(n - j) * x[j] for j in 1..n)
  2 * sum(10^(i - j) * x[j] for j in 1..i - 1) + x[i] <= 100^(i - 1) for i in 1..n
  x[j] >= 0 for j in 1..n
"""


@dataclass
class RandomLP:
    text: str
    status: str
    objective: float | None


def random_lp(seed, variables=None):
    """Small integers, so that degenerate, dependent, empty and unbounded cases are common."""
    random = np.random.default_rng(seed)
    n, m = variables or random.integers(1, 6), random.integers(1, 6)
    matrix, cost = random.integers(-3, 4, (m, n)), random.integers(-3, 4, n)
    signs = random.choice([1, -1, 0], m, p=[0.55, 0.3, 0.15])
    rhs = matrix @ random.integers(0, 3, n) + signs * random.integers(0, 3, m)
    rhs = random.integers(-4, 6, m) if seed % 3 == 0 else rhs
    kinds = [(0, None), (0, None), (None, None), (0, 4), (-2, 3), (None, 2), (1, 1)]
    bounds = [kinds[k] for k in random.integers(0, len(kinds), n)]
    sense = random.choice([1, -1])

    def form(weights):
        return " + ".join(f"({w}) x{j + 1}" for j, w in enumerate(weights))

    lines = [f"{'min' if sense == 1 else 'max'} {form(cost)} + 7"]
    relations = {1: "<=", -1: ">=", 0: "="}
    lines += [f"{form(a)} {relations[s]} {b}" for a, s, b in zip(matrix, signs, rhs, strict=True)]
    for j, (low, high) in enumerate(bounds):
        lines += [f"x{j + 1} >= {low}"] * (low is not None)
        lines += [f"x{j + 1} <= {high}"] * (high is not None)
    equal = signs == 0
    rows = ((matrix * signs[:, None])[~equal], (rhs * signs)[~equal], matrix[equal], rhs[equal])
    text = "\n".join(lines)
    if linprog(0 * cost, *rows, bounds).status == 2:
        return RandomLP(text, "infeasible", None)
    judged = linprog(sense * cost, *rows, bounds)
    if judged.status:
        return RandomLP(text, "unbounded", None)
    return RandomLP(text, "optimal", sense * judged.fun + 7)
