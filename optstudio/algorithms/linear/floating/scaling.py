"""Scale an LP by powers of two, which adds no rounding, so that its entries are near 1."""

from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array, show

_PASSES = 6
_LARGEST_SIDE = 2.0**14


@frozen(eq=False)
class Scaling:
    """x = columns · scaled x; a scaled row is rows · row; the scaled minimand is value / unit."""

    original: LinearData
    data: LinearData  # scaled, with a CSR matrix and no offset
    rows: Array
    columns: Array
    unit: float

    def point(self, x: Array) -> Array:
        return x * self.columns

    def duals(self, y: Array) -> Array:
        return y * self.rows * self.unit

    def value(self, scaled: float) -> float:
        return float(scaled * self.unit + self.original.offset)

    def describe(self) -> str:
        before, after = _spread(self.original.matrix), _spread(self.data.matrix)
        if before < 100 or after >= before:
            return "Rows and columns are scaled by powers of 2."
        return (
            "Scaling rows and columns by powers of 2 brings the ratio of the largest entry to the "
            f"smallest from {show(before, 2)} down to {show(after, 2)}."
        )


def scale(data: LinearData) -> Scaling:
    """Geometric means of rows and columns go to 1, and then the largest entry of each row."""
    from scipy.sparse import csr_array

    matrix = csr_array(data.matrix, copy=True)
    matrix.eliminate_zeros()
    height, width = matrix.shape
    i, j = np.repeat(np.arange(height), np.diff(matrix.indptr)), matrix.indices
    logs = np.log2(np.abs(matrix.data))
    in_row, in_column = (
        np.maximum(np.bincount(k, minlength=n), 1) for k, n in ((i, height), (j, width))
    )
    column_logs = np.zeros(width)
    for _ in range(_PASSES):
        row_logs = -np.bincount(i, logs + column_logs[j], height) / in_row
        column_logs = -np.bincount(j, logs + row_logs[i], width) / in_column
    largest = np.full(height, -np.inf)
    np.maximum.at(largest, i, logs + column_logs[j].round())
    rows = np.exp2(-np.where(np.isfinite(largest), largest, 0).round())
    columns = np.exp2(column_logs.round())
    matrix.data = matrix.data * rows[i] * columns[j]

    # Tolerances are absolute, so typical right-hand sides are brought into a moderate range.
    sides = [
        data.row_lower * rows,
        data.row_upper * rows,
        data.lower / columns,
        data.upper / columns,
    ]
    typical = _typical(np.concatenate(sides))
    size = typical / min(max(typical, 1.0), _LARGEST_SIDE)
    cost = data.cost * columns * size
    unit = _typical(cost)
    scaled = LinearData(cost / unit, 0.0, matrix, *(side / size for side in sides))
    return Scaling(data, scaled, rows / size, columns * size, unit)


def _typical(values: Array) -> float:
    """The power of two nearest the lower median of the finite values other than 0."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    return float(np.exp2(np.log2(sizes[(len(sizes) - 1) // 2]).round())) if len(sizes) else 1.0


def _spread(matrix: Any) -> float:
    sizes = np.abs(matrix.data[matrix.data != 0])
    return float(sizes.max() / sizes.min()) if len(sizes) else 1.0
