"""The quadratic penalty method, and the multiplier method that adds λ·g + μ·h to it."""

from collections.abc import Generator
from functools import partial

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, remark, usable_near
from optstudio.algorithms.constrained.sequence import (
    BOUNDS,
    Round,
    bounds_to_keep,
    is_solved,
    settled_claim,
    solve_round,
)
from optstudio.algorithms.constrained.story import revisit, tidy
from optstudio.algorithms.constrained.subproblem import MOST_STEPS, Subproblem
from optstudio.algorithms.constrained.surcharges import Quadratic
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_ALPHA_HELP = "The first weight of the squared violations."
_RETRIES = 8
_RESTARTS = 2
_HIGHEST_ALPHA = 1e40


@method(
    "penalty",
    "Penalty method",
    "Constrained",
    description="Adds the squared violations to f, minimises without constraints, and repeats "
    "with a larger weight. The iterates come from outside, and the subproblems get ever harder.",
    formula="x = argmin P(x; α), P = f + α/2 ‖h‖² + α/2 ‖max(0, g)‖²",
    rate="The error falls like 1/α, while the condition number grows like α.",
    requires=DENSE_SMOOTH,
    options=(
        Real("alpha", 1.0, _ALPHA_HELP, below=1e30),
        Real("growth", 10.0, "The factor by which α grows in each round.", above=1, below=1e10),
        BOUNDS,
    ),
    max_iterations=1000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def penalty(program: Program, *, alpha: float, growth: float, bounds: str) -> Run:
    f = Oracle(program)
    rounds = yield from _Rounds.open(program, f, bounds, "P")
    if isinstance(rounds, Claim):
        return rounds
    while True:
        done = yield from rounds.minimise(alpha, np.zeros(len(rounds.here.values)))
        if isinstance(done, Claim):
            return done
        here, estimates = done.here, done.subproblem.multipliers(done.here)
        condition = _condition(done.subproblem.hessian(here))
        story = partial(_explain_penalty, done.round, here.x, done.count, estimates, condition)
        measures = {**here.measures(estimates), "α": done.alpha, "condition number": condition}
        yield Step(here.x, here.objective, story, measures, 1, f.evaluations)
        if claim := rounds.ending(done, estimates):
            return claim
        alpha = done.alpha * growth


@method(
    "augmented-lagrangian",
    "Augmented Lagrangian",
    "Constrained",
    description="A penalty method that also carries estimates of the multipliers and corrects them "
    "after each round, so that the weight α need not grow without end.",
    formula="x = argmin f + μ·h + α/2 ‖h‖² + …, then μ ← μ + α h and λ ← max(0, λ + α g)",
    rate="Linear, and the faster the larger α is.",
    requires=DENSE_SMOOTH,
    options=(
        Real("alpha", 10.0, _ALPHA_HELP, below=1e30),
        Real("c", 0.25, "α grows tenfold unless the violation falls by this factor.", below=1),
        BOUNDS,
    ),
    rank=lambda p: 65 if p.constraints and not p.is_linear and len(p.variables) <= 60 else None,
    max_iterations=1000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def augmented_lagrangian(program: Program, *, alpha: float, c: float, bounds: str) -> Run:
    f = Oracle(program)
    rounds = yield from _Rounds.open(program, f, bounds, "Lₐ")
    if isinstance(rounds, Claim):
        return rounds
    multipliers, error = np.zeros(len(rounds.here.values)), np.inf
    while True:
        done = yield from rounds.minimise(alpha, multipliers)
        if isinstance(done, Claim):
            return done
        here, updated = done.here, done.subproblem.surcharge.slopes(done.here.values)
        # This is ‖h‖, and for an inequality the larger of its violation and its unearned slack.
        previous, error = error, float(np.linalg.norm(updated - multipliers)) / done.alpha
        grows = error >= c * previous
        shown = done.subproblem.multipliers(here)
        story = partial(_explain_update, done.round, here.x, done.count, shown, grows, c)
        measures = {**here.measures(shown), "α": done.alpha}
        yield Step(here.x, here.objective, story, measures, 1, f.evaluations)
        if claim := rounds.ending(done, shown):
            return claim
        multipliers, alpha = updated, done.alpha * (10 if grows else 1)


@frozen(eq=False)
class _Done:
    round: Round
    subproblem: Subproblem
    here: Iterate
    count: int

    @property
    def alpha(self) -> float:
        return self.round.surcharge.alpha


class _Rounds:
    """Runs the subproblems, and deals with those that have no minimum or lead into a trap."""

    def __init__(self, here: Iterate, kept: Array, symbol: str) -> None:
        self.here, self._kept, self._symbol = here, kept, symbol
        self._last_gain = (np.inf, 0.0)  # the violation when it last halved, and α at that time
        self._start, self._first_alpha, self._restarts = here, 0.0, 0
        self._is_trapped = False

    @staticmethod
    def open(
        program: Program, f: Oracle, bounds: str, symbol: str
    ) -> Generator[Step, object, "_Rounds | Claim"]:
        here = yield from begin(program, f, within_bounds=False)
        if isinstance(here, Claim):
            return here
        return endings.contradiction(program) or _Rounds(here, bounds_to_keep(here, bounds), symbol)

    def minimise(self, alpha: float, multipliers: Array) -> Generator[Step, object, _Done | Claim]:
        found, program = self.here.conditions, self.here.program
        self._first_alpha = self._first_alpha or alpha
        if self._is_trapped:
            self._restarts, self._is_trapped = self._restarts + 1, False
            alpha, multipliers = self._first_alpha * 1e3**self._restarts, 0 * multipliers
            self.here, self._kept, self._last_gain = self._start, found.is_bound, (np.inf, 0.0)
            yield remark(
                self.here,
                "A larger α no longer lowers the violation: the first rounds led into a trap. The "
                f"method starts again from {{}} with α = {show(alpha)}, and keeps the bounds.",
            )
        for _ in range(_RETRIES):
            start = (usable_near(self.here) if self._kept.any() else None) or self.here
            multipliers = np.where(self._kept, 0.0, multipliers)
            surcharge = Quadratic(alpha, multipliers, found.is_equation, ~self._kept)
            this = Round(program, surcharge, self._symbol, self.here.x)
            subproblem = Subproblem(start, surcharge, self._kept)
            end, count = yield from solve_round(subproblem, start, this)
            if not end.has_diverged:
                self.here = end
                return _Done(this, subproblem, end, count)
            if (found.is_bound & ~self._kept).any():
                self._kept, remedy = found.is_bound, "keeps the bounds exactly"
            elif end.violation:
                alpha, remedy = 100 * alpha, f"takes α = {show(100 * alpha)}"
            else:
                break
            yield remark(
                self.here,
                f"With α = {show(surcharge.alpha)}, {self._symbol} falls without end. The method "
                f"goes back to {{}} and {remedy}.",
            )
        return endings.divergence(program, end.x)

    def ending(self, done: _Done, multipliers: Array) -> Claim | None:
        here = done.here
        if done.count < MOST_STEPS and is_solved(here, multipliers, done.round.origin):
            return settled_claim(here, multipliers)
        if here.violation < self._last_gain[0] / 2:
            self._last_gain = (here.violation, done.alpha)
        if done.alpha < min(1e14 * self._last_gain[1], _HIGHEST_ALPHA):
            return None
        if here.is_feasible:
            return settled_claim(here, multipliers)
        self._is_trapped = True
        return None if self._restarts < _RESTARTS else endings.no_feasible_point(here)


def _condition(hessian: Array) -> float:
    return float(np.linalg.cond(hessian)) if np.isfinite(hessian).all() else np.inf


def _explain_penalty(
    this: Round, x: Array, count: int, estimates: Array, condition: float
) -> Detail:
    sequel = (
        "α times a violation estimates that constraint's multiplier. The Hessian of P has the "
        f"condition number {show(condition, 3)}."
    )
    with np.errstate(all="ignore"):
        here = revisit(this.program, x)
        return this.detail(here, count, sequel, {"multiplier estimate": tidy(estimates)})


def _explain_update(this: Round, x: Array, count: int, new: Array, grows: bool, c: float) -> Detail:
    assert isinstance(this.surcharge, Quadratic)
    fate = (
        f"did not fall by the factor {show(c)}, so α grows tenfold"
        if grows
        else "is falling fast enough, so α stays"
    )
    sequel = f"Each multiplier moves by α times its constraint's value. The violation {fate}."
    columns = {"multiplier before": tidy(this.surcharge.multipliers), "after": tidy(new)}
    with np.errstate(all="ignore"):
        return this.detail(revisit(this.program, x), count, sequel, columns)
