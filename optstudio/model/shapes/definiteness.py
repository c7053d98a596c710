"""Whether a quadratic form is positive semidefinite.

Blocks of up to `EXACT_SIZE` variables with rational entries are decided exactly. Any other is
scaled to a unit diagonal, where an eigenvalue above -`ROUNDING` counts as zero.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO, Number
from optstudio.model.polynomial import Polynomial

EXACT_SIZE = 40
ROUNDING = 1e-13
_DENSE_SIZE = 300
_Entries: TypeAlias = list[tuple[str, str, Number]]


def is_semidefinite(terms: Polynomial, sign: int = 1) -> bool:
    """Whether sign times the terms of degree two is never negative."""
    diagonal: dict[str, Number] = {}
    crossed: _Entries = []
    for names, value in terms.items():
        if len(names) == 2 and names[0] != names[1]:
            crossed.append((names[0], names[1], value if sign > 0 else -value))
        elif len(names) == 2:
            diagonal[names[0]] = value if sign > 0 else -value
    if any(value < 0 for value in diagonal.values()):
        return False
    if not all(diagonal.get(a) and diagonal.get(b) for a, b, _ in crossed):
        return False
    return all(_block_is_semidefinite(diagonal, block) for block in _blocks(crossed))


def is_nonnegative(terms: Polynomial) -> bool:
    """Whether a quadratic is never negative, which makes it a sum of squares."""
    return is_semidefinite({(*names, "", "")[:2]: value for names, value in terms.items()})


def _blocks(crossed: _Entries) -> list[_Entries]:
    """The entries, grouped so that no two groups share a variable."""
    parent: dict[str, str] = {}

    def root(name: str) -> str:
        while (above := parent.setdefault(name, name)) != name:
            parent[name] = parent[above]
            name = above
        return name

    for a, b, _ in crossed:
        parent[root(a)] = root(b)
    blocks = defaultdict(list)
    for entry in crossed:
        blocks[root(entry[0])].append(entry)
    return list(blocks.values())


def _block_is_semidefinite(diagonal: dict[str, Number], block: _Entries) -> bool:
    checkpoint()
    index = {name: j for j, name in enumerate(dict.fromkeys(n for e in block for n in e[:2]))}
    size = len(index)
    rows, columns = (np.array([index[e[k]] for e in block]) for k in (0, 1))  # type: ignore[index]
    roots = np.sqrt([float(diagonal[name]) for name in index])
    with np.errstate(all="ignore"):
        scaled = np.array([float(e[2]) for e in block]) / 2 / roots[rows] / roots[columns]
    if not np.abs(scaled).max() < 2:
        return False
    if size > _DENSE_SIZE:
        return _has_positive_pivots(size, rows, columns, scaled)
    matrix = np.eye(size)
    matrix[rows, columns] = matrix[columns, rows] = scaled
    least = float(np.linalg.eigvalsh(matrix)[0])
    numbers = [*(diagonal[name] for name in index), *(e[2] for e in block)]
    if abs(least) > 1e-9 or size > EXACT_SIZE or not all(isinstance(v, Fraction) for v in numbers):
        return least >= -ROUNDING
    exact: list[list[Number]] = [[ZERO] * size for _ in range(size)]
    for name, j in index.items():
        exact[j][j] = 2 * diagonal[name]
    for a, b, value in block:
        exact[index[a]][index[b]] = exact[index[b]][index[a]] = value
    common = math.lcm(*(Fraction(value).denominator for value in numbers))
    return _eliminates([[int(value * common) for value in row] for row in exact])


def _eliminates(matrix: list[list[int]]) -> bool:
    """Bareiss's elimination: no pivot may be negative, and a zero one must have a zero row."""
    previous = 1
    while matrix:
        checkpoint()
        (pivot, *top), *rest = matrix
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        if pivot == 0:
            matrix = [row[1:] for row in rest]
            continue
        matrix = [
            [(pivot * a - row[0] * b) // previous for a, b in zip(row[1:], top, strict=True)]
            for row in rest
        ]
        previous = pivot
    return True


def _has_positive_pivots(
    size: int, rows: np.ndarray, columns: np.ndarray, scaled: np.ndarray
) -> bool:
    """Sparse LDLᵀ of the shifted matrix, as an LU that pivots on the diagonal only."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import splu

    half = csc_array((scaled, (rows, columns)), shape=(size, size))
    matrix = (half + half.T + (1 + ROUNDING) * eye_array(size)).tocsc()
    try:
        factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())
