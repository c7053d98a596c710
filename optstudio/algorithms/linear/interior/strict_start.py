"""A strictly feasible primal-dual point, from two LPs that make the least margin largest."""

from typing import Any

import numpy as np

from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.predictor_corrector import solve_quietly
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

_THINNEST = 1e-9


class NoInterior(Exception):
    """`is_primal` says which of the two feasible sets has no strictly feasible point."""

    def __init__(self, is_primal: bool) -> None:
        self.is_primal = is_primal


def strictly_feasible(form: InteriorForm, guess: Array | None = None) -> Iterate:
    """Keeps the user's point `guess` if it is strictly feasible. Raises NoInterior."""
    matrix = form.matrix if form.is_dense else form.matrix.toarray()
    bounds = np.zeros((len(form.at), len(form.cost)))
    bounds[np.arange(len(form.at)), form.at] = form.sign
    x = None if guess is None else _lifted(form, guess)
    if x is None:
        enough = max(1.0, _typical(np.append(form.rhs, form.side)))
        x = _widest(matrix, form.rhs, bounds, form.sign * form.side, enough)
    if x is None:
        raise NoInterior(is_primal=True)
    # Here the margin is the least product s·z, so that the prices suit the point.
    rows, s = len(form.rhs), form.distances(x)
    products = s[:, None] * np.eye(len(s), rows + len(s), rows)
    enough = _typical(s) * (np.abs(form.cost).max(initial=0.0) or 1.0)
    prices = _widest(np.hstack([matrix.T, bounds.T]), form.cost, products, 0 * s, enough)
    if prices is None:
        raise NoInterior(is_primal=False)
    return Iterate(x, prices[:rows], s, prices[rows:])


def _typical(values: Array) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0


def _lifted(form: InteriorForm, guess: Array) -> Array | None:
    scaled = guess / form.scaling.columns
    x = np.concatenate([scaled[form.kept], (form.scaling.data.matrix @ scaled)[form.inequalities]])
    meets_rows = np.allclose(form.matrix @ x, form.rhs, rtol=1e-12, atol=1e-12)
    return x if meets_rows and (form.distances(x) > _THINNEST).all() else None


def _widest(
    equations: Array, rhs: Array, inequalities: Array, sides: Array, cap: float
) -> Array | None:
    """v with equations·v = rhs and inequalities·v ≥ sides + τ, for the largest τ up to a cap."""
    width = equations.shape[1]
    margin = np.repeat([0.0, -1.0], [len(rhs), len(sides)])
    matrix: Any = np.column_stack([np.vstack([equations, inequalities]), margin])
    free = np.full(width, np.inf)
    found = solve_quietly(
        LinearData(
            np.append(np.zeros(width), -1.0),
            0.0,
            matrix,
            np.concatenate([rhs, sides]),
            np.concatenate([rhs, np.full(len(sides), np.inf)]),
            np.append(-free, -np.inf),
            np.append(free, cap),
        )
    ).x
    if found is None:
        return None
    v = found[:-1]
    missed = np.abs(equations @ v - rhs) / (1 + np.abs(equations) @ np.abs(v))
    clear = inequalities @ v - sides > _THINNEST * (1 + 1e-3 * np.abs(sides))
    return v if clear.all() and (missed < _THINNEST).all() else None
