"""What holds at one point, worked out with the check's own tests."""

from functools import cached_property

import numpy as np

from optstudio.checks.kkt.cones import unit_rows
from optstudio.checks.kkt.first_order import Balance, balance_at, is_irregular
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.checks.kkt.second_order import Curvature, curvature_at
from optstudio.model.curvature import is_convex
from optstudio.model.numbers import Array, show_list


class Findings:
    """For a point where the functions and their gradients are defined."""

    def __init__(self, near: Neighbourhood) -> None:
        self.near, self.program = near, near.program
        self.equations = near.conditions.is_equation

    @cached_property
    def balance(self) -> Balance:
        return balance_at(self.near)

    @cached_property
    def is_irregular(self) -> bool:
        return self.near.is_feasible and is_irregular(self.near, self.balance)

    @cached_property
    def is_kkt(self) -> bool:
        return self.near.is_feasible and not self.balance.fault and not self.is_irregular

    @cached_property
    def active(self) -> Array:
        if self.near.is_feasible:
            return self.near.active(1e-6) if self.is_irregular else self.balance.active
        return self.near.active(1e-9) & (self.near.violations <= 1e-8)

    @cached_property
    def multipliers(self) -> Array:
        """Away from a KKT point they are the best fit of any sign, as one would get on paper."""
        if self.is_kkt:
            return self.balance.multipliers
        rows, lengths = unit_rows(self.near.normals[self.active])
        found = np.zeros(len(self.active))
        found[self.active] = np.linalg.lstsq(rows.T, -self.near.gradient, rcond=1e-8)[0] / lengths
        return found

    @cached_property
    def residual(self) -> float:
        return float(np.linalg.norm(self.near.gradient + self.multipliers @ self.near.normals))

    @property
    def is_balanced(self) -> bool:
        return self.is_kkt or 0 <= self.residual <= 1e-9 * float(np.linalg.norm(self.near.gradient))

    @cached_property
    def dependence(self) -> Array | None:
        weights = self.near.dependence(self.active, 1e-8)
        return None if weights is None else weights / np.abs(weights).max()

    @cached_property
    def curvature(self) -> Curvature:
        return curvature_at(self.near, self.balance)

    @property
    def goal(self) -> str:
        return "maximum" if self.program.maximize else "minimum"

    @property
    def kind(self) -> str:
        """Of a KKT point, in the problem's own sense."""
        if is_convex(self.program):
            return f"global {self.goal}"
        opposite = "minimum" if self.program.maximize else "maximum"
        names = {"minimum": f"local {self.goal}", "maximum": f"local {opposite}"}
        return names.get(self.curvature.kind, self.curvature.kind)

    def listed(self, chosen: Array) -> str:
        return show_list(self.near.conditions.labels[i] for i in np.flatnonzero(chosen))
