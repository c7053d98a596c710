"""Linear and quadratic programs as arrays, always as minimisations."""

from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import ZERO, Array, Number, exact_array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program


@frozen(eq=False)
class LinearData:
    """min cost·x + offset with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper.

    The arrays are shared: copy before you change one.
    """

    cost: Array
    offset: Number
    matrix: Any  # SciPy CSR, or a dense array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array


def _entries(program: Program) -> list[tuple[int, int, Number]]:
    index = program.index
    return [
        (i, index[names[0]], value)
        for i, terms in enumerate(program.row_terms)
        for names, value in (terms or {}).items()
        if names
    ]


def _vectors(program: Program) -> list[list[Any]]:
    terms = program.objective_terms or {}
    # A product such as (x + 1)(y + 1) - x y can leave a constant in a linear row.
    shifts = [(row_terms or {}).get((), 0) for row_terms in program.row_terms]
    rows = list(zip(program.rows, shifts, strict=True))
    return [
        [program.sign * terms.get((name,), 0) for name in program.variables],
        [program.sign * terms.get((), 0)],
        [row.lower - shift if shift else row.lower for row, shift in rows],
        [row.upper - shift if shift else row.upper for row, shift in rows],
        *program.box,
    ]


def _float_data(program: Program, matrix: Any) -> LinearData:
    cost, offset, *sides = (np.array(values, dtype=float) for values in _vectors(program))
    return LinearData(cost, float(offset[0]), matrix, *sides)


@per_problem
def sparse_data(program: Program) -> LinearData:
    """Floats and a CSR matrix. Of a QP this is the linear part; a nonlinear row is empty."""
    from scipy.sparse import csr_array

    entries = np.array(_entries(program), dtype=float).reshape(-1, 3)
    places = (entries[:, 0].astype(np.int32), entries[:, 1].astype(np.int32))
    shape = (len(program.rows), len(program.variables))
    return _float_data(program, csr_array((entries[:, 2], places), shape=shape))


@per_problem
def dense_data(program: Program) -> LinearData:
    """Floats and a dense matrix, which spares a small problem the import of SciPy."""
    matrix = np.zeros((len(program.rows), len(program.variables)))
    for i, j, value in _entries(program):
        matrix[i, j] = value
    return _float_data(program, matrix)


@per_problem
def exact_data(program: Program) -> LinearData:
    """Fractions and a dense matrix, for small problems."""
    matrix = np.full((len(program.rows), len(program.variables)), ZERO, dtype=object)
    entries = _entries(program)
    for (i, j, _), value in zip(entries, exact_array(e[2] for e in entries), strict=True):
        matrix[i, j] = value
    cost, offset, *sides = (exact_array(values) for values in _vectors(program))
    return LinearData(cost, offset[0], matrix, *sides)


@per_problem
def quadratic_matrix(program: Program) -> Any:
    """The symmetric CSC matrix Q of a minimand cost·x + x'Qx/2."""
    from scipy.sparse import csc_array

    entries = [
        (program.index[names[0]], program.index[names[1]], program.sign * float(value))
        for names, value in (program.objective_terms or {}).items()
        if len(names) == 2
    ]
    table = np.array(entries, dtype=float).reshape(-1, 3)
    places = (table[:, 0].astype(np.int32), table[:, 1].astype(np.int32))
    half = csc_array((table[:, 2], places), shape=(len(program.variables),) * 2)
    return (half + half.T).tocsc()
