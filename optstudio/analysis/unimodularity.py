"""Whether the constraints' matrix is totally unimodular, and what follows."""

import math
from collections.abc import Sequence

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.unimodular_matrices import MOST_FOR_FULL_TEST, total_unimodularity
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Role
from optstudio.model.matrices import sparse_data
from optstudio.model.numbers import Array, show, show_list
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_MOST_ENTRIES = 10_000_000
_MOST_SHOWN = 2500


def _applies(problem: Problem) -> bool:
    return isinstance(problem, Program) and problem.is_linear and bool(problem.rows)


@analysis(
    "unimodularity",
    "Total unimodularity",
    help="Whether every square submatrix has the determinant 0, 1 or -1. Then whole right-hand "
    "sides give whole vertices.",
    applies=_applies,
    order=70,
)
def unimodularity(program: Program, inquiry: Inquiry) -> Detail:
    if len(program.rows) * len(program.variables) > _MOST_ENTRIES:
        return Detail(f"The test is meant for matrices of at most {_MOST_ENTRIES:,} entries.")
    data = sparse_data(program)
    sides = np.concatenate([data.row_lower, data.row_upper, data.lower, data.upper])
    names = [row.name for row in program.rows]
    is_whole = bool((sides == np.round(sides)).all())
    return unimodularity_detail(data.matrix.toarray(), names, program.variables, is_whole)


def unimodularity_detail(
    matrix: Array, rows: Sequence[str], columns: Sequence[str], has_whole_sides: bool
) -> Detail:
    """For any dense matrix with named rows and columns."""
    found = total_unimodularity(matrix)
    marked: dict[tuple[int, int], Role] = {(i, j): "bad" for i in found.rows for j in found.columns}
    whole = Table("Matrix", columns, matrix, rows, marked, row_keys=rows)  # type: ignore[arg-type]
    tables = [whole] if matrix.size <= _MOST_SHOWN else []
    if found.holds is None:
        return Detail(
            "Undecided. The matrix has none of the patterns that prove total unimodularity, and a "
            "search found no submatrix that refutes it. The full test takes at most "
            f"{MOST_FOR_FULL_TEST} rows or columns.",
            tables=tables,
        )
    if found.holds:
        consequence = (
            "The right-hand sides and bounds are whole too, so every vertex is an integer point: "
            "the simplex method alone solves the integer problem."
            if has_whole_sides
            else "But some right-hand side or bound is not whole, so a vertex need not be."
        )
        text = f"The matrix is totally unimodular: {found.reason}. {consequence}"
        return Detail(text, tables=tables)
    part = matrix[np.ix_(found.rows, found.columns)]
    down, across = [rows[i] for i in found.rows], [columns[j] for j in found.columns]
    if len(part) == 1:
        cause = f"{across[0]} has the coefficient {show(part[0, 0])} in {down[0]}"
    else:
        determinant = math.floor(np.linalg.det(part.astype(float)) + 0.5)
        cause = f"the rows {show_list(down)} and the columns {show_list(across)} form a "
        cause += f"submatrix with the determinant {determinant}"
        tables.insert(0, Table("Submatrix", across, part.tolist(), down, row_keys=down))
    return Detail(
        f"The matrix is not totally unimodular: {cause}. So whole right-hand sides need not give "
        "whole vertices, though these particular ones may.",
        tables=tables,
    )
