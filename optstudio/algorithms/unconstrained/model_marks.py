"""Pictures that several methods share: a quadratic model, residuals, and f along a line."""

from collections.abc import Callable
from functools import partial

import numpy as np

from optstudio.algorithms.unconstrained.objective import Iterate
from optstudio.display.detail import Chart
from optstudio.display.marks import Ellipse, Graph, LevelSets, Line, Mark, Point, Points, Segments
from optstudio.display.viewport import Box
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_MOST_RESIDUALS = 2000


def model_marks(program: Program, at: Iterate, hessian: Array, lowest: float = 0.0) -> list[Mark]:
    """The model at an iterate: its graph, or its level set through the iterate.

    An indefinite one has no ellipse; in the plane it also gets the level `lowest` below f.
    """
    if not np.isfinite(hessian).all():
        return []
    if len(at.x) == 1:
        parabola = partial(_parabola, program.sign, at, float(hessian[0, 0]))
        return [Graph(parabola, role="model", dashed=True, label="model")]
    eigenvalues, axes = np.linalg.eigh(hessian)
    if eigenvalues[0] > 1e-14 * eigenvalues[-1]:
        slopes = at.gradient @ axes
        centre = at.x - axes @ (slopes / eigenvalues)
        radii = np.sqrt((slopes @ (slopes / eigenvalues)) / eigenvalues)
        return [
            Ellipse(centre, axes * radii, role="model", dashed=True),
            Point(centre, "cross", role="model"),
        ]
    if len(at.x) > 2:
        return []
    levels = sorted({-abs(lowest), 0.0})
    return [LevelSets(partial(_quadratic, at, hessian), levels, role="model", dashed=True)]


def _parabola(sign: int, at: Iterate, curvature: float, xs: Array) -> Array:
    s = xs - at.x[0]
    return sign * (at.value + s * (at.gradient[0] + curvature * s / 2))


def _quadratic(at: Iterate, hessian: Array, xs: Array, ys: Array) -> Array:
    u, v = xs - at.x[0], ys - at.x[1]
    bend = hessian[0, 0] * u * u + 2 * hessian[0, 1] * u * v + hessian[1, 1] * v * v
    return at.gradient[0] * u + at.gradient[1] * v + bend / 2


def gauss_newton_hessian(program: Program, x: Array) -> Array:
    jacobian = Oracle(program).residual_jacobian(x)
    return 2 * jacobian.T @ jacobian


def residual_chart(program: Program, x: Array, step: Array) -> Chart:
    """The residuals after a step, beside what their tangents promised."""
    oracle = Oracle(program)
    promised = oracle.residuals(x) + oracle.residual_jacobian(x, sparse=True) @ step
    actual = oracle.residuals(x + step)
    shown = np.arange(len(actual))[:: len(actual) // _MOST_RESIDUALS + 1]
    dots, tangents = (np.column_stack([shown + 1, r[shown]]) for r in (actual, promised))
    size = 7 if len(shown) < 40 else 4
    marks = [
        Line((0, 1), 0, role="muted"),
        Segments(dots * (1, 0), dots, role="faint"),
        Points(tangents, size + 3, role="model"),
        Points(dots, size - 1, role="path"),
    ]
    box = chart_box(0.5, len(actual) + 0.5, [0, *actual, *promised])
    return Chart(
        "Residuals after the step (small dots), and as linearised (large)", marks, "number", "", box
    )


def profile(value: Callable[[Array], float], x: Array, direction: Array, ts: Array) -> Array:
    """Points (t, f(x + t·direction)); NaN where f is undefined or overflows."""
    with np.errstate(all="ignore"):
        heights = np.array([value(x + t * direction) for t in ts])
    return np.column_stack([ts, np.where(np.abs(heights) < 1e200, heights, np.nan)])


def is_drowned(value: float, change: float) -> bool:
    """Whether so small a change of f is mostly rounding."""
    return abs(change) <= 1e-12 * abs(value)


def descent_profile(
    oracle: Oracle, at: Iterate, direction: Array, ts: Array, change: float
) -> tuple[Array, float]:
    """Points (t, φ(t) − base) from t = 0 on, and the base.

    Where the expected `change` of f is mere rounding, φ is summed up from its slopes.
    """
    if not is_drowned(at.value, change):
        base = baseline(at.value, change)
        return profile(oracle.value, at.x, direction, ts) - (0, base), base
    slopes = profile(lambda x: oracle.gradient(x).dot(direction), at.x, direction, ts)[:, 1]
    heights = np.cumsum(np.diff(ts) * (slopes[1:] + slopes[:-1]) / 2)
    return np.column_stack([ts, [0, *heights]]), at.value


def baseline(value: float, change: float) -> float:
    """What to take off f in a chart, so that a tiny change still shows on its axis."""
    return value if abs(change) < 1e-3 * abs(value) else 0.0


def chart_box(left: float, right: float, heights: list[float]) -> Box:
    finite = [height for height in heights if abs(height) < 1e200] or [0.0]
    low, high = min(finite), max(finite)
    margin = 0.18 * (high - low) or 1e-9 * abs(high) or 1.0
    side = 0.04 * (right - left)
    return left - side, right + side, low - margin, high + margin
