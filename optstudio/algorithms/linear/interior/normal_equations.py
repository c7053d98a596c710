"""Solve −W dx + A'dy = g, A dx = r for a diagonal W ≥ 0: the work of an interior-point step.

Eliminating dx leaves the normal equations, with the matrix A W⁻¹A'. A free variable has no W⁻¹,
and a dense column would fill that matrix, so both keep their dx as a border of it. Dependent rows
make it singular, so its diagonal is raised a little, and refinement takes that error out again.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from optstudio.algorithms.linear.interior.form import InteriorForm
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

Solve: TypeAlias = Callable[[Array], Array]

_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8, 1e-5)  # tried in turn, relative to the diagonal
_FREE_WEIGHT = 1e-12
_DAMPING = 1e-14  # keeps x from drifting off where the optimal set is unbounded
_ALWAYS_DENSE, _NEVER_DENSE = 150, 4000
_DENSE_SPEEDUP = 6  # of LAPACK over SuperLU, for one operation
_REFINEMENTS = 6


def dense_columns(form: InteriorForm) -> Array:
    """Which columns have far more entries than the rest, and would fill the normal equations."""
    counts, height = form.column_counts, len(form.rhs)
    dense = counts > max(60, 10 * counts.mean() if len(counts) else 0, 0.1 * height)
    return dense & (height > 2 * _ALWAYS_DENSE and dense.sum() < 0.2 * height)


class NormalEquations:
    def __init__(self, form: InteriorForm) -> None:
        self._form = form
        self._border = np.flatnonzero(form.is_free | dense_columns(form))
        self._size = len(form.rhs) + len(self._border)
        self._squares = form.matrix * form.matrix
        self._is_dense = form.is_dense or self._size <= _ALWAYS_DENSE
        self._order: Array | None = None  # of the rows, to keep the factors sparse
        self._shifts: tuple[float, ...] = _SHIFTS
        if not form.is_dense:
            self._columns = form.matrix.T.tocsr()

    def factor(self, weights: Array) -> None:
        """Raises LinAlgError if no shift helps."""
        self._weights = np.where(self._form.is_free, _FREE_WEIGHT, weights + _DAMPING)
        self._inverse = 1 / self._weights
        self._inverse[self._border] = 0.0
        # The matrix is scaled to a unit diagonal, where a border column counts as moderate.
        counted = self._inverse.copy()
        counted[self._border] = 1 / np.maximum(self._weights[self._border], 1.0)
        diagonal = self._squares @ counted
        rows = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        self._scale = np.concatenate([rows, np.sqrt(counted[self._border])])
        if not np.isfinite(self._scale).all():
            raise np.linalg.LinAlgError
        matrix = self._assembled()
        while self._shifts:
            checkpoint()
            try:
                self._solve = (self._dense if self._is_dense else self._sparse)(matrix)
                return
            except (np.linalg.LinAlgError, RuntimeError):
                self._shifts = self._shifts[1:]
        raise np.linalg.LinAlgError

    def solve(self, g: Array, r: Array, refine: bool = True) -> tuple[Array, Array]:
        """dx and dy."""
        dx, dy = self._rough(g, r)
        if not refine:
            return dx, dy
        missed, goal = self._missed(g, r, dx, dy), 1e-6 * np.abs(r).max(initial=0.0) + 1e-15
        for _ in range(_REFINEMENTS):
            if missed[2] <= goal:
                break
            more_x, more_y = self._rough(*missed[:2])
            left = self._missed(g, r, dx + more_x, dy + more_y)
            if left[2] < missed[2]:
                dx, dy = dx + more_x, dy + more_y
            if not left[2] < 0.5 * missed[2]:
                break
            missed = left
        return dx, dy

    def _missed(self, g: Array, r: Array, dx: Array, dy: Array) -> tuple[Array, Array, float]:
        form, border = self._form, self._border
        in_g, in_r = np.zeros(len(g)), r - form.matrix @ dx
        if len(border):
            in_g[border] = (g - form.transposed @ dy + self._weights * dx)[border]
        return in_g, in_r, max(np.abs(in_r).max(initial=0.0), np.abs(in_g[border]).max(initial=0.0))

    def _rough(self, g: Array, r: Array) -> tuple[Array, Array]:
        form, border = self._form, self._border
        rhs = np.concatenate([r + form.matrix @ (self._inverse * g), g[border]])
        both = self._scale * self._solve(self._scale * rhs) if self._size else rhs
        dy = both[: len(r)]
        dx = self._inverse * (form.transposed @ dy - g)
        dx[border] = both[len(r) :]
        return dx, dy

    def _assembled(self) -> Any:
        from scipy.sparse import block_array, diags_array

        form, border = self._form, self._border
        corner = -self._weights[border]
        if form.is_dense:
            matrix = (form.matrix * self._inverse) @ form.transposed
            if len(border):
                edge = form.matrix[:, border]
                matrix = np.block([[matrix, edge], [edge.T, np.diag(corner)]])
            return matrix * self._scale * self._scale[:, None]
        weighted = form.matrix.copy()
        weighted.data *= self._inverse[weighted.indices]
        matrix = weighted @ self._columns
        if len(border):
            edge = self._columns[border]
            matrix = block_array([[matrix, edge.T], [edge, diags_array(corner)]], format="csr")
        matrix.data *= self._scale[matrix.indices] * np.repeat(self._scale, np.diff(matrix.indptr))
        return matrix

    def _shift(self) -> Array:
        return np.repeat([self._shifts[0], 0.0], [len(self._form.rhs), len(self._border)])

    def _dense(self, matrix: Any) -> Solve:
        from scipy.linalg import lapack

        if not self._size:
            return np.copy
        square = matrix.copy() if isinstance(matrix, np.ndarray) else matrix.toarray()
        square[np.diag_indices(self._size)] += self._shift()
        if len(self._border):
            lu, pivots, fault = lapack.dgetrf(square.T, overwrite_a=True)
            solve = partial(lapack.dgetrs, lu, pivots)
        else:
            cholesky, fault = lapack.dpotrf(square.T, lower=True, overwrite_a=True, clean=False)
            solve = partial(lapack.dpotrs, cholesky, lower=True)
        if fault:
            raise np.linalg.LinAlgError
        return lambda rhs: solve(rhs)[0]

    def _sparse(self, matrix: Any) -> Solve:
        from scipy.sparse import csc_array, diags_array
        from scipy.sparse.linalg import splu

        factor = partial(
            splu,
            diag_pivot_thresh=1e-4 if len(self._border) else 0.0,
            options={"SymmetricMode": True},
        )
        matrix = matrix + diags_array(self._shift(), format="csr")
        if self._order is None:
            lu = factor(matrix.T, "MMD_AT_PLUS_A")
            self._place, self._order = lu.perm_c.copy(), np.argsort(lu.perm_c)
            work = 2 * np.sum(np.diff(lu.L.indptr) ** 2.0) * _DENSE_SPEEDUP
            self._is_dense = self._size <= _NEVER_DENSE and work > self._size**3 / 3
            return lu.solve
        order, place = self._order, self._place
        rows = matrix[order]
        lu = factor(csc_array((rows.data, place[rows.indices], rows.indptr), rows.shape), "NATURAL")
        return lambda rhs: lu.solve(rhs[order])[place]
