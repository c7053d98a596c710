"""Evidence for a problem without an optimum, each piece the solution of an auxiliary LP."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from optstudio.algorithms.engines.highs_model import load, optimal_claim, status_of
from optstudio.model.claim import Claim
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array


def without_optimum(data: LinearData, quadratic: Any, run: Callable[[Any], None]) -> Claim:
    """A Farkas vector, or a feasible point with an improving ray. `run` solves a Highs object."""
    if (data.lower > data.upper).any():
        return Claim("infeasible", duals=np.zeros(len(data.row_lower)))

    def solved(auxiliary: LinearData) -> Claim | None:
        highs = load(auxiliary)
        run(highs)
        return optimal_claim(highs) if status_of(highs) == "kOptimal" else None

    feasible = solved(replace(data, cost=np.zeros_like(data.cost)))
    if feasible is not None:
        ray = solved(_recession_problem(data, quadratic))
        return Claim("unbounded", feasible.x, ray=ray.x if ray else None)
    elastic = solved(_elastic_problem(data))
    return Claim("infeasible", duals=elastic.duals if elastic else None)


def _elastic_problem(data: LinearData) -> LinearData:
    """Minimise the total violation of the rows. Its duals are a Farkas vector."""
    from scipy.sparse import eye_array, hstack

    extra = 2 * len(data.row_lower)
    identity = eye_array(len(data.row_lower))
    return replace(
        data,
        cost=np.concatenate([np.zeros_like(data.cost), np.ones(extra)]),
        matrix=hstack([data.matrix, identity, -identity]),
        lower=np.concatenate([data.lower, np.zeros(extra)]),
        upper=np.concatenate([data.upper, np.full(extra, np.inf)]),
    )


def _recession_problem(data: LinearData, quadratic: Any) -> LinearData:
    """The steepest direction in the unit box that no constraint and no curvature ever stops."""
    from scipy.sparse import vstack

    def cone(sides: Array, free: float) -> Array:
        return np.where(np.isfinite(sides), 0.0, free)

    flat = np.zeros(0 if quadratic is None else len(data.cost))
    return LinearData(
        data.cost / (np.abs(data.cost).max() or 1.0),
        0.0,
        data.matrix if quadratic is None else vstack([data.matrix, quadratic]),
        np.concatenate([cone(data.row_lower, -np.inf), flat]),
        np.concatenate([cone(data.row_upper, np.inf), flat]),
        cone(data.lower, -1.0),
        cone(data.upper, 1.0),
    )
