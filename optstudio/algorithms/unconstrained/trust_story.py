"""What there is to see of a step in a trust region."""

import math

import numpy as np

from optstudio.algorithms.unconstrained.directions import MOST_DRAWN
from optstudio.algorithms.unconstrained.matrices import MOST_DENSE
from optstudio.algorithms.unconstrained.model_marks import (
    chart_box,
    descent_profile,
    gauss_newton_hessian,
    model_marks,
    residual_chart,
)
from optstudio.algorithms.unconstrained.trust_loop import Trial
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Arrow, Curve, Ellipse, Line, Mark, Point
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import show, show_point
from optstudio.model.program import Program

_ORIGINS = {
    "inside": "The model's minimum lies inside the region of radius {radius}.",
    "boundary": "Within the radius {radius}, the model is lowest on the boundary.",
    "downward": "The model curves downwards, so the step goes to the boundary at radius {radius}.",
    "cauchy": "The step goes to the Cauchy point: the model's lowest along −∇f within {radius}.",
    "dogleg": "The dogleg from the Cauchy point to Newton's point meets the radius {radius}.",
    "cg": "Conjugate gradients on the model leave the region of radius {radius}, and stop there.",
}


def explain_trial(program: Program, is_linearised: bool, trial: Trial) -> Detail:
    origin, candidate = trial.origin, trial.candidate
    target = origin.x + candidate.step
    if candidate.kind == "probe":
        text = (
            "The model sees no way down, but f is lower nearby in a flat direction, so this is "
            f"no minimum. The method goes on from {show_point(target)}."
        )
        return Detail(text, [Arrow(origin.x, target, role="focus", bold=True)])
    with np.errstate(all="ignore"):
        marks = _region(trial)
        if len(target) <= MOST_DRAWN:
            hessian = (
                gauss_newton_hessian(program, origin.x)
                if is_linearised
                else Oracle(program).hessian(origin.x)
            )
            marks += model_marks(program, origin, hessian, candidate.predicted)
        # A line of the model says all about a rejected step; the residuals tell more otherwise.
        if is_linearised and trial.end is not origin:
            chart = residual_chart(program, origin.x, candidate.step)
        else:
            chart = _chart(program, trial)
    if trial.end is origin:
        marks += [Arrow(origin.x, target, role="bad"), Point(target, role="bad", label="rejected")]
    else:
        marks.append(Arrow(origin.x, target, role="focus", bold=True))
    source = _damping(trial) if is_linearised else _ORIGINS[candidate.kind]
    text = f"{source.format(radius=show(trial.radius, 3))} {_outcome(trial)}"
    return Detail(text, marks, charts=[chart])


def _damping(trial: Trial) -> str:
    if trial.candidate.kind == "inside":
        return "The Gauss-Newton step fits inside the region, so it needs no damping: γ = 0."
    gamma = show(math.sqrt(trial.candidate.shift / 2), 3)
    return f"The Tikhonov weight γ = {gamma} damps the Gauss-Newton step to the radius {{radius}}."


def _outcome(trial: Trial) -> str:
    predicted, actual, radius = trial.candidate.predicted, trial.actual, trial.next_radius
    change = (
        "shrinks to" if radius < trial.radius else "grows to" if radius > trial.radius else "stays"
    )
    then = f"the radius {change} {show(radius, 3)}"
    if actual == -math.inf:
        return f"The step leaves the domain of f. That makes a null step, and {then}."
    did = f"falls by {show(actual, 3)}" if actual > 0 else f"rises by {show(-actual, 3)}"
    compared = (
        f"The model predicts a decrease of {show(predicted, 3)}, and f {did}: "
        f"the ratio is {show(actual / predicted, 3)}."
    )
    if trial.end is trial.origin:
        return f"{compared} That makes a null step: x stays, and {then}."
    return f"{compared} The step to {show_point(trial.end.x)} is taken, and {then}."


def _region(trial: Trial) -> list[Mark]:
    x = trial.origin.x
    if len(x) > MOST_DENSE:
        return []
    reach = trial.radius / (np.ones(len(x)) if trial.weights is None else trial.weights)
    if len(x) == 1:
        return [Line((side, 0), side * x[0] + reach[0], True, role="focus") for side in (-1, 1)]
    return [Ellipse(x, np.diag(reach), filled=True, role="focus")]


def _chart(program: Program, trial: Trial) -> Chart:
    origin, (step, _, predicted, *_) = trial.origin, trial.candidate
    ts, slope = np.linspace(0, 1.3, 66), float(origin.gradient.dot(step))
    true, base = descent_profile(Oracle(program), origin, step, ts, predicted)
    first = origin.value - base
    model = np.column_stack([ts, first + ts * slope - ts**2 * (predicted + slope)])
    actual = first - max(trial.actual, -3 * predicted)
    marks = [
        Line((0, 1), first, role="faint"),
        Curve(model, role="model", dashed=True),
        Curve(true, role="objective", bold=True),
        Point((1, first - predicted), "ring", 11, role="model", label="predicted"),
        Point(
            (1, actual),
            "dot" if trial.actual >= -3 * predicted else "cross",
            role="bad" if trial.end is origin else "good",
            label="actual",
        ),
    ]
    box = chart_box(0, 1.3, [first, first - 1.1 * predicted, actual])
    return Chart(
        "f and its model along the step" + ", less f(x)" * bool(base),
        marks,
        "share of the step",
        "",
        box,
    )
