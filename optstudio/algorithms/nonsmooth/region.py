"""The closed convex set X, and quadratic programs over it.

Curved or kinked constraints enter as tangent planes, which are added until the answer meets them.
"""

import numpy as np

from optstudio.algorithms.quadratic.solver import QPSolution, solve_qp
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.curvature import natural_box
from optstudio.model.matrices import dense_data
from optstudio.model.numbers import Array, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.model.subgradients import Subgradients

_FEASIBLE = 1e-12


@frozen(eq=False)
class Solution:
    y: Array
    height: float  # the value of t, if there is one
    weights: Array  # of the planes
    held: Array  # which planes are in the working set
    at_reach: bool  # whether the artificial box holds the answer back


class Region:
    def __init__(self, program: Program) -> None:
        data = dense_data(program)
        self._program = program
        self._linear = np.array([terms is not None for terms in program.row_terms], dtype=bool)
        self._matrix = data.matrix[self._linear]
        self._low, self._high = data.row_lower[self._linear], data.row_upper[self._linear]
        self.lower, self.upper = np.array(list(natural_box(program).values()), dtype=float).T
        self._curved = [
            (Subgradients(program, row.body), float(row.lower), float(row.upper))
            for row, terms in zip(program.rows, program.row_terms, strict=True)
            if terms is None
        ]
        self._count = len(self._matrix)
        self._sides = np.zeros(self._count + len(self.lower), dtype=int)  # the last working set

    def holds(self, z: Array) -> bool:
        values = self._matrix @ z
        inside = ((self._low <= values) & (values <= self._high)).all()
        return bool(inside and ((self.lower <= z) & (z <= self.upper)).all()) and not self._cut_off(
            z
        )

    def project(self, z: Array) -> Array | Claim:
        """The nearest point of X."""
        if not self._program.rows and (self.lower <= self.upper).all():
            return np.minimum(np.maximum(z, self.lower), self.upper)
        if self.holds(z):
            return z
        found = self.minimise(z, 1.0, np.zeros((0, len(z))), np.zeros(0), np.zeros(0, dtype=int))
        return found if isinstance(found, Claim) else found.y

    def minimise(
        self,
        centre: Array,
        gamma: float | None,
        slopes: Array,
        errors: Array,
        held: Array,
        reach: tuple[Array, Array] | None = None,
    ) -> Solution | Claim:
        """min t + ‖d‖²/2γ with slopes·d − errors ≤ t and centre + d in X, and within `reach`."""
        count, planes = len(centre), len(errors)
        lower, upper = self.lower, self.upper
        if reach is not None:
            lower, upper = np.maximum(lower, reach[0]), np.minimum(upper, reach[1])
        hessian = None if gamma is None else np.diag([*[1 / gamma] * count, 0.0])
        cost, freedom = np.append(np.zeros(count), 1.0), np.inf if planes else 0.0
        self._forget_idle_cuts()
        start = np.append(np.zeros(count), -errors.min() if planes else 0.0)
        for _ in range(200 + 100 * count):
            at_centre = self._matrix @ centre
            matrix = np.zeros((planes + len(at_centre), count + 1))
            matrix[:planes, :count], matrix[:planes, count] = slopes, -1.0
            matrix[planes:, :count] = self._matrix
            qp = (
                *(hessian, cost, matrix),
                np.concatenate([np.full(planes, -np.inf), self._low - at_centre]),
                np.concatenate([errors, self._high - at_centre]),
                *(np.append(lower - centre, -freedom), np.append(upper - centre, freedom)),
            )
            found = solve_qp(*qp, start=start, working=np.concatenate([held, self._sides, [0]]))
            if found.status != "optimal":
                found = solve_qp(*qp)
            y = np.clip(centre + found.x[:count], lower, upper)
            if found.status != "optimal":
                return self._failure(found, y, is_projection=not planes)
            held, self._sides, start = found.working[:planes], found.working[planes:-1], found.x
            if not self._cut_off(y):
                break
        pushed = found.bound_duals[:count]
        at_reach = ((pushed > 0) & (lower > self.lower)) | ((pushed < 0) & (upper < self.upper))
        return Solution(y, float(found.x[count]), -found.duals[:planes], held, at_reach.any())

    def _failure(self, found: QPSolution, y: Array, is_projection: bool) -> Claim:
        if found.status != "infeasible" or not is_projection:
            return Claim("failed", message=f"The subproblem near {show_point(y)} was not solved.")
        farkas = np.zeros(len(self._linear))
        farkas[self._linear] = found.duals[: self._count]
        return Claim("infeasible", y, farkas)

    def _cut_off(self, y: Array) -> bool:
        """Add a tangent plane for each constraint that y violates."""
        before = len(self._low)
        for oracle, low, high in self._curved:
            value, s = oracle(y)
            at = y
            if not (np.isfinite(value) and np.isfinite(s).all()):
                at, value, s = self._edge_of_domain(oracle, y, low, high)
            side = high if value > high else low
            slack = _FEASIBLE * (abs(side) + np.abs(s) @ (np.abs(at) + 1e-3))
            if (value > high or value < low) and abs(value - side) > slack and np.isfinite(s).all():
                level = side - value + s @ at
                self._matrix = np.vstack([self._matrix, s])
                self._low = np.append(self._low, -np.inf if value > high else level)
                self._high = np.append(self._high, level if value > high else np.inf)
                self._sides = np.insert(self._sides, len(self._low) - 1, 0)
        return len(self._low) > before

    def _edge_of_domain(
        self, oracle: Subgradients, y: Array, low: float, high: float
    ) -> tuple[Array, float, Array]:
        """A point towards y at which a constraint that is undefined there has a tangent."""
        inside, outside = start_point(self._program), y
        value, s = oracle(inside)
        for _ in range(40):
            middle = (inside + outside) / 2
            found = oracle(middle)
            if np.isfinite(found[0]) and np.isfinite(found[1]).all():
                inside, (value, s) = middle, found
                if not low <= value + s @ (y - inside) <= high and not low <= value <= high:
                    break
            else:
                outside = middle
        return inside, value, s

    def _forget_idle_cuts(self) -> None:
        rows = len(self._low)
        keep = self._sides[:rows] != 0
        keep[: self._count] = keep[max(rows - 20 - 4 * len(self.lower), 0) :] = True
        if not keep.all():
            self._matrix, self._low = self._matrix[keep], self._low[keep]
            self._high = self._high[keep]
            self._sides = np.concatenate([self._sides[:rows][keep], self._sides[rows:]])
