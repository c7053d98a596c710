"""The proximal bundle method, with serious and null steps."""

import itertools
import math
from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth import pictures
from optstudio.algorithms.nonsmooth.model import Model
from optstudio.algorithms.nonsmooth.pictures import vector
from optstudio.algorithms.nonsmooth.setting import ON_A_CONVEX_SET, Cut, Setting
from optstudio.algorithms.options import Choice, Real, Whole
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Arrow, Point, Role
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.norms import with_norms
from optstudio.model.numbers import Array, plural, show
from optstudio.model.program import Program

_TOLERANCE = 1e-13


def _rank(program: Program) -> float | None:
    if not program.is_smooth:
        return 10
    return None if program.is_large or not with_norms(program) else 13 if is_convex(program) else 80


@method(
    "bundle",
    "Bundle method",
    "Nonsmooth",
    description="Combines the subgradients of earlier trial points into a direction. A trial "
    "that lowers f enough is a serious step; any other is a null step, which enriches the bundle.",
    formula="λ minimises γ‖Σλⱼsʲ‖²/2 + Σλⱼαⱼ; g = Σλⱼsʲ, d = −γg, ξ = −γ‖g‖² − Σλⱼαⱼ; "
    "x ← x + d if f(x + d) ≤ f(x) + σξ",
    rate="Finite on a piecewise linear f, and about linear otherwise.",
    requires=ON_A_CONVEX_SET,
    options=(
        Real(
            "sigma", 0.1, "The share of the predicted decrease that makes a step serious.", below=1
        ),
        Choice(
            "proximity",
            ("adaptive", "fixed"),
            "Whether γ follows how well the model predicts, or stays at 1.",
        ),
        Whole("memory", 20, "A cut leaves the bundle after more iterations than this unused."),
    ),
    rank=_rank,
    max_iterations=5000,
)
def bundle(program: Program, *, sigma: float, proximity: str, memory: int) -> Run:
    setting = Setting(with_norms(program) or program)
    if claim := setting.begin():
        return claim
    x, model, idle = setting.first, Model(setting), np.zeros(1, dtype=int)
    control = _Proximity(x, proximity == "adaptive")
    yield Step(x.y, program.sign * x.value, partial(pictures.explain_start, setting), iterations=0)
    trial = x
    for k in itertools.count(1):
        tolerance = _TOLERANCE * setting.scale(x.value)
        while True:
            errors = model.errors(x, control.locality)
            found = model.minimise(x, errors, control.gamma)
            if isinstance(found, Claim):
                return Claim("feasible", x.y, message=found.message)
            xi = found.height
            if -xi > tolerance and not np.array_equal(found.y, trial.y):
                break
            if not control.look_further():
                return Claim("optimal", setting.answer(x))

        reached = setting.cut_towards(x.y, found.y, k)
        if reached is None:
            return Claim("failed", message=f"f has no subgradient beyond {vector(x.y)}.")
        trial, old = reached, x
        if trial.value <= x.value + sigma * xi:
            x = trial
        cuts, count = model.cuts, len(model.cuts)
        record = _Round(
            cuts, count, found.weights, old, trial, x is trial, xi, sigma, control.gamma
        )
        yield Step(
            x.y,
            program.sign * x.value,
            partial(_explain, setting, record, control.locality),
            {"predicted decrease": -xi, "bundle size": count},
            evaluations=setting.evaluations,
        )
        if claim := setting.escape(old, x):
            return claim
        if not control.update(old, trial, x is trial, xi, trial.y is not found.y):
            return Claim("optimal", setting.answer(x))

        idle = np.where(found.weights > 0, 0, idle + 1)
        kept = (idle <= memory) | [memory > 0 and cut is x for cut in cuts]
        if not kept.all():
            model.keep(kept)
        model.add(trial)
        idle = np.append(idle[kept], 0)
    raise AssertionError


