"""Nonsmooth problems for tests. A semicolon stands for a new line."""

import numpy as np
from scipy.optimize import linprog

import optstudio

KINK = "min max(-x1, x1 + 2 x2, x1 - 2 x2); start x1 = 1, x2 = 0"
BOWLS = "min max(x^4 + y^2, (2 - x)^2 + (2 - y)^2, 2 exp(y - x)); start x = 2, y = -0.5"


def parse(text):
    return optstudio.parse(text.replace("; ", "\n"))


def least_deviations(seed, count=3, rows=7):
    """A random sum of absolute values in a box, and its minimum by SciPy."""
    rng = np.random.default_rng(seed)
    matrix, data = rng.integers(-5, 6, (rows, count)), rng.integers(-9, 10, rows)
    terms = [
        "abs(" + " + ".join(f"({a}) x{j}" for j, a in enumerate(row)) + f" - ({b}))"
        for row, b in zip(matrix, data, strict=True)
    ]
    names = ", ".join(f"x{j}" for j in range(count))
    found = linprog(
        np.append(np.zeros(count), np.ones(rows)),
        np.block([[matrix, -np.eye(rows)], [-matrix, -np.eye(rows)]]),
        np.append(data, -data),
        bounds=[(-1, None)] * count + [(0, None)] * rows,
    )
    return parse(f"min {' + '.join(terms)}; {names} >= -1"), found.x[:count], found.fun
