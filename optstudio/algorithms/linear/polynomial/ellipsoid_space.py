"""A linear program as inequalities alone, in coordinates u that keep its equations."""

import numpy as np

from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.frozen import frozen
from optstudio.model.matrices import dense_data
from optstudio.model.numbers import Array
from optstudio.model.program import Program


@frozen(eq=False)
class Space:
    """x = origin + axes u. Minimise cost·u with normals u ≤ offsets; each normal has length 1."""

    program: Program
    origin: Array
    axes: Array
    cost: Array
    normals: Array
    offsets: Array
    names: list[str]

    def point(self, u: Array) -> Array:
        return self.origin + self.axes @ u

    @property
    def reach(self) -> float:
        """How far the constraints are from the origin, on the whole."""
        distances = np.abs(self.offsets)
        distances = distances[distances > 1e-12 * distances.max(initial=0.0)]
        return float(min(distances.max(), 100 * np.median(distances))) if len(distances) else 1.0


def inequality_space(program: Program) -> Space:
    data = dense_data(program)
    size = len(program.variables)
    labels = [
        *(row.name for row in program.rows),
        *(f"the bound of {x}" for x in program.variables),
    ]
    matrix = np.vstack([data.matrix, np.eye(size)])
    lengths = np.linalg.norm(matrix, axis=1)
    lengths[lengths == 0] = 1.0
    matrix = matrix / lengths[:, None]
    lower = np.concatenate([data.row_lower, data.lower]) / lengths
    upper = np.concatenate([data.row_upper, data.upper]) / lengths
    fixed = lower == upper
    origin, axes = np.zeros(size), np.eye(size)
    if fixed.any():
        origin = np.linalg.lstsq(matrix[fixed], upper[fixed], rcond=None)[0]
        axes = np.linalg.svd(matrix[fixed])[2][np.linalg.matrix_rank(matrix[fixed]) :].T
    sides = np.vstack([matrix, -matrix])
    normals, offsets = sides @ axes, np.concatenate([upper, -lower]) - sides @ origin
    lengths = np.linalg.norm(normals, axis=1)
    # A side that the equations hold constant cuts nothing off. The rounding still tests it.
    kept = np.flatnonzero(np.isfinite(offsets) & (lengths > 1e-12))
    cost = data.cost @ axes
    return Space(
        program,
        origin,
        axes,
        cost * (np.linalg.norm(cost) > 1e-13 * np.linalg.norm(data.cost)),
        normals[kept] / lengths[kept, None],
        offsets[kept] / lengths[kept],
        [labels[i % len(labels)] for i in kept],
    )


def standard_point(form: StandardForm, x: Array) -> tuple[Array, Array]:
    """The standard form's variables at x, and each as a distance from its constraint."""
    z, lengths = np.zeros(len(form.columns)), np.ones(len(form.columns))
    own = sum(column.variable is not None for column in form.columns)
    for j, column in enumerate(form.columns):
        if column.variable is not None:
            z[j] = max(column.sign * (x[column.variable] - float(form.shift[column.variable])), 0)
        elif column.row is not None:
            row = form.rows[column.row]
            entries = np.array(row.coefficients[:own], dtype=float)
            z[j] = max((float(row.rhs) - entries @ z[:own]) / float(row.coefficients[j]), 0)
            lengths[j] = np.linalg.norm(entries) or 1.0
    return z, z / lengths