class _Proximity:
    """γ grows while the model predicts well, and shrinks when trial points land far uphill."""

    def __init__(self, first: Cut, adaptive: bool) -> None:
        slope, extent = math.sqrt(first.s @ first.s), 1 + float(np.linalg.norm(first.y))
        self._adaptive = adaptive
        self.gamma = extent / slope / 2 if adaptive and slope else 1.0
        self.locality = 0.1 * slope / extent  # only for an f that is not proved convex
        self._looks = self._nulls = self._stalls = 0
        self._least = math.inf

    def look_further(self) -> bool:
        """A small γ predicts little anywhere, so the end is confirmed with longer steps."""
        self._looks += 1
        self.gamma *= 10 if self._adaptive else 1
        return self._adaptive and self._looks <= 4

    def update(self, x: Cut, trial: Cut, serious: bool, xi: float, shortened: bool) -> bool:
        """False once rounding keeps null steps from improving the model."""
        self._stalls = 0 if serious or -xi < 0.999 * self._least else self._stalls + 1
        self._least = math.inf if serious else min(self._least, -xi)
        self._nulls = 0 if serious else self._nulls + 1
        ratio = (trial.value - x.value) / xi
        # The minimum of the parabola that starts with the slope ξ and meets the trial's value.
        factor = min(max(0.5 / max(1 - ratio, 1e-9), 0.1), 10.0)
        error = abs(x.value - trial.value - trial.s @ (x.y - trial.y))
        if serious and -xi > 1e-9 * abs(x.value) + 1e-11:
            self._looks = 0
        if not self._adaptive:
            return self._stalls < 200
        if shortened:
            self.gamma /= 4
        elif serious and ratio > 0.5:
            self.gamma *= factor
        elif not serious and ((self._nulls > 3 and error > -10 * xi) or self._stalls > 3):
            self.gamma *= min(factor, 0.5)
        return self._stalls < 50


@frozen(slots=True, eq=False)
class _Round:
    cuts: list[Cut]
    count: int
    weights: Array
    centre: Cut
    trial: Cut
    serious: bool
    xi: float
    sigma: float
    gamma: float


def _explain(setting: Setting, step: _Round, locality: float) -> Detail:
    cuts, x, trial, weights = step.cuts[: step.count], step.centre, step.trial, step.weights
    slopes = np.array([cut.s for cut in cuts])
    errors = Model(setting, cuts).errors(x, locality)
    g, goal = weights @ slopes, x.value + step.sigma * step.xi
    used = int((weights > 0).sum())
    text = (
        f"{'Serious' if step.serious else 'Null'} step. The weights pick "
        f"{plural(used, 'subgradient')} of {len(cuts)}: g = {vector(g, 3)}, with the error "
        f"ε = {show(weights @ errors, 3)}. With γ = {show(step.gamma, 3)}, the model predicts a "
        f"decrease of {show(-step.xi, 3)} at {vector(trial.y)}. f is {show(trial.value)} "
    )
    if step.serious:
        text += f"there, below the required {show(goal)}, so x moves."
    else:
        text += (
            f"there, not the required {show(goal)}. So x stays, and the new cut joins the bundle."
        )
    if len(g) == 2:
        text += " The model promises descent only in the tinted area."
    role: Role = "good" if step.serious else "bad"
    marks = [
        *pictures.model_marks(setting, cuts, x.value),
        Arrow(x.y, trial.y, role="focus", dashed=not step.serious),
        Point(trial.y, "ring", 13, role=role, label="serious" if step.serious else "null"),
    ]
    order = sorted(range(len(cuts)), key=lambda j: (weights[j] <= 0, -cuts[j].number))
    table = Table(
        "Weights, errors, subgradients",
        ["λ", "α", "s"],
        [[show(weights[j], 2), show(errors[j], 2), vector(slopes[j], 2, 3)] for j in order],
        [f"y{cuts[j].number}" for j in order],
        {(row, 0): "focus" for row in range(used)},
    )
    charts = pictures.section_chart(setting, x, trial, cuts, goal=goal)
    return Detail(text, marks, [table], charts)
