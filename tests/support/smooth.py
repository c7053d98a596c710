"""Smooth problems with known answers."""

import numpy as np

BANANA = "min 100 (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = 1"
WITH_GRADIENTS = (
    *("gradient-descent", "newton", "cg", "bfgs", "lbfgs", "trust-region"),
    *("gauss-newton", "levenberg-marquardt"),
)
# Misra1a, from the NIST Statistical Reference Datasets for nonlinear regression.
MISRA = """fit y = b1*(1 - exp(-b2*x))
data y x
  10.07 77.6
  14.73 114.9
  17.94 141.1
  23.93 190.8
  29.61 239.9
  35.18 289
  40.02 332.8
  44.82 378.4
  50.76 434.8
  55.05 477.3
  61.01 536.8
  66.4 593.1
  75.47 689.1
  81.78 760
"""


def random_quadratic(size, seed):
    """The text of a strictly convex quadratic, and its minimiser."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(size, size)).round(2)
    matrix, pull = (root @ root.T + np.eye(size)).round(4), random.uniform(1, 5, size).round(2)
    text = (
        f"param A = {matrix.tolist()}\nparam b = {pull.tolist()}\nparam n = {size}\n"
        "min sum(A[i, j] x[i] x[j]/2 for i in 1..n, j in 1..n) - sum(b[i] x[i] for i in 1..n)"
    )
    return text, np.linalg.solve(matrix, pull)
