"""The state of the active-set strategy: a feasible point, and the constraints held at equality."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.reduction import bases
from optstudio.algorithms.quadratic.face import independent
from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(eq=False)
class Polytope:
    """normals·v ≤ levels, with equality where `is_equation`."""

    normals: Array
    levels: Array
    is_equation: Array

    @staticmethod
    def of(point: Iterate) -> "Polytope":
        at_zero = point.at(np.zeros(len(point.x)))
        return Polytope(point.normals, -at_zero.values, point.conditions.is_equation)

    def with_artificials(self, x: Array) -> tuple["Polytope", Array]:
        """Each violated constraint gets a variable z ≥ 0 that makes up for it, and (x, z)."""
        excess = self.normals @ x - self.levels
        short = np.flatnonzero(np.where(self.is_equation, excess != 0, excess > 0))
        count = len(short)
        # A row of an extreme scale measures its violation as a distance instead.
        units = np.where(np.abs(np.log10(self.lengths)) > 3, self.lengths, 1.0)[short]
        units = np.where(units > 1e-300, units, 1.0)
        relief = -np.eye(len(excess))[:, short] * np.sign(excess[short]) * units
        normals = np.block([[self.normals, relief], [np.zeros((count, len(x))), -np.eye(count)]])
        lifted = Polytope(
            normals,
            np.concatenate([self.levels, np.zeros(count)]),
            np.concatenate([self.is_equation, np.zeros(count, dtype=bool)]),
        )
        return lifted, np.concatenate([x, np.abs(excess[short]) / units])

    @property
    def lengths(self) -> Array:
        return np.maximum(np.linalg.norm(self.normals, axis=1), 1e-300)

    def active_at(self, v: Array) -> Array:
        """As many of the active constraints as are independent, equations first."""
        touching = self.levels - self.normals @ v <= 1e-13 * self.lengths * np.abs(v).max()
        order = np.flatnonzero(self.is_equation), np.flatnonzero(touching & ~self.is_equation)
        working = np.zeros(len(self.levels), dtype=bool)
        working[independent(self.normals / self.lengths[:, None], np.concatenate(order))] = True
        return working

    def face(self, working: Array) -> tuple[Array, Array]:
        """Y and Z. A held bound gives exact zeros in Z."""
        held = self.normals[working]
        y, z = bases(held)
        z[held[np.count_nonzero(held, axis=1) == 1].any(axis=0)] = 0.0
        return y, z

    def ratio_test(self, v: Array, direction: Array, working: Array) -> tuple[float, int | None]:
        """The longest feasible step ᾱ, and the constraint that sets it."""
        rates = self.normals @ direction
        ahead = ~working & (rates > 1e-12 * self.lengths * np.linalg.norm(direction))
        if not ahead.any():
            return np.inf, None
        room = np.maximum(self.levels - self.normals @ v, 0.0)
        ratios = np.where(ahead, room / np.where(ahead, rates, 1.0), np.inf)
        return float(ratios.min()), int(np.argmin(ratios))

    def multipliers(self, working: Array, y: Array, gradient: Array) -> Array:
        """λ = −Y'∇f, with rounding noise put to 0 so that its sign decides nothing."""
        found = np.zeros(len(working))
        noise = 1e-12 * np.abs(gradient) @ np.abs(y) + 1e-15 * np.abs(gradient).max() * np.abs(
            y
        ).sum(0)
        found[working] = np.where(np.abs(gradient @ y) > noise, -gradient @ y, 0.0)
        return found
