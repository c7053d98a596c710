"""Steepest descent with the Armijo rule."""

import math
from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real
from optstudio.algorithms.requirements import algebraic, continuous, smooth, unconstrained
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Direction
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point


@method(
    "gradient-descent",
    "Gradient descent",
    "Unconstrained",
    description="Steps against the gradient, and shortens the step until f has fallen enough.",
    formula="x ← x − t ∇f(x), with the first t = βˡ that gives f(x − t∇f) ≤ f(x) − σ t ‖∇f‖²",
    rate="Linear, and slow in a narrow valley.",
    requires=(algebraic, continuous, unconstrained, smooth),
    options=(
        Real("sigma", 1e-4, "The share of the predicted decrease that a step must reach.", below=1),
        Real("beta", 0.5, "The factor by which a rejected step shrinks.", below=1),
    ),
    rank=lambda program: None if program.is_linear else 40,
    max_iterations=100_000,
    imports=("casadi",),
)
def gradient_descent(program: Program, *, sigma: float, beta: float) -> Run:
    f, x = Oracle(program), start_point(program)
    value, gradient, t = f.value(x), f.gradient(x), 0.0
    first_slope = float(np.linalg.norm(gradient))
    while True:
        slope = float(np.linalg.norm(gradient))
        if not (math.isfinite(value) and math.isfinite(slope)):
            return Claim("failed", message=f"f or its gradient is undefined at {show_point(x)}.")
        story = partial(_explain, x, gradient, t)
        measures = {"gradient norm": slope}
        yield Step(x, program.sign * value, story, measures, int(t > 0), f.evaluations)
        if slope <= 1e-10 * first_slope:
            return Claim("optimal", x)
        t = 1.0
        while not (trial := f.value(x - t * gradient)) <= value - sigma * t * slope**2:
            t *= beta
        if trial == value:
            return Claim("optimal", x)
        x, value = x - t * gradient, trial
        gradient = f.gradient(x)


def _explain(x: Array, gradient: Array, t: float) -> Detail:
    arrival = f"The Armijo rule accepts t = {show(t)}, which leads to" if t else "Start at"
    text = f"{arrival} {show_point(x)}, where the gradient is {show_point(gradient, 3)}."
    return Detail(text, [Direction(x, -gradient, role="focus", label="−∇f")])
