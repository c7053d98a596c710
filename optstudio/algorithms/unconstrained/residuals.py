"""Sums of squares f = ‖r‖² + c, and their model ‖r + Js‖² + c."""

from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.unconstrained import matrices
from optstudio.algorithms.unconstrained.directions import Directions, Proposal
from optstudio.algorithms.unconstrained.objective import Iterate, Objective, length
from optstudio.algorithms.unconstrained.subproblems import Candidate, Quadratic, along_axes
from optstudio.algorithms.unconstrained.trust_loop import Model
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_RANK = 1e-14  # singular values below this share of the largest are rounding


class Squares:
    """Keeps the latest residuals and Jacobian, since f, ∇f and the model all need them."""

    def __init__(self, program: Program, oracle: Oracle) -> None:
        assert program.squares is not None
        self._oracle, self._offset = oracle, float(program.squares[1])
        self._is_sparse = len(program.variables) > matrices.MOST_DENSE
        self._residuals: tuple[Array | None, Any] = (None, None)
        self._jacobian: tuple[Array | None, Any] = (None, None)

    @property
    def objective(self) -> Objective:
        return Objective(self._value, self._gradient)

    def residuals(self, x: Array) -> Array:
        if self._residuals[0] is not x:
            self._residuals = x, self._oracle.residuals(x)
        return self._residuals[1]

    def jacobian(self, x: Array) -> Any:
        if self._jacobian[0] is not x:
            self._jacobian = x, self._oracle.residual_jacobian(x, sparse=self._is_sparse)
        return self._jacobian[1]

    def _value(self, x: Array) -> float:
        residuals = self.residuals(x)
        return float(residuals.dot(residuals)) + self._offset

    def _gradient(self, x: Array) -> Array:
        return 2 * (self.jacobian(x).T @ self.residuals(x))


def column_norms(jacobian: Any) -> Array:
    return np.sqrt((jacobian * jacobian).sum(axis=0))


class Linearised:
    """The model in the variables z = weights·s.

    A dense one goes through the singular values of J, since JᵀJ would square the condition.
    """

    def __init__(self, jacobian: Any, residuals: Array, weights: Array) -> None:
        self._weights = weights
        self._sparse: Quadratic | None = None
        self.is_deficient = False
        if isinstance(jacobian, np.ndarray):
            left, values, self._axes = np.linalg.svd(jacobian / weights, full_matrices=False)
            values[values <= _RANK * values[0]] = 0
            self._curvatures, self._slopes = 2 * values**2, 2 * values * residuals.dot(left)
            self.is_deficient = int(np.count_nonzero(values)) < len(weights)
        else:
            scaled = jacobian.multiply(1 / weights).tocsc()
            self._sparse = Quadratic(2 * (scaled.T @ residuals), 2 * (scaled.T @ scaled))

    def within(self, radius: float) -> Candidate:
        if self._sparse is not None:
            found = self._sparse.exact(radius)
            return found._replace(step=found.step / self._weights)
        z, *rest = along_axes(self._curvatures.tolist(), self._slopes.tolist(), radius)
        step = np.dot(z, self._axes)
        return Candidate(step / self._weights, length(step), *rest)  # type: ignore[arg-type]

    def damped(self, gamma: float) -> Array:
        """The shortest s that minimises ‖r + Js‖² + γ²‖weights·s‖²."""
        shift = 2 * gamma * gamma
        if self._sparse is not None:
            solver = matrices.definite_solver(self._sparse.hessian, shift)
            self.is_deficient = solver is None
            solver = solver or matrices.least_shift(self._sparse.hessian, shift)[1]
            return -solver(self._sparse.gradient) / self._weights
        curvatures = np.where(self._curvatures > 0, self._curvatures + shift, 1.0)
        return -(self._slopes / curvatures).dot(self._axes) / self._weights


class GaussNewton(Directions):
    patience = 3

    def __init__(self, squares: Squares, gamma: float) -> None:
        self._squares, self._gamma = squares, gamma

    def propose(self, at: Iterate) -> Proposal:
        jacobian, gamma = self._squares.jacobian(at.x), self._gamma
        # Without a Tikhonov term the scaling does not change d, but it keeps the rank honest.
        norms = np.ones(len(at.x)) if gamma else column_norms(jacobian)
        model = Linearised(jacobian, self._squares.residuals(at.x), np.where(norms, norms, 1.0))
        direction = model.damped(gamma)
        return Proposal(direction, partial(_linearised, gamma, model.is_deficient))


def _linearised(gamma: float, is_deficient: bool) -> str:
    if gamma:
        return f"d minimises ‖r + Jd‖² + γ²‖d‖², with the Tikhonov weight γ = {show(gamma, 3)}."
    shortest = " J lacks full rank, so d is the shortest of many such steps." * is_deficient
    return f"The residuals r are replaced by their tangents, and d minimises ‖r + Jd‖².{shortest}"


class Marquardt:
    """Models whose region is scaled by the largest norm that each column of J has had."""

    def __init__(self, squares: Squares, is_scaled: bool) -> None:
        self._squares, self._is_scaled = squares, is_scaled
        self._largest: Array | float = 0.0

    def _linearise(self, x: Array) -> tuple[Linearised, Array]:
        jacobian, weights = self._squares.jacobian(x), np.ones(len(x))
        if self._is_scaled:
            self._largest = largest = np.maximum(self._largest, column_norms(jacobian))
            weights = np.where(largest > 0, largest, largest.max() or 1.0)
        return Linearised(jacobian, self._squares.residuals(x), weights), weights

    def model_at(self, at: Iterate) -> Model:
        linearised, weights = self._linearise(at.x)
        return Model(linearised.within, weights)

    def first_radius(self, at: Iterate, gamma: float) -> float:
        """That of the step with this γ; for γ = 0, one that lets x change by its own size."""
        if not at.is_defined:
            return 1.0
        linearised, weights = self._linearise(at.x)
        if gamma:
            return length(weights * linearised.damped(gamma)) or 1.0
        full = length(weights * linearised.damped(0.0))
        size = length(weights * at.x)
        return size if size > 1e-8 * full else min(full, length(weights)) or 1.0
