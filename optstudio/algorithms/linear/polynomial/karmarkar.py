"""Karmarkar's projective method."""

import math
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.linear.bases import SlackBasis
from optstudio.algorithms.linear.polynomial.karmarkar_form import (
    KarmarkarForm,
    karmarkar_form,
    primal_dual_pair,
)
from optstudio.algorithms.linear.polynomial.karmarkar_story import explain, explain_start, potential
from optstudio.algorithms.linear.polynomial.widening import Outcome, with_widening_bounds
from optstudio.algorithms.linear.rounding import round_to_vertex
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.numbers import Array
from optstudio.model.program import Program

_BOUNDS = (1e1, 1e4, 1e7, 1e10)  # Q for each variable, in the order of trial
_FIRST_ROUNDING, _LAST_ROUNDING = 1e-4, 1e-17


@method(
    "karmarkar",
    "Karmarkar",
    "Linear",
    description="Joins the problem to its dual, so that the optimal value is 0, and puts both on "
    "a simplex. Each step maps the iterate to the simplex's centre, goes down the projected "
    "gradient within the inscribed ball, and maps back. At the end it rounds to an exact vertex.",
    formula="y = e/n − α r cₚ / ‖cₚ‖ with r = 1/√(n(n − 1)); then x ← Dy / eᵀDy",
    rate="Polynomial: O(nL) steps, as each lowers the potential by a constant if α is at most 1/2.",
    requires=(*LINEAR_PROGRAM, at_most(80, rows=60)),
    options=(
        Real(
            "alpha",
            0.9,
            "The step, as a share of the inscribed ball's radius. The proof of polynomial time "
            "takes about 1/3.",
            below=1.0,
        ),
    ),
    max_iterations=100_000,
)
def karmarkar(program: Program, *, alpha: float) -> Run:
    return with_widening_bounds(program, partial(_descend, alpha))


def _descend(alpha: float, form: StandardForm, start: SlackBasis, attempt: int) -> Outcome:
    """None if no optimum was found within the bound Q."""
    pair = primal_dual_pair(form, start)
    problem = karmarkar_form(pair, _BOUNDS[attempt] * len(pair.gap))
    n = len(problem.cost)
    centre, radius = np.full(n, 1 / n), 1 / math.sqrt(n * (n - 1))
    x, target = centre, _FIRST_ROUNDING
    yield _step(problem, x, partial(explain_start, problem, x, attempt), 0)
    while True:
        # Round once the value is small. If that comes too early, go on to a smaller one.
        if problem.cost @ x < target * x[-3]:
            v = problem.pair_at(x)[: len(pair.units)]
            if rounded := round_to_vertex(form, start, v * pair.units, v):
                yield rounded.step(pair.point(v))
                return rounded.claim
            target /= 30
        # The projective map takes x to the centre.
        cost = problem.cost * x
        projected = _projection(np.vstack([problem.matrix * x, centre]), cost)
        length = float(np.linalg.norm(projected))
        # On the feasible set c̄·y = (c̄ₚ + mean c̄)·y, so the minimum may be shown to exceed 0.
        if (
            target < _LAST_ROUNDING
            or not length > 0
            or projected.min() + cost.mean() > 1e-9 * length
        ):
            return None
        y = centre - alpha * radius * projected / length
        before, x = x, x * y / (x @ y)
        if not potential(problem, x) < potential(problem, before) and problem.cost @ x > 0:
            return None  # rounding errors have taken over
        yield _step(problem, x, partial(explain, problem, before, x, alpha), 1)


def _projection(matrix: Array, vector: Array) -> Array:
    """Onto the null space. Twice, since the result is far shorter than the vector."""
    basis = np.linalg.qr((matrix / np.abs(matrix).max(axis=1, keepdims=True)).T)[0]
    for _ in range(2):
        vector = vector - basis @ (basis.T @ vector)
    return vector


def _step(problem: KarmarkarForm, y: Array, story: Any, iterations: int) -> Step:
    pair = problem.pair
    x = pair.point(problem.pair_at(y))
    measures = {"c·y": float(problem.cost @ y), "artificial": float(y[-1] / y[-3])}
    return Step(x, pair.form.program.objective_at(x), story, measures, iterations)
