"""The KKT conditions as one equation Φ(x, multipliers) = 0, and Newton's method on it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array


@frozen(eq=False)
class KKTSystem:
    """Φ = (∇L, h, φ(−g, λ)), where φ(a, b) = 0 exactly if a ≥ 0, b ≥ 0 and ab = 0."""

    point: Iterate
    multipliers: Array
    uses_min: bool = False

    @cached_property
    def residual(self) -> Array:
        point = self.point
        a, b = -point.values, self.multipliers
        root = np.hypot(a, b)
        # The second form of a + b − √(a² + b²) is free of cancellation.
        fischer = np.where(a + b > 0, 2 * a * b / np.maximum(a + b + root, 1e-300), a + b - root)
        ncp = 2 * np.minimum(a, b) if self.uses_min else fischer
        conditions = np.where(point.conditions.is_equation, point.values, ncp)
        return np.concatenate([point.lagrangian_gradient(self.multipliers), conditions])

    @cached_property
    def error(self) -> float:
        return float(np.hypot.reduce(self.residual))

    @cached_property
    def matrix(self) -> Array:
        """Φ′; at a kink of φ, one of its limits."""
        point, equations = self.point, self.point.conditions.is_equation
        a, b = -point.values, self.multipliers
        if self.uses_min:
            by_a, by_b = 2.0 * (a < b), 2.0 * (a >= b)
        else:
            angle = np.where((a == 0) & (b == 0), np.pi / 4, np.arctan2(b, a))
            by_a, by_b = 1 - np.cos(angle), 1 - np.sin(angle)
        left = np.where(equations, 1.0, -by_a)[:, None] * point.normals
        right = np.diag(np.where(equations, 0.0, by_b))
        return np.block([[point.hessian(self.multipliers), point.normals.T], [left, right]])

    def moved(self, change: Array) -> "KKTSystem":
        width = len(self.point.x)
        point = self.point.at(self.point.x + change[:width])
        return KKTSystem(point, self.multipliers + change[width:], self.uses_min)

    def newton_step(self) -> tuple[Array, bool]:
        """The solution of Φ′Δ = −Φ; where Φ′ is singular (True), the shortest best fit."""
        matrix = self.matrix
        rows = 1 / np.maximum(np.abs(matrix).max(axis=1), 1e-150)
        columns = 1 / np.maximum(np.abs(matrix * rows[:, None]).max(axis=0), 1e-8)
        balanced = matrix * rows[:, None] * columns
        step, _, rank, _ = np.linalg.lstsq(balanced, -self.residual * rows, rcond=1e-14)
        if rank < len(step):
            return np.linalg.lstsq(matrix, -self.residual, rcond=1e-14)[0], True
        return step * columns, False

    @property
    def is_solved(self) -> bool:
        """Whether every entry of Φ is lost in the rounding of its terms."""
        point = self.point
        terms = np.abs(self.matrix) @ np.abs(np.concatenate([point.x, self.multipliers]))
        terms += np.abs(np.concatenate([point.gradient, point.conditions.level]))
        return bool((np.abs(self.residual) <= 2e-15 * terms).all())


@frozen(eq=False)
class NewtonMove:
    origin: KKTSystem
    t: float
    is_singular: bool
    end: KKTSystem


def first_guess(point: Iterate, uses_min: bool = False) -> KKTSystem:
    """μ fits the gradient best. λ is 1, since with λ = 0 the constraints' curvature is unseen."""
    equations = point.conditions.is_equation
    multipliers = np.ones(len(equations))
    multipliers[equations] = np.linalg.lstsq(point.normals[equations].T, -point.gradient)[0]
    return KKTSystem(point, multipliers, uses_min)


def newton_moves(system: KKTSystem, damped: bool = True) -> Iterator[NewtonMove]:
    """Ends where Φ = 0, or where no step brings it closer."""
    recent = [system.error]
    while not system.is_solved:
        checkpoint()
        step, is_singular = system.newton_step()
        sizes = np.concatenate([system.point.scale, np.abs(system.multipliers) + 1])
        if (np.abs(step) <= 1e-12 * sizes).all() and system.point.is_feasible:
            return
        t = 1.0
        # ‖Φ‖ may rise for a while, or the search would creep along every curved constraint.
        while not _is_acceptable(end := system.moved(t * step), max(recent[-5:]), t, damped):
            if (t := t / 2) < 1e-9:
                return
        yield NewtonMove(system, t, is_singular, end)
        system = end
        recent.append(end.error)
        if end.point.has_diverged or (
            len(recent) > 30 and min(recent[-30:]) > 0.99 * min(recent[:-30])
        ):
            return


def _is_acceptable(end: KKTSystem, reference: float, t: float, damped: bool) -> bool:
    return end.point.is_usable and (not damped or end.error <= (1 - 1e-4 * t) * reference)
