"""The linear algebra of a working set: the subspace that it leaves, and steps within it."""

import numpy as np

from optstudio.model.numbers import Array

# A unit normal that lies this close to the span of others adds nothing to them.
DEPENDENT = 2e-14
_FLAT = 1e-13


class Face:
    """The points at which the held constraints keep their values.

    Constraints are numbered rows first, then one for each variable's bounds. A held bound takes
    its variable out, so it is kept exactly. The held normals must be independent.
    """

    def __init__(self, matrix: Array, held: Array) -> None:
        count, width = matrix.shape
        self._matrix = matrix
        self._rows = np.flatnonzero(held[:count])
        self._free = ~held[count:]
        rank, room = len(self._rows), int(self._free.sum())
        self.null_space = np.zeros((width, room - rank))
        self._inverse = np.zeros((width, rank))
        if rank:
            q, r = np.linalg.qr(matrix[self._rows][:, self._free].T, mode="complete")
            self.null_space[self._free] = q[:, rank:]
            self._inverse[self._free] = np.linalg.solve(r[:rank], q[:, :rank].T).T
        else:
            self.null_space[self._free] = np.eye(room)

    def reach(self, x: Array, levels: Array) -> Array:
        """The point near x at which the held constraints take their `levels`."""
        x = np.where(self._free, x, levels[len(self._matrix) :])
        return x + self._inverse @ (levels[self._rows] - self._matrix[self._rows] @ x)

    def multipliers(self, gradient: Array) -> Array:
        """The weights of the held normals that come closest to the gradient; 0 for the others."""
        duals = np.zeros(len(self._matrix))
        duals[self._rows] = self._inverse.T @ gradient
        return np.concatenate([duals, np.where(self._free, 0.0, gradient - duals @ self._matrix)])

    def descent(self, hessian: Array | None, gradient: Array, noise: Array) -> tuple[Array, bool]:
        """The step to the quadratic's minimum on the face, or (True) a ray where it has none."""
        z = self.null_space
        if not z.shape[1]:
            return np.zeros(len(gradient)), False
        if hessian is None:
            curvatures, axes, flat = np.zeros(z.shape[1]), z, 0.0
        else:
            curvatures, turn = np.linalg.eigh(z.T @ hessian @ z)
            axes = z @ turn
            flat = _FLAT * float(np.abs(hessian[self._free][:, self._free]).max())
        slopes = gradient @ axes
        if curvatures[0] < -100 * flat:
            return (-axes[:, 0] if slopes[0] > 0 else axes[:, 0]), True
        level = curvatures <= flat
        falling = level & (np.abs(slopes) > noise[self._free].max())
        if falling.any():
            ray = axes[:, falling] @ -slopes[falling]
            return ray / np.abs(ray).max(), True
        return axes[:, ~level] @ (-slopes[~level] / curvatures[~level]), False


def independent(normals: Array, candidates: Array, tolerance: float = 1e-10) -> list[int]:
    """Those candidates, in order, whose unit normals are not combinations of earlier ones."""
    chosen: list[int] = []
    basis = np.empty((0, normals.shape[1]))
    for index in candidates.tolist():
        rest = normals[index] - (basis @ normals[index]) @ basis
        rest -= (basis @ rest) @ basis
        length = float(rest @ rest) ** 0.5
        if length > tolerance:
            chosen.append(index)
            basis = np.concatenate([basis, rest[None] / length])
    return chosen
