"""One variable: shrink the interval of uncertainty."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real, Whole
from optstudio.algorithms.requirements import algebraic, continuous, exactly, smooth
from optstudio.algorithms.step import Run, Step
from optstudio.algorithms.unconstrained import interval_story
from optstudio.algorithms.unconstrained.bracketing import GOLDEN, Sample, bracket, defined
from optstudio.algorithms.unconstrained.interval_story import Cut
from optstudio.algorithms.unconstrained.objective import FARTHEST, LOWEST_VALUE, TOLERANCE
from optstudio.algorithms.unconstrained.reporting import conclude
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program
from optstudio.model.start import start_point


def _only_bounds(program: Program) -> str | None:
    return "cannot keep to constraints other than bounds" if program.rows else None


_ONE_VARIABLE = (algebraic, continuous, exactly(1), _only_bounds)


class _Function:
    """f on the axis. It remembers the lowest sample."""

    def __init__(self, program: Program) -> None:
        self.oracle = Oracle(program)
        self._value = defined(self.oracle.value)
        self.best = Sample(math.nan, math.inf)

    def value(self, t: float) -> float:
        return self.sample(t).value

    def sample(self, t: float) -> Sample:
        sample = Sample(t, self._value(np.array([t])))
        if sample.value < self.best.value:
            self.best = sample
        return sample

    def slope(self, t: float) -> float:
        return float(self.oracle.gradient(np.array([t]))[0])

    def keeps_left(self, left: Sample, right: Sample) -> bool:
        """Two points outside the domain say nothing, so the side with the best point stays."""
        if left.value == right.value:
            return not self.best.t > right.t
        return left.value < right.value


Cuts = Callable[[_Function, float, float], Iterator[Cut]]


def _shrink(program: Program, cuts: Cuts) -> Run:
    f, lower, upper = _Function(program), float(program.lower[0]), float(program.upper[0])
    if lower > upper:
        return Claim("infeasible", message="The bounds leave no value.")
    start = f.sample(float(np.clip(start_point(program)[0], lower, upper)))
    is_given = math.isfinite(upper - lower)
    if is_given:
        a, b = f.sample(lower).t, f.sample(upper).t
    elif start.value < math.inf:
        far = FARTHEST * (1 + abs(start.t))
        ends = max(lower, -far), min(upper, far)
        (a, _), lowest, (b, _) = bracket(f.value, start, max(0.1, abs(start.t) / 10), *ends)
        if abs(lowest.t) >= far or lowest.value < LOWEST_VALUE:
            return conclude(program, "diverged", np.array([lowest.t]), lowest.value)
    else:
        return conclude(program, "undefined", np.array([start.t]), start.value)
    story = partial(interval_story.explain_start, program, a, b, is_given)
    yield _step(program, f, start, b - a, story, 0)
    least = min(b - a, 1.0) / 100
    answer = f.best
    for cut in cuts(f, a, b) if a < b else ():
        a, b = cut.kept
        # Near a minimum the values all look alike, and the slope's sign is the better witness.
        answer = (
            f.best
            if cut.slope is None or f.best.value < cut.samples[0].value - 1e-14 * abs(f.best.value)
            else cut.samples[0]
        )
        yield _step(program, f, answer, b - a, partial(interval_story.explain_cut, program, cut), 1)
        # Around 0 there is no relative accuracy to be had, so an absolute one has to do.
        if b - a <= TOLERANCE * (least if a <= 0 <= b else abs(a)):
            break
    if answer.value == math.inf:
        return Claim("failed", message="f is undefined at every point that was tried.")
    at_bounds = [f.sample(end) for end in (lower, upper) if a <= end <= b]
    answer = min([*at_bounds, answer], key=lambda sample: sample.value)
    return conclude(program, "converged", np.array([answer.t]), answer.value)


def _step(
    program: Program,
    f: _Function,
    at: Sample,
    width: float,
    story: interval_story.Story,
    iterations: int,
) -> Step:
    x, objective = np.array([at.t]), program.sign * at.value
    if at.value == math.inf:
        return Step(None, None, story, {"interval": width}, iterations, f.oracle.evaluations)
    return Step(x, objective, story, {"interval": width}, iterations, f.oracle.evaluations)


@method(
    "uniform-search",
    "Uniform search",
    "Unconstrained",
    description="Samples the interval evenly, and keeps the two pieces beside the lowest sample.",
    formula="[a, b] ← [x* − h, x* + h], with h = (b − a)/pieces",
    rate="Linear: the interval shrinks by 2/pieces a step.",
    requires=_ONE_VARIABLE,
    options=(Whole("pieces", 10, "How many equal pieces the interval is cut into.", 3, 1000),),
    imports=("casadi",),
)
def uniform_search(program: Program, *, pieces: int) -> Run:
    def cuts(f: _Function, a: float, b: float) -> Iterator[Cut]:
        while True:
            samples = tuple(map(f.sample, np.linspace(a, b, pieces + 1).tolist()))
            i = min(
                range(pieces + 1), key=lambda i: (samples[i].value, abs(samples[i].t - f.best.t))
            )
            kept = samples[max(i - 1, 0)].t, samples[min(i + 1, pieces)].t
            yield Cut((a, b), samples, kept)
            a, b = kept

    return _shrink(program, cuts)


@method(
    "dichotomous",
    "Dichotomous search",
    "Unconstrained",
    description="Compares f just left and just right of the middle, and keeps the lower side.",
    formula="λ, μ = (a + b)/2 ∓ ε(b − a);  keep [a, μ] if f(λ) < f(μ), else [λ, b]",
    rate="Linear: the interval shrinks by ½ + ε for two values.",
    requires=_ONE_VARIABLE,
    options=(
        Real(
            "epsilon",
            0.02,
            "How far the two points lie from the middle, as a share of the interval.",
            above=1e-9,
            below=0.49,
        ),
    ),
    imports=("casadi",),
)
def dichotomous(program: Program, *, epsilon: float) -> Run:
    def cuts(f: _Function, a: float, b: float) -> Iterator[Cut]:
        while True:
            left, right = (f.sample((a + b) / 2 + side * epsilon * (b - a)) for side in (-1, 1))
            kept = (a, right.t) if f.keeps_left(left, right) else (left.t, b)
            yield Cut((a, b), (left, right), kept)
            a, b = kept

    return _shrink(program, cuts)


@method(
    "golden-section",
    "Golden section",
    "Unconstrained",
    description="Compares two inner points, placed so that one of them serves again next time.",
    formula="λ = a + (1 − α)(b − a),  μ = a + α(b − a),  α = 0.618…",
    rate="Linear: the interval shrinks by 0.618 for each new value.",
    requires=_ONE_VARIABLE,
    imports=("casadi",),
)
def golden_section(program: Program) -> Run:
    def cuts(f: _Function, a: float, b: float) -> Iterator[Cut]:
        left, right = f.sample(b - GOLDEN * (b - a)), f.sample(a + GOLDEN * (b - a))
        while True:
            if f.keeps_left(left, right):
                yield Cut((a, b), (left, right), (a, right.t))
                b, right = right.t, left
                left = f.sample(right.t - (1 - GOLDEN) * (right.t - a))
            else:
                yield Cut((a, b), (left, right), (left.t, b))
                a, left = left.t, right
                right = f.sample(left.t + (1 - GOLDEN) * (b - left.t))

    return _shrink(program, cuts)


@method(
    "bisection",
    "Bisection",
    "Unconstrained",
    description="Looks at the slope in the middle, and keeps the half that it points down to.",
    formula="λ = (a + b)/2;  keep [a, λ] if f′(λ) > 0, else [λ, b]",
    rate="Linear: the interval halves for each slope.",
    requires=(*_ONE_VARIABLE, smooth),
    imports=("casadi",),
)
def bisection(program: Program) -> Run:
    def cuts(f: _Function, a: float, b: float) -> Iterator[Cut]:
        while True:
            middle = f.sample((a + b) / 2)
            slope = f.slope(middle.t) if middle.value < math.inf else math.nan
            # A zero slope ends the search, unless a lower point shows that this is no minimum.
            if slope == 0 and middle.value <= f.best.value + 1e-14 * abs(middle.value):
                kept = middle.t, middle.t
            elif slope > 0 or (not slope < 0 and f.best.t < middle.t):
                kept = a, middle.t
            else:
                kept = middle.t, b
            yield Cut((a, b), (middle,), kept, slope)
            a, b = kept

    return _shrink(program, cuts)
