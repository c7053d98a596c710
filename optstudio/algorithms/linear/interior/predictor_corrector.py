"""Mehrotra's predictor-corrector iteration, and the judgement of when it is over."""

from collections.abc import Generator, Iterator

import numpy as np

from optstudio.algorithms.linear.floating.evidence import crossed_bounds
from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.newton import Newton, longest_step
from optstudio.algorithms.linear.interior.stopping import Watch
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array

_LEAST_SHARE, _GREATEST_SHARE = 0.9, 0.9999  # of the way to the boundary
_FAR = 1e10  # a bound this many times the size of x away has no say in the start
_QUIET_ITERATIONS = 200


@frozen(eq=False)
class Stride:
    """One iteration, from `before` to `point`. At the start the three points are the same."""

    before: Iterate
    predicted: Iterate
    point: Iterate
    sigma: float = 1.0
    primal_step: float = 0.0
    dual_step: float = 0.0


def strides(newton: Newton) -> Iterator[Stride]:
    """Ends only if the linear algebra breaks down."""
    try:
        point = _start(newton)
        yield Stride(point, point, point)
        while True:
            newton.linearise(point)
            # Predictor: aim straight at s·z = 0, and see how far that gets.
            affine = newton.direction(0.0, refine=False)
            predicted = point.moved(affine, *_to_the_boundary(point, affine))
            # The better it does, the less centring is needed.
            sigma = min((predicted.mu / point.mu) ** 3, 1.0) if point.mu > 0 else 0.0
            # Corrector: aim at the central path, less the predictor's second-order error.
            way = newton.direction(sigma * point.mu - affine.s * affine.z)
            primal, dual = _step_lengths(point, way)
            before, point = point, point.moved(way, primal, dual)
            if not np.isfinite(point.mu + point.x.sum() + point.y.sum()):
                return
            yield Stride(before, predicted, point, sigma, primal, dual)
    except np.linalg.LinAlgError:
        return


def _to_the_boundary(point: Iterate, way: Iterate) -> tuple[float, float]:
    return min(1.0, longest_step(point.s, way.s)), min(1.0, longest_step(point.z, way.z))


def _step_lengths(point: Iterate, way: Iterate) -> tuple[float, float]:
    """Mehrotra's rule: stop where the blocking pair's product is still a fair share of μ."""
    full = point.moved(way, *_to_the_boundary(point, way))
    wanted = (1 - _LEAST_SHARE) * full.mu

    def length(values: Array, change: Array, partners: Array) -> float:
        longest = longest_step(values, change)
        if longest == np.inf:
            return 1.0
        k = np.argmin(change / values)
        share = 1 - wanted / (values[k] * partners[k]) if partners[k] > 0 else 0.0
        return min(1.0, longest * float(np.clip(share, _LEAST_SHARE, _GREATEST_SHARE)))

    return length(point.s, way.s, full.z), length(point.z, way.z, full.s)


def _start(newton: Newton) -> Iterate:
    """Least-squares solutions of both sets of equations, with s and z pushed well above 0."""
    form = newton.form
    newton.equations.factor(np.ones(len(form.cost)))
    x = np.clip(0.0, form.lower, form.upper)
    x += newton.equations.solve(0 * x, form.rhs - form.matrix @ x)[0]
    y = newton.equations.solve(form.cost, 0 * form.rhs, refine=False)[1]
    s = form.distances(x)
    bounds = form.by_variable(np.ones(len(s)))
    z = form.sign * (form.cost - form.transposed @ y)[form.at] / bounds[form.at]
    near = s < _FAR * (1 + np.abs(x).max(initial=0.0))
    s = s + max(-1.5 * s.min(initial=0.0), 0.01)
    z = z + max(-1.5 * z.min(initial=0.0), 0.01)
    if not near.any():
        return Iterate(x, y, s, 1 / s)
    product = s[near] @ z[near]
    s, z = s + 0.5 * product / z[near].sum(), z + 0.5 * product / s[near].sum()
    return Iterate(x, y, s, np.where(near, z, s[near] @ z[near] / near.sum() / s))


def follow(newton: Newton, watch: Watch, going: Iterator[Stride]) -> Generator[Stride, None, None]:
    """The next strides, until the watch has an answer or sees none coming."""
    for stride in going:
        watch.observe(newton, stride.point)
        yield stride
        if watch.is_done or watch.is_stuck:
            return


def solve_quietly(data: LinearData) -> Claim:
    """The best answer that can be had to an auxiliary LP, which is known to have an optimum."""
    if crossed := crossed_bounds(data):
        return crossed
    newton = Newton(InteriorForm(data))
    watch = Watch(newton.form, goal=1e-13, patient=True)
    for _ in zip(follow(newton, watch, strides(newton)), range(_QUIET_ITERATIONS), strict=False):
        checkpoint()
    return watch.best or Claim("failed")
