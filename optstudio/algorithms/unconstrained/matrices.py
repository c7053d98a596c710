"""Symmetric systems, dense or sparse."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from optstudio.model.numbers import Array

MOST_DENSE = 100  # variables; beyond that, derivatives are sparse matrices

Solver: TypeAlias = Callable[[Array], Array]

# A pivot that has lost all but this share of its diagonal entry is rounding.
_SMALLEST_PIVOT = 1e-14


def is_finite(matrix: Any) -> bool:
    return bool(np.isfinite(matrix if isinstance(matrix, np.ndarray) else matrix.data).all())


def definite_solver(matrix: Any, shift: float = 0.0) -> Solver | None:
    """Solves systems with matrix + shift·I, or is None unless that is positive definite."""
    if not isinstance(matrix, np.ndarray):
        return _sparse_definite_solver(matrix, shift)
    from scipy.linalg import lapack  # on small matrices, NumPy's wrappers take most of the time

    if shift:
        matrix = matrix + shift * np.eye(len(matrix))
    factor, failure = lapack.dpotrf(matrix)
    pivots = zip(factor.diagonal().tolist(), matrix.diagonal().tolist(), strict=True)
    if failure or not all(root * root > _SMALLEST_PIVOT * entry for root, entry in pivots):
        return None
    return lambda vector: lapack.dpotrs(factor, vector)[0]


def _sparse_definite_solver(matrix: Any, shift: float) -> Solver | None:
    from scipy.sparse import identity
    from scipy.sparse.linalg import splu

    size = matrix.shape[0]
    if matrix.nnz > size * size / 5:
        return definite_solver(matrix.toarray(), shift)
    matrix = (matrix + shift * identity(size) if shift else matrix).tocsc()
    diagonal = matrix.diagonal()
    if not (diagonal > 0).all():
        return None
    try:
        # With pivots on the diagonal, LU is Cholesky's factorisation in another scaling.
        factors = splu(matrix, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    pivots = factors.U.diagonal()[factors.perm_c]
    on_diagonal = (factors.perm_r == factors.perm_c).all()
    return factors.solve if on_diagonal and (pivots > _SMALLEST_PIVOT * diagonal).all() else None


def least_shift(matrix: Any, guess: float = 0.0) -> tuple[float, Solver]:
    """The first shift that makes the matrix definite, among `guess`, 4·guess, 16·guess, …"""
    size = float(abs(matrix).max()) or 1.0
    shift = max(guess, 2 * _SMALLEST_PIVOT * size, -1.5 * float(matrix.diagonal().min()))
    while (solver := definite_solver(matrix, shift)) is None and shift < 1e300:
        shift *= 4
    return shift, solver or (lambda vector: vector / shift)


def spectrum(hessian: Array, gradient: Array, x: Array | None) -> tuple[Array, Array, Array]:
    """The eigenvalues, the gradient's part along each axis, and the axes as columns.

    Along a valley of minima both slope and curvature are rounding, and come out as 0.
    """
    from scipy.linalg import lapack

    eigenvalues, axes, _ = lapack.dsyev(hessian)
    slopes, sizes = gradient.dot(axes), np.abs(eigenvalues)
    if x is not None and min(listed := sizes.tolist()) < 1e-14 * max(listed):
        spread = np.abs(axes).T
        pull = spread @ np.abs(hessian)
        is_flat = sizes <= 4e-15 * (pull * spread).sum(axis=1)
        is_level = np.abs(slopes) <= 4e-15 * (pull @ np.abs(x) + spread @ np.abs(gradient))
        eigenvalues[is_flat], slopes[is_flat & is_level] = 0, 0
    return eigenvalues, slopes, axes


def solve(matrix: Any, vector: Array) -> Array | None:
    """None for a singular matrix."""
    if isinstance(matrix, np.ndarray):
        scales = np.sqrt(np.abs(matrix).max(axis=0))
        if not scales.all() or np.linalg.cond(matrix / np.outer(scales, scales)) > 1e15:
            return None
        return np.linalg.solve(matrix, vector)
    from scipy.sparse.linalg import splu

    try:
        return splu(matrix.tocsc()).solve(vector)
    except RuntimeError:
        return None
