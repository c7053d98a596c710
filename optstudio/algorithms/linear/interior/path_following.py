"""The feasible path-following method, in the wide neighbourhood of the central path."""

from functools import partial

import numpy as np

from optstudio.algorithms.linear.floating.evidence import crossed_bounds, without_optimum
from optstudio.algorithms.linear.floating.remarks import remark
from optstudio.algorithms.linear.interior import path_story as story
from optstudio.algorithms.linear.interior.central_path import centring_step
from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.newton import Newton
from optstudio.algorithms.linear.interior.predictor_corrector import solve_quietly
from optstudio.algorithms.linear.interior.stopping import Watch
from optstudio.algorithms.linear.interior.story import closing_step
from optstudio.algorithms.linear.interior.strict_start import NoInterior, strictly_feasible
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.requirements import LINEAR_PROGRAM, at_most
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.matrices import sparse_data
from optstudio.model.program import Program
from optstudio.model.start import start_point

_MOST_CENTRING_STEPS = 200
_SMALLEST_GAP = 1e-16


@method(
    "path-following",
    "Path following",
    "Linear",
    description="Stays strictly inside the region, near the central path, on which every slack "
    "times its price is the same μ. Each Newton step aims at the path's point for σμ, and goes "
    "only as far as the neighbourhood, where no product is below γμ.",
    formula="Z Δs + S Δz = σμ − s∘z; the largest t ≤ 1 with sᵢzᵢ ≥ γμ for all i",
    rate="Linear: μ falls by the factor 1 − t(1 − σ). At most O(n log 1/ε) steps.",
    requires=(*LINEAR_PROGRAM, at_most(500, rows=500)),
    options=(
        Real("gamma", 0.5, "The neighbourhood: wide near 0, and the path itself at 1.", below=1),
        Real("sigma", 0.2, "Each step aims at σ times the present μ.", below=1),
        Choice(
            "step",
            ("longest", "fixed"),
            "The longest step that stays in the neighbourhood, or the short one that the "
            "convergence proof guarantees.",
        ),
    ),
    max_iterations=100_000,
    imports=("scipy.linalg", "scipy.sparse.linalg"),
)
def path_following(program: Program, *, gamma: float, sigma: float, step: str) -> Run:
    """The textbook's x and s are here `s`, the slacks, and `z`, their prices."""
    data = sparse_data(program)
    if crossed := crossed_bounds(data):
        yield remark("The bounds of a variable contradict each other, so there is no interior.")
        return crossed
    form = InteriorForm(data)
    try:
        point = strictly_feasible(form, start_point(program) if program.start else None)
    except NoInterior as missing:
        yield remark(story.NO_INTERIOR[missing.is_primal])
        if claim := without_optimum(data, solve_quietly):
            yield closing_step(program, claim)
            return claim
        return Claim("failed", message=story.NO_INTERIOR[missing.is_primal] + story.ADVICE)
    newton, watch = Newton(form), Watch(form)
    setting = story.Setting(program, form, gamma, sigma, step == "fixed")
    watch.observe(newton, point)
    yield _step(setting, "start", point, point, 0.0)
    try:
        # The start need not lie in the neighbourhood. Steps with σ = 1 lead into it.
        for _ in range(_MOST_CENTRING_STEPS):
            if (point.s * point.z >= gamma * point.mu).all():
                break
            before, (point, t) = point, centring_step(newton, point, point.mu)
            yield _step(setting, "centring", before, point, t)
        else:
            return Claim("failed", message="Centring did not reach the neighbourhood.")

        guaranteed = guaranteed_step(gamma, sigma, len(point.s))
        while not watch.is_done and not 0 < watch.gap < _SMALLEST_GAP:
            newton.linearise(point)
            way = newton.direction(sigma * point.mu)
            t = longest_in_neighbourhood(point, way, gamma)
            if not t > guaranteed / 2:
                break  # only rounding can make it so short
            if step == "fixed":
                t = min(t, guaranteed)
            before, point = point, point.moved(way, t, t)
            watch.observe(newton, point)
            yield _step(setting, "following", before, point, t, way)
            if not len(point.s):
                break
    except np.linalg.LinAlgError:
        pass
    if watch.best is None:
        return Claim("failed", message="Rounding stopped the steps short of the optimum.")
    yield closing_step(program, watch.best, watch.is_on_face, setting.marks)
    return watch.best


def guaranteed_step(gamma: float, sigma: float, count: int) -> float:
    return 2**1.5 * gamma * sigma / max(count, 1) * (1 - gamma) / (1 + gamma)


def longest_in_neighbourhood(point: Iterate, way: Iterate, gamma: float) -> float:
    """Each sᵢ(t) zᵢ(t) − γ μ(t) is a parabola in t. The step ends when one turns negative."""
    if not len(point.s):
        return 1.0
    powers = (way.s * way.z, point.s * way.z + point.z * way.s, point.s * point.z)
    a, b, c = (term - gamma * term.mean() for term in powers)
    c = np.maximum(c, 0.0)
    root = np.sqrt(b * b - 4 * a * c)
    # Each formula avoids cancellation for its sign of b.
    crossings = np.where(b < 0, 2 * c / (root - b), np.where(a < 0, (b + root) / (-2 * a), np.inf))
    return float(np.min(crossings, where=~np.isnan(crossings), initial=1.0))


def _step(
    setting: story.Setting,
    stage: story.Stage,
    before: Iterate,
    point: Iterate,
    t: float,
    way: Iterate | None = None,
) -> Step:
    form, aim = setting.form, None if way is None else before.x + way.x
    return Step(
        form.point(point.x),
        setting.program.sign * form.value(form.cost @ point.x),
        partial(story.explain, setting, stage, before, point, t, aim),
        {"μ": point.mu * form.scaling.unit, **({"step length": t} if t else {})},
        iterations=int(stage != "start"),
    )
