"""Where a curved region lies, so that the view can be fitted to it."""

import numpy as np

from optstudio.display.viewport import XY
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_CELLS = 48
_MOST_COST = 400


def curved_extent(program: Program, trail: Array) -> list[XY]:
    """Two opposite corners of a box around the feasible set, if that is bounded and nearby.

    For two variables. `trail` holds the points that the view shows anyway.
    """
    if program.has_linear_rows or program.rows_tape.cost > _MOST_COST or not len(trail):
        return []
    centre = trail[-1]
    size = max(float(np.ptp(trail, axis=0).max()), float(np.abs(centre).max())) or 1.0
    for reach in (3 * size, 12 * size):
        xs, ys = (np.linspace(middle - reach, middle + reach, _CELLS + 1) for middle in centre)
        across, up = np.nonzero(_feasible_cells(program, xs[:, None], ys[None, :]))
        if len(across) and min(across.min(), up.min()) > 0 and max(*across, *up) < _CELLS - 1:
            return [(xs[across.min()], ys[up.min()]), (xs[across.max() + 1], ys[up.max() + 1])]
    return []


def _feasible_cells(program: Program, xs: Array, ys: Array) -> Array:
    """The cells in which every constraint's range overlaps the values at the corners."""
    lower = np.concatenate([program.row_lower, program.lower])
    upper = np.concatenate([program.row_upper, program.upper])
    grid = np.stack(np.broadcast_arrays(*program.rows_tape([xs, ys]), xs, ys))
    corners = np.stack([grid[:, 1:, 1:], grid[:, 1:, :-1], grid[:, :-1, 1:], grid[:, :-1, :-1]])
    reaches_up = (corners >= lower[:, None, None]).any(axis=0)
    reaches_down = (corners <= upper[:, None, None]).any(axis=0)
    return np.asarray((reaches_up & reaches_down).all(axis=0))
