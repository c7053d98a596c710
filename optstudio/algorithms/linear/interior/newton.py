"""Newton's method on the equations of the central path, and the jump from it to the boundary."""

import numpy as np

from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.normal_equations import NormalEquations
from optstudio.model.numbers import Array


class Newton:
    """The linearised equations at one point. One factorisation serves several directions."""

    def __init__(self, form: InteriorForm) -> None:
        self.form = form
        self.equations = NormalEquations(form)

    def linearise(self, point: Iterate) -> None:
        self._point = point
        self._residuals = self.form.residuals(point)
        self.equations.factor(self.form.by_variable(point.z / point.s))

    def direction(self, products: Array | float, refine: bool = True) -> Iterate:
        """Towards the feasible point at which s·z has these values."""
        form, s, z = self.form, self._point.s, self._point.z
        of_rows, of_bounds, of_duals = self._residuals
        change = products - s * z
        g = of_duals - form.by_variable(form.sign * (change - z * of_bounds) / s)
        dx, dy = self.equations.solve(g, of_rows, refine)
        ds = form.sign * dx[form.at] + of_bounds
        return Iterate(dx, dy, ds, (change - z * ds) / s)

    def on_optimal_face(self, point: Iterate) -> tuple[Array, Array]:
        """x and y with exact complementarity, if the last step shows which bounds will bind.

        A bound binds if its slack shrank faster than its price. Its variable goes onto it, and
        the others make up for that. Their reduced costs then go to 0 in the same way.
        """
        form, before = self.form, self._point
        binds = point.s / before.s < point.z / before.z
        x, y, is_inside = point.x.copy(), point.y, np.ones(len(point.x), dtype=bool)
        x[form.at[binds]], is_inside[form.at[binds]] = form.side[binds], False
        for _ in range(3):
            x += is_inside * self.equations.solve(0 * x, form.rhs - form.matrix @ x, False)[0]
            reduced = is_inside * (form.cost - form.transposed @ y)
            y = y + self.equations.solve(reduced, 0 * y, False)[1]
        y[form.inequalities[is_inside[len(form.kept) :]]] = 0.0
        y[np.abs(y) < 1e-16 * np.abs(y).max(initial=0.0)] = 0.0
        return np.clip(x, form.lower, form.upper), y


def longest_step(values: Array, change: Array) -> float:
    """The largest t that keeps values + t·change ≥ 0."""
    fastest = float(np.max(-change / values, initial=0.0))
    return 1 / fastest if fastest > 0 else np.inf
