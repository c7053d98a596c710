"""Decide whether every square submatrix has the determinant 0, 1 or −1."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

MOST_FOR_FULL_TEST = 13
_PIVOT_WORK = 60_000_000


@frozen
class Finding:
    """`holds` is None where no test decides. If False, rows and columns name a violator."""

    holds: bool | None
    reason: str = ""  # a clause
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()

    def transposed(self) -> "Finding":
        reason = self.reason.replace("row", "\0").replace("column", "row").replace("\0", "column")
        return Finding(self.holds, reason, self.columns, self.rows)


def total_unimodularity(matrix: Array) -> Finding:
    if len(strange := np.argwhere((matrix != 0) & (matrix != 1) & (matrix != -1))):
        return Finding(False, "", [int(strange[0, 0])], [int(strange[0, 1])])
    matrix = matrix.astype(np.int8)
    if (plain := _by_pattern(matrix)) is not None:
        return plain
    rows, columns = _core(matrix)
    core = matrix[np.ix_(rows, columns)]
    if not core.size:
        reason = "nothing is left once repeated lines and lines with one entry are struck out"
        return Finding(True, reason)
    found = _by_pattern(core) or _by_search(core)
    if found.holds and core.shape != matrix.shape:
        reason = "apart from repeated lines and lines with one entry, " + found.reason
        return Finding(True, reason)
    return replace(
        found,
        rows=sorted(rows[list(found.rows)].tolist()),
        columns=sorted(columns[list(found.columns)].tolist()),
    )


def _core(matrix: Array) -> tuple[Array, Array]:
    """A line with one entry, or one that repeats another up to its sign, decides nothing."""
    kept = [np.arange(size) for size in matrix.shape]
    while True:
        checkpoint()
        before = [len(lines) for lines in kept]
        for axis in (0, 1):
            lines = np.moveaxis(matrix[np.ix_(*kept)], axis, 0)
            firsts: dict[bytes, int] = {}
            for place in np.flatnonzero(np.count_nonzero(lines, axis=1) > 1):
                line = lines[place]
                firsts.setdefault(min(line.tobytes(), (-line).tobytes()), int(place))
            kept[axis] = kept[axis][list(firsts.values())]
        if before == [len(lines) for lines in kept]:
            return kept[0], kept[1]


def _by_pattern(matrix: Array) -> Finding | None:
    for turned, lines in ((False, matrix), (True, matrix.T)):
        found = None
        if (np.count_nonzero(lines, axis=0) <= 2).all():
            found = _by_two_groups(lines)
        elif _has_consecutive_ones(lines):
            found = Finding(True, "the entries of each column are equal and stand together")
        if found is not None:
            return found.transposed() if turned else found
    return None


def _has_consecutive_ones(matrix: Array) -> bool:
    changes = np.diff(matrix, axis=0, prepend=0, append=0)
    return bool((np.count_nonzero(changes, axis=0) <= 2).all())


def _by_two_groups(matrix: Array) -> Finding:
    """Colour the rows so that each column cancels. An odd cycle has the determinant ±2."""
    links: list[list[tuple[int, int, int]]] = [[] for _ in matrix]
    for column in np.flatnonzero(np.count_nonzero(matrix, axis=0) == 2).tolist():
        a, b = np.flatnonzero(matrix[:, column]).tolist()
        flip = -int(matrix[a, column] * matrix[b, column])
        links[a].append((b, column, flip))
        links[b].append((a, column, flip))
    signs: dict[int, int] = {}
    parents: dict[int, tuple[int, int]] = {}
    for root in range(len(matrix)):
        checkpoint()
        queue = [] if root in signs else [root]
        signs.setdefault(root, 1)
        for row in queue:
            for other, column, flip in links[row]:
                if other not in signs:
                    signs[other], parents[other] = signs[row] * flip, (row, column)
                    queue.append(other)
                elif signs[other] != signs[row] * flip:
                    return _cycle(parents, row, other, column)
    if all(sign > 0 for sign in signs.values()):
        return Finding(True, "each column has at most one 1 and one -1")
    return Finding(
        True,
        "each column has at most two entries, and the rows fall into two groups that equal "
        "entries straddle and opposite entries do not",
    )


def _cycle(parents: dict[int, tuple[int, int]], a: int, b: int, closing: int) -> Finding:
    ways = []
    for row in (a, b):
        ways.append({row})
        while row in parents:
            row = parents[row][0]
            ways[-1].add(row)
    apart = ways[0] ^ ways[1]
    rows = apart | {parents[row][0] for row in apart}
    return Finding(False, "", sorted(rows), sorted({closing, *(parents[row][1] for row in apart)}))


def _by_search(matrix: Array) -> Finding:
    if matrix.shape[0] > matrix.shape[1]:
        return _by_search(matrix.T).transposed()
    if len(matrix) <= MOST_FOR_FULL_TEST:
        return _by_signing(matrix)
    return _by_pivoting(matrix)


def _by_signing(matrix: Array) -> Finding:
    """Ghouila-Houri: each set of rows must have signs under which it sums to 0, 1 and −1."""
    count, half = len(matrix), len(matrix) // 2
    uppers, lowers = (np.array([*product((0, 1, -1), repeat=k)], int) for k in (half, count - half))
    bits = 1 << np.arange(count)
    sums, sets = (lowers @ matrix[half:]).astype(np.int8), np.abs(lowers) @ bits[half:]
    balanced = np.zeros(1 << count, dtype=bool)
    for signs in uppers:
        checkpoint()
        fits = (np.abs(sums + (signs @ matrix[:half]).astype(np.int8)) <= 1).all(axis=1)
        balanced[sets[fits] + np.abs(signs) @ bits[:half]] = True
    if balanced.all():
        reason = "every set of rows can be given signs so that it adds up to entries 0, 1 and -1"
        return Finding(True, f"{reason} (Ghouila-Houri's test)")
    # The fewest such rows, with no column to spare, are square and have the determinant ±2.
    rows = np.flatnonzero(min(np.flatnonzero(~balanced).tolist(), key=int.bit_count) & bits)
    spoils = np.abs(np.array([*product((1, -1), repeat=len(rows))]) @ matrix[rows]) > 1
    counts, columns = spoils.sum(axis=1), []
    for column, spoiled in enumerate(spoils.T):
        if (counts - spoiled).all():
            counts -= spoiled
        else:
            columns.append(column)
    return Finding(False, "", rows.tolist(), columns)


def _by_pivoting(matrix: Array) -> Finding:
    """Every entry of a pivoted matrix is a minor of the first, so a 2 gives a violator away."""
    height, width = matrix.shape
    table, random = matrix.copy(), np.random.default_rng(0)
    basic, nonbasic = np.arange(height), np.arange(height, height + width)
    for _ in range(min(5000, _PIVOT_WORK // matrix.size)):
        checkpoint()
        row = random.integers(height)
        column = random.choice(np.flatnonzero(table[row]))
        unit, entering = table[row] * table[row, column], table[:, column] * table[row, column]
        pivot = table[row, column]
        table -= np.outer(table[:, column], unit)
        table[row], table[:, column], table[row, column] = unit, -entering, pivot
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
        if len(large := np.argwhere(np.abs(table) > 1)):
            basic[large[0, 0]] = nonbasic[large[0, 1]]
            rows = np.setdiff1d(np.arange(height), basic)
            return _trimmed(matrix, rows, basic[basic >= height] - height)
    return Finding(None)


def _trimmed(matrix: Array, rows: Array, columns: Array) -> Finding:
    """Expanding along a line with one entry leaves the determinant's size alone."""
    kept_rows, kept_columns = _core(matrix[np.ix_(rows, columns)])
    if len(kept_rows) == len(kept_columns):
        rows, columns = rows[kept_rows], columns[kept_columns]
    return Finding(False, "", rows.tolist(), columns.tolist())
