"""The trust-region loop, for any model that can propose a step within a radius."""

import math
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from optstudio.algorithms.unconstrained import matrices
from optstudio.algorithms.unconstrained.objective import (
    TOLERANCE,
    Ending,
    Iterate,
    Objective,
    Progress,
    length,
)
from optstudio.algorithms.unconstrained.step_rules import Line
from optstudio.algorithms.unconstrained.subproblems import Candidate, Quadratic
from optstudio.model.numbers import Array

# For r = actual / predicted decrease: a null step up to C0, a smaller radius up to C2.
C0, C2, GOOD = 0.0, 0.25, 0.75


class Model(NamedTuple):
    solve: Callable[[float], Candidate]
    weights: Array | None = None  # the region is ‖weights·s‖ ≤ Δ
    look_around: Callable[[], Candidate | None] | None = None


class Trial(NamedTuple):
    """`end` is `origin` after a null step."""

    origin: Iterate
    radius: float
    weights: Array | None
    candidate: Candidate
    actual: float  # the decrease; -∞ outside the domain
    next_radius: float
    end: Iterate


Trials: TypeAlias = Generator[Trial, None, Ending]


def trust(
    f: Objective,
    at: Iterate,
    model_at: Callable[[Iterate], Model],
    radius: float,
    tolerance: float = TOLERANCE,
) -> Trials:
    if not at.is_defined:
        return Ending("undefined", at)
    progress, model = Progress(at.x, at.value, tolerance, patience=3), model_at(at)
    if model.weights is None:
        radius = max(radius, 1e-8 * length(at.x))  # a smaller one would hardly change x
    is_spent = False
    while True:
        # Minimise the model within the radius.
        candidate = model.solve(radius)
        if is_spent or _is_futile(candidate, at, progress):
            lower = model.look_around() if model.look_around else None
            if lower is None:
                return Ending("converged", at)
            candidate, radius = lower, lower.size
        # Compare its promise with what f does.
        line = Line(f, at, candidate.step)
        actual = -line.change(1.0)
        if actual > 0 and not line.has_slope:
            actual = -math.inf
        ratio = actual / candidate.predicted
        if ratio <= C2:
            next_radius = candidate.size / (2 if ratio > C0 else 4)
        else:
            next_radius = max(radius, 2 * candidate.size) if ratio > GOOD else radius
        end = line.reached() if ratio > C0 else at
        yield Trial(at, radius, model.weights, candidate, actual, next_radius, end)
        radius, is_spent = max(next_radius, 1e-300), next_radius < 1e-300
        if end is not at:
            at, reason = end, progress.record(end.x, end.value, length(end.gradient))
            if reason == "diverged":
                return Ending(reason, at)
            model, is_spent = model_at(at), reason is not None


def _is_futile(candidate: Candidate, at: Iterate, progress: Progress) -> bool:
    size = length(candidate.step)
    if not 0 < candidate.predicted < math.inf or progress.is_negligible(size, candidate.predicted):
        return True
    return size <= 1e-15 * length(at.x) and bool((at.x + candidate.step == at.x).all())


def newton_models(f: Objective, subproblem: str) -> Callable[[Iterate], Model]:
    def model_at(at: Iterate) -> Model:
        assert f.hessian is not None
        hessian = f.hessian(at.x)
        if not matrices.is_finite(hessian):
            return Model(Quadratic(at.gradient, _zero_like(hessian)).cauchy)
        quadratic = Quadratic(at.gradient, hessian, at.x)
        look = partial(_look_around, f, at, quadratic) if subproblem == "exact" else None
        return Model(getattr(quadratic, subproblem), None, look)

    return model_at


def _zero_like(matrix: Array) -> Array:
    return np.zeros_like(matrix) if isinstance(matrix, np.ndarray) else type(matrix)(matrix.shape)


def _look_around(f: Objective, at: Iterate, model: Quadratic) -> Candidate | None:
    """A lower point nearby that the model cannot see, as beside the inflection of x³."""
    size = length(at.x)
    rounding = 1e-13 * (abs(at.value) + float(abs(model.hessian).max()) * size * size)
    for way in model.flat_directions():
        for reach in (1e-2, -1e-2, 1e-4, -1e-4):
            step = (reach * (1 + size)) * way
            gain = at.value - f.value(at.x + step)
            if rounding < gain < math.inf and f.at(at.x + step).is_defined:
                return Candidate(step, length(step), gain, "probe")
    return None
