"""Other starts for a small problem that has none of its own, and ended at a local optimum."""

import numpy as np

from optstudio.model.numbers import Array
from optstudio.model.program import Program
from optstudio.model.start import start_point
from optstudio.running.result import Result

_MOST_VARIABLES = 6
_SAMPLES = 600
_MOST_TRIES = 3


def promising_starts(result: Result) -> list[Array]:
    """Sampled points with a better value: the best feasible one, or else the nearest to it."""
    program, verdict = result.problem, result.verdict
    if not isinstance(program, Program) or program.start or program.fit is not None:
        return []
    if result.status not in ("local", "stationary") or len(program.variables) > _MOST_VARIABLES:
        return []
    assert verdict.x is not None and result.objective is not None
    points = _samples(program, np.asarray(verdict.x, dtype=float))
    with np.errstate(all="ignore"):
        values = program.sign * np.broadcast_to(program.objective_tape(points)[0], _SAMPLES)
        excess = np.zeros(_SAMPLES)
        for row, body in zip(program.rows, program.rows_tape(points), strict=True):
            excess += np.abs(body - np.clip(body, float(row.lower), float(row.upper)))
    level = program.sign * result.objective
    better = np.flatnonzero((values < level - 1e-6 * abs(level)) & np.isfinite(values + excess))
    order = better[np.lexsort((values[better], excess[better]))]
    if len(order) and excess[order[0]] == 0:
        return [points[:, order[0]]]
    # Samples never meet an equation, so only a run can tell whether their value can be had.
    has_equation = any(row.is_equation for row in program.rows)
    return list(points[:, order[:_MOST_TRIES]].T) if has_equation else []


def _samples(program: Program, found: Array) -> Array:
    """A column each: across the bounds, and at several distances where there are none."""
    random, centre = np.random.default_rng(0), start_point(program)[:, None]
    reach = (1 + np.abs(found).max()) * random.choice([0.5, 1.5, 4.0], _SAMPLES)
    lower, upper = program.lower[:, None], program.upper[:, None]
    low = np.where(np.isfinite(lower), lower, centre - reach)
    high = np.where(np.isfinite(upper), upper, centre + reach)
    shares = np.clip(random.uniform(-0.05, 1.05, (len(found), _SAMPLES)), 0, 1)
    points: Array = np.clip(np.round(low + shares * (high - low), 2), lower, upper)
    return points
