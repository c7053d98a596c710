"""A Hessian, scaled to a unit diagonal so that the units of f and x do not matter."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from optstudio.model.numbers import Array

MOST_DENSE = 150

# After scaling, a smaller eigenvalue may be rounding.
_RESOLVED = 1e-13
# Such directions get this curvature, so that rounding in the gradient makes no long step.
_FLOOR = 1e-10


class Hessian:
    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix
        sizes = np.sqrt(np.abs(matrix.diagonal()))
        self.blank = np.zeros(len(sizes), dtype=bool)  # variables without any curvature
        if not sizes.all():
            rows = np.sqrt(_row_sums(matrix))
            self.blank = rows == 0
            sizes = np.where(sizes > 0, sizes, np.where(self.blank, sizes.max() or 1.0, rows))
        self._sizes, self._scaled = sizes, _scale(matrix, sizes)
        if abs(self._scaled).max() > 2:  # indefinite, with a small diagonal
            self._sizes = sizes * np.sqrt(np.maximum(_row_sums(self._scaled), 1))
            self._scaled = _scale(matrix, self._sizes)

    @staticmethod
    def of(matrix: Any) -> "Hessian | None":
        """None if it is undefined."""
        if isinstance(matrix, np.ndarray):
            return _Dense(matrix) if np.isfinite(matrix).all() else None
        return _Sparse(matrix) if np.isfinite(matrix.data).all() else None

    def newton(self, gradient: Array) -> tuple[Array, float]:
        """The step to the model's stationary point, and how much f changes on the way."""
        slopes = gradient / self._sizes
        step, change = self._solve(slopes)
        return -step / self._sizes, change / 2

    def blur(self, error: float) -> Array:
        """A move, mostly along the flattest directions, that changes f by about its rounding."""
        step, change = self._solve(_pattern(len(self._sizes)))
        return step / self._sizes * np.sqrt(error / change) if change else 0 * step

    def suspects(self) -> list[Array]:
        """Directions along which f may fall, the likeliest first."""
        return [way / self._sizes for way in self._suspects()]

    @property
    def is_singular(self) -> bool:
        return not (self.is_definite(1) or self.is_definite(-1) or self.has_both_signs)

    def extremes(self) -> dict[str, float]:
        return {}

    def is_definite(self, sign: int) -> bool:
        raise NotImplementedError

    @property
    def has_both_signs(self) -> bool:
        raise NotImplementedError

    def _solve(self, slopes: Array) -> tuple[Array, float]:
        raise NotImplementedError

    def _suspects(self) -> list[Array]:
        raise NotImplementedError


class _Dense(Hessian):
    def __init__(self, matrix: Array) -> None:
        super().__init__(matrix)
        self._values, self._axes = np.linalg.eigh(self._scaled)

    def is_definite(self, sign: int) -> bool:
        return bool(sign * self._values[0 if sign > 0 else -1] > _RESOLVED)

    @property
    def has_both_signs(self) -> bool:
        return bool(self._values[0] < -1e-7 and self._values[-1] > 1e-7)

    def extremes(self) -> dict[str, float]:
        values = np.linalg.eigvalsh(self.matrix)
        return {"least_eigenvalue": values[0], "greatest_eigenvalue": values[-1]}

    def _solve(self, slopes: Array) -> tuple[Array, float]:
        along = slopes @ self._axes
        step = along / np.where(np.abs(self._values) > _RESOLVED, self._values, _FLOOR)
        return self._axes @ step, float(np.abs(step * along).sum())

    def _suspects(self) -> list[Array]:
        flat = self._axes[:, np.abs(self._values) < 1e-6]
        count = flat.shape[1]
        mixed = np.random.default_rng(0).normal(size=(8 * (count > 1), count)) @ flat.T
        return [*self._axes.T, *mixed]


class _Sparse(Hessian):
    def is_definite(self, sign: int) -> bool:
        return (self._factors if sign > 0 else _factorise(-self._scaled, -_RESOLVED)) is not None

    @cached_property
    def has_both_signs(self) -> bool:
        return all(_factorise(sign * self._scaled, 1e-7) is None for sign in (1, -1))

    @cached_property
    def _factors(self) -> Callable[[Array], Array] | None:
        return _factorise(self._scaled, -_RESOLVED / 2)

    @cached_property
    def _lifted(self) -> tuple[float, Callable[[Array], Array]]:
        """The least shift, within a factor of 4, that makes the matrix definite."""
        shift = _FLOOR
        while (solver := _factorise(self._scaled, shift)) is None:
            shift *= 4
        return shift, solver

    def _solve(self, slopes: Array) -> tuple[Array, float]:
        from scipy.sparse import identity
        from scipy.sparse.linalg import splu

        if self._factors is not None:
            step = self._factors(slopes)
        else:
            step = splu((self._scaled + _FLOOR * identity(len(slopes))).tocsc()).solve(slopes)
        # With both signs the parts of slopes·step may cancel; the slopes' own size cannot.
        return step, max(abs(float(slopes @ step)), float(slopes @ slopes) / self._norm)

    @cached_property
    def _norm(self) -> float:
        return max(1.0, float(_row_sums(self._scaled).max()))

    def _suspects(self) -> list[Array]:
        found = []
        for way in np.random.default_rng(0).normal(size=(4, len(self._sizes))):
            for _ in range(30):  # inverse iteration
                way = self._lifted[1](way)
                way /= np.abs(way).max()
            found += [way, np.arange(len(way)) == np.abs(way).argmax()]
        return [*found, np.arange(len(way)) == self._scaled.diagonal().argmax()]


def is_definite(matrix: Any) -> bool:
    if not isinstance(matrix, np.ndarray):
        return _factorise(matrix, 0.0) is not None
    try:
        return bool(np.linalg.cholesky(matrix)[-1, -1] > 0)  # NaN ends up there too
    except np.linalg.LinAlgError:
        return False


def _factorise(matrix: Any, shift: float) -> Callable[[Array], Array] | None:
    """A solver for a sparse matrix + shift·I, if its diagonal pivots show it definite."""
    from scipy.sparse import identity
    from scipy.sparse.linalg import splu

    shifted = (matrix + shift * identity(matrix.shape[0])).tocsc()
    try:
        lu = splu(shifted, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return lu.solve if (lu.perm_r == lu.perm_c).all() and (lu.U.diagonal() > 0).all() else None


@lru_cache(maxsize=8)
def _pattern(size: int) -> Array:
    """Entries that are all far from 0, and that follow no symmetry a problem might have."""
    waves = np.cos(np.arange(size))
    return waves + np.sign(waves)


def _scale(matrix: Any, sizes: Array) -> Any:
    if isinstance(matrix, np.ndarray):
        return matrix / sizes / sizes[:, None]
    return matrix.multiply(1 / sizes).multiply(1 / sizes[:, None]).tocsc()


def _row_sums(matrix: Any) -> Array:
    return np.asarray(abs(matrix).sum(axis=1)).ravel()
