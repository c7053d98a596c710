"""Polyhedral cones: the nearest point in one, and the least curvature over one."""

from itertools import combinations

import numpy as np

from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

RANK_TOLERANCE = 1e-10
_MOST_FACETS = 10


def unit_rows(matrix: Array) -> tuple[Array, Array]:
    """The rows at length 1, and what they were divided by."""
    lengths = np.hypot.reduce(matrix, axis=1, initial=0.0)
    lengths = np.where(lengths > 0, lengths, 1.0)
    return matrix / lengths[:, None], lengths


def cone_weights(generators: Array, target: Array, signed: Array) -> Array:
    """The weights that bring a sum of the rows closest to the target (Lawson and Hanson).

    A weight is ≥ 0 unless its row is `signed`.
    """
    rows, lengths = unit_rows(generators)
    weights = _fit(rows, target, np.ones(len(rows), dtype=bool))
    if (weights[~signed] >= 0).all():
        return weights / lengths
    used = signed.copy()
    weights = _fit(rows, target, used)
    for _ in range(3 * len(rows)):
        checkpoint()
        pull = rows @ (target - weights @ rows)
        noise = 1e-14 * np.abs(rows) @ (np.abs(target) + np.abs(weights) @ np.abs(rows))
        pull[used | (pull <= noise)] = 0.0
        if not pull.any():
            break
        used[np.argmax(pull)] = True
        while (wrong := ((wanted := _fit(rows, target, used)) < 0) & ~signed).any():
            shares = weights[wrong] / (weights - wanted)[wrong]
            weights = weights + shares.min() * (wanted - weights)
            used[np.flatnonzero(wrong)[np.argmin(shares)]] = False
        weights = wanted
    return weights / lengths


def _fit(rows: Array, target: Array, used: Array) -> Array:
    weights = np.zeros(len(rows))
    if used.any():
        inverse = np.linalg.pinv(rows[used], RANK_TOLERANCE)
        # The second pass mends the small components, which the large ones swamp in the first.
        for _ in range(2):
            weights[used] += (target - weights @ rows) @ inverse
    return weights


def null_space(matrix: Array) -> Array:
    """Orthonormal columns. A row with a single entry gives exact zeros for its variable."""
    single = np.count_nonzero(matrix, axis=1) == 1
    free = ~matrix[single].any(axis=0)
    rest = unit_rows(matrix[~single])[0][:, free]
    inner = np.eye(rest.shape[1])
    if rest.size:
        _, values, turn = np.linalg.svd(rest)
        inner = turn[np.count_nonzero(values > RANK_TOLERANCE) :].T
    basis = np.zeros((matrix.shape[1], inner.shape[1]))
    basis[free] = inner
    return basis


def least_curvature(hessian: Array, equal: Array, at_most: Array) -> tuple[float, Array | None]:
    """The least d'Hd over unit vectors with equal·d = 0 and at_most·d ≤ 0, and such a d.

    It is ∞ if the cone is {0}. Where the cone has too many faces to search, the value is only a
    lower bound, and there is no d.
    """
    at_most = unit_rows(at_most)[0]
    best: tuple[float, Array | None] = (np.inf, None)
    # The least value is the lowest eigenvalue on the span of the face that holds it.
    for count in range(len(at_most) + 1):
        for held in combinations(range(len(at_most)), count):
            checkpoint()
            basis = null_space(np.concatenate([equal, at_most[list(held)]]))
            if not basis.shape[1]:
                continue
            values, vectors = np.linalg.eigh(basis.T @ hessian @ basis)
            lowest = basis @ vectors[:, 0]
            inside = [d for d in (lowest, -lowest) if (at_most @ d <= 1e-9).all()]
            if inside and values[0] < best[0]:
                best = (float(values[0]), inside[0])
            if not count and (inside or len(at_most) > _MOST_FACETS):
                return best if inside else (float(values[0]), None)
        if not count and not basis.shape[1]:
            break
    return best
