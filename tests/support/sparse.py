"""Medium-sized linear programs with the faults of real ones."""

import numpy as np
from scipy.optimize import linprog

from tests.support.linear import RandomLP


def awkward_lp(seed, rows=30, variables=45, spread=3):
    """Degenerate, with a dependent row and every kind of bound. Rows and columns are then
    rescaled by up to 10^spread, which the judge is spared."""
    random = np.random.default_rng(seed)
    matrix = random.integers(-4, 5, (rows, variables)) * (random.random((rows, variables)) < 0.2)
    matrix[:, 0] = 1
    matrix[-1] = matrix[0] + matrix[1]
    signs = random.choice([1, -1, 0], rows, p=[0.5, 0.25, 0.25])
    signs[[0, 1, -1]] = 0
    rhs = matrix @ random.integers(0, 3, variables) + signs * random.integers(0, 3, rows)
    rhs[-1] += seed % 5 == 0
    cost = random.integers(-3, 6, variables)
    kinds = [(0, None)] * 4 + [(None, None), (0, 4), (0, 4), (-2, 3), (None, 2), (0, 10**9)]
    bounds = [kinds[k] for k in random.integers(0, len(kinds), variables)]
    down, across = (random.integers(-spread, spread + 1, n) for n in (rows, variables))

    def form(weights, power=0):
        return " + ".join(f"({w}e{power + across[j]}) x{j}" for j, w in enumerate(weights))

    relations = {1: "<=", -1: ">=", 0: "="}
    lines = [f"min {form(cost)}"]
    for a, sign, b, power in zip(matrix, signs, rhs, down, strict=True):
        lines.append(f"{form(a, power)} {relations[sign]} {b}e{power}")
    for j, (low, high) in enumerate(bounds):
        lines += [f"x{j} >= {low}e{-across[j]}"] * (low is not None)
        lines += [f"x{j} <= {high}e{-across[j]}"] * (high is not None)
    equal = signs == 0
    sides = ((matrix * signs[:, None])[~equal], (rhs * signs)[~equal], matrix[equal], rhs[equal])
    judged = linprog(cost, *sides, bounds)
    is_feasible = linprog(0 * cost, *sides, bounds).success
    assert judged.status != 4, "the judge broke down"
    status = "optimal" if judged.success else "unbounded" if is_feasible else "infeasible"
    return RandomLP("\n".join(lines), status, judged.fun if status == "optimal" else None)


def transport(n, shortage=0):
    """n sources and n sinks. The rows are dependent, and with a shortage they clash."""
    return f"""param n = {n}
minimize sum((1 + (i - j)^2) * x[i, j] for i in 1..n, j in 1..n)
  supply: sum(x[i, j] for j in 1..n) = i for i in 1..n
  demand: sum(x[i, j] for i in 1..n) = n + 1 - j + {shortage} for j in 1..n
  x[i, j] >= 0 for i in 1..n, j in 1..n
"""
