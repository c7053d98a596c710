"""Sample a field on a grid, and trace its level curves."""

from collections.abc import Sequence

import numpy as np

from optstudio.display.marks import Field
from optstudio.display.viewport import Box
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

_LEVEL_COUNT = 16
_OPERATIONS_A_CHUNK = 1_000_000


@frozen(eq=False)
class Grid:
    """values[row, column] belongs to (xs[column], ys[row]); NaN where undefined."""

    xs: Array
    ys: Array
    values: Array


def sample(field: Field, box: Box, columns: int, rows: int, cost: float) -> Grid:
    xs, ys = np.linspace(box[0], box[1], columns), np.linspace(box[2], box[3], rows)
    values = np.empty((rows, columns))
    # Small arrays waste NumPy's time, so a chunk is never less than about a thousand points.
    chunk = max(1000 // columns + 1, int(_OPERATIONS_A_CHUNK / (cost * columns)))
    with np.errstate(all="ignore"):
        for first in range(0, rows, chunk):
            checkpoint()
            values[first : first + chunk] = field(xs[None, :], ys[first : first + chunk, None])
    values[~(np.abs(values) < 1e300)] = np.nan
    return Grid(xs, ys, values)


def choose_levels(values: Array, high_is_good: bool) -> Array:
    """Levels that enclose quadratically growing areas: evenly spaced rings around an optimum."""
    defined = values[np.isfinite(values)]
    if not len(defined) or defined.min() == defined.max():
        return np.empty(0)
    shares = ((np.arange(_LEVEL_COUNT) + 0.6) / _LEVEL_COUNT) ** 2
    thinned = defined[:: max(1, len(defined) // 10_000) | 1]
    return np.unique(np.quantile(thinned, 1 - shares if high_is_good else shares))


def level_curves(grid: Grid, levels: Sequence[float] | Array) -> list[Array]:
    from contourpy import contour_generator

    if not len(levels) or np.isnan(grid.values).all():
        return []
    tracer = contour_generator(grid.xs, grid.ys, grid.values, line_type="Separate")
    return [np.asarray(curve) for level in levels for curve in tracer.lines(float(level))]
