"""A better first basis than the slacks: the user's variables take over the equations."""

import numpy as np

from optstudio.algorithms.linear.revised.form import BoundedForm
from optstudio.model.numbers import Array

_PIVOT_SHARE = 0.7  # of the column's largest entry


def crash_basis(form: BoundedForm) -> Array:
    """It is triangular, since a column is taken only if it has no entry in a row taken before."""
    width, columns = form.width, form.transposed
    basic = np.arange(width, len(form.cost))
    is_open = (form.lower[width:] == form.upper[width:]).tolist()
    if not any(is_open):
        return basic
    lower, upper, starts = form.lower[:width], form.upper[:width], columns.indptr
    # Free variables belong in the basis most, and short, cheap columns leave most room.
    bounds = np.isfinite(lower).astype(int) + np.isfinite(upper)
    order = np.lexsort((form.cost[:width], np.diff(starts)[:width], bounds))
    rows, sizes, starts = columns.indices.tolist(), np.abs(columns.data).tolist(), starts.tolist()
    taken: set[int] = set()
    for j in order[(lower < upper)[order]].tolist():
        own_rows, own_sizes = rows[starts[j] : starts[j + 1]], sizes[starts[j] : starts[j + 1]]
        if not taken.isdisjoint(own_rows):
            continue
        choices = [(size, i) for size, i in zip(own_sizes, own_rows, strict=True) if is_open[i]]
        if choices and max(choices)[0] >= _PIVOT_SHARE * max(own_sizes):
            row = max(choices)[1]
            basic[row] = j
            taken.add(row)
    return basic
