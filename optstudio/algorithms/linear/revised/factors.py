"""A sparse LU factorisation of the basis, with product-form updates."""

from typing import Any

import numpy as np

from optstudio.model.numbers import Array

MOST_UPDATES = 48


class Factors:
    """After k exchanges B⁻¹ = Eₖ⋯E₁ (LU)⁻¹, where Eᵢ = I − ηᵢ e_rᵢ' for the pivot row rᵢ.

    A loop over the Eᵢ would be slow in Python. Their product is I − H'TR, with the ηᵢ as the rows
    of H, R picking the pivot rows and a small triangular T, which takes two dense products.
    """

    def __init__(self, size: int) -> None:
        self.updates = 0
        self._size = size
        self._etas = np.empty((MOST_UPDATES, size))
        self._triangle = np.eye(MOST_UPDATES)
        self._rows = np.empty(MOST_UPDATES, dtype=np.intp)
        self._solve: Any = lambda vector, how="N": vector.copy()

    def factor(self, columns: Any) -> bool:
        """From B in CSC form. False, and nothing changes, if it is singular."""
        from scipy.sparse.linalg import splu

        if self._size:
            try:
                # A basis is nearly triangular, so supernodes would only add zeros.
                self._solve = splu(columns, diag_pivot_thresh=0.1, relax=1, panel_size=1).solve
            except RuntimeError:
                return False
        self.updates = 0
        return True

    def solve(self, vector: Array) -> Array:
        k, result = self.updates, self._solve(vector)
        if k:
            result -= (self._triangle[:k, :k] @ result[self._rows[:k]]) @ self._etas[:k]
        return result

    def solve_transposed(self, vector: Array) -> Array:
        if k := self.updates:
            changes = (self._etas[:k] @ vector) @ self._triangle[:k, :k]
            vector = vector - np.bincount(self._rows[:k], changes, self._size)
        return self._solve(vector, "T")

    def exchange(self, row: int, d: Array) -> None:
        k = self.updates
        np.divide(d, d[row], out=self._etas[k])
        self._etas[k, row] -= 1 / d[row]
        self._triangle[k, :k] = -self._etas[:k, row] @ self._triangle[:k, :k]
        self._rows[k] = row
        self.updates += 1
