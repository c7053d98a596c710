"""The active-set strategy for linear constraints."""

from collections.abc import Generator
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.constrained import endings
from optstudio.algorithms.constrained.active_set_question import ask_what_to_drop
from optstudio.algorithms.constrained.active_set_story import (
    Moment,
    explain_drop,
    explain_move,
    explain_multipliers,
)
from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.opening import DENSE_SMOOTH, begin, linear_constraints, remark
from optstudio.algorithms.constrained.reduction import reduced_heading, step_length
from optstudio.algorithms.constrained.story import names
from optstudio.algorithms.constrained.working_set import Polytope
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.program import Program


@method(
    "active-set",
    "Active set",
    "Constrained",
    description="Treats a working set of constraints as equations and minimises on their face. A "
    "constraint that blocks the way joins the set, and one with a negative multiplier leaves it. "
    "From a start that is not feasible, a first phase minimises the violations in the same way.",
    formula="min f(x + s) with a·s = 0 on the working set; x ← x + min(1, ᾱ) s",
    rate="Finitely many steps for a convex QP; otherwise Newton's rate on the last face.",
    requires=(*DENSE_SMOOTH, linear_constraints),
    rank=lambda program: 55 if program.is_quadratic and program.constraints else None,
    max_iterations=20_000,
    imports=("casadi",),
)
@endings.ends_on_overflow
def active_set(program: Program) -> Run:
    f = Oracle(program)
    here = yield from begin(program, f)
    if isinstance(here, Claim):
        return here
    region = Polytope.of(here)
    if not here.is_feasible:
        yield remark(here, "Phase 1 minimises the sum of the violations, starting from {}.")
        lifted, v = region.with_artificials(here.x)
        found = yield from _Walk(here, f, lifted, is_phase_one=True).run(v)
        if found.outcome != "optimal" or found.x is None:
            return found
        here = here.within_bounds(found.x)
        if not here.is_feasible:
            return Claim("infeasible", duals=found.duals)
        if not here.is_usable:
            return endings.undefined(here)
    held = names(program, region.active_at(here.x)).replace("{", "{{").replace("}", "}}")
    yield remark(here, f"The working set at {{}} is {held or 'empty'}.")
    return (yield from _Walk(here, f, region, is_phase_one=False).run(here.x))


class _Walk:
    """In phase 1 the points are (x, z), and the objective is Σ z."""

    def __init__(self, start: Iterate, f: Oracle, region: Polytope, is_phase_one: bool) -> None:
        self._start, self._f, self._region, self._is_phase_one = start, f, region, is_phase_one
        self._width, program = len(start.x), start.program
        self._is_quadratic = is_phase_one or program.is_quadratic or program.is_linear

    def run(self, v: Array) -> Generator[Step, Any, Claim]:
        region, program, width = self._region, self._start.program, self._width
        working, is_at_minimum = region.active_at(v), False
        dropped: set[tuple[bytes, int]] = set()  # since x last moved, to rule out cycles
        while True:
            here = self._start.within_bounds(v[:width])
            if self._is_phase_one and here.is_feasible:
                return Claim("optimal", here.x)
            if here.has_diverged:
                return endings.divergence(program, here.x)
            gradient, hessian, scale = self._derivatives(here, v)
            y, z = region.face(working)
            heading = reduced_heading(z, hessian, gradient, v, scale, self._is_quadratic)

            if heading is not None and not is_at_minimum:
                longest, blocking = region.ratio_test(v, heading.direction, working)
                if not self._is_quadratic and longest:
                    t = step_length(self._f, v, heading, longest)
                else:
                    t = longest if heading.is_ray else min(1.0, longest)
                if t == np.inf:
                    return Claim("unbounded", here.x, ray=heading.direction)
                is_blocked = t == longest
                is_at_minimum = not is_blocked and (self._is_quadratic or not t)
                if not (t or is_blocked):
                    continue
                origin, v = v, v + t * heading.direction
                if is_blocked:
                    working = _changed(working, blocking)
                if (np.abs(v - origin) > 1e-12 * scale).any():
                    dropped.clear()
                joined = blocking if is_blocked else None
                story = partial(explain_move, self._moment(v, working), origin, heading, t, joined)
                yield self._step(v, story, 1)
                continue

            multipliers = region.multipliers(working, y, gradient)
            negative = np.flatnonzero((multipliers < 0) & ~region.is_equation).tolist()
            untried = [i for i in negative if (working.tobytes(), i) not in dropped]
            moment = self._moment(v, working, multipliers)
            if not untried:
                if working.any():
                    yield self._step(v, partial(explain_multipliers, moment), 0)
                return here.converged(multipliers[: len(here.values)])
            least = min(untried, key=lambda i: multipliers[i])
            ask = partial(ask_what_to_drop, moment, least)
            move = yield self._step(v, partial(explain_multipliers, moment), 0, ask)
            leaving = move if move in negative else least
            dropped.add((working.tobytes(), leaving))
            working, is_at_minimum = _changed(working, leaving), False
            yield self._step(v, partial(explain_drop, moment, leaving), 0)

    def _derivatives(self, here: Iterate, v: Array) -> tuple[Array, Array, Array]:
        if not self._is_phase_one:
            return here.gradient, self._f.hessian(here.x), here.scale
        gradient = 1.0 * (np.arange(len(v)) >= self._width)
        return gradient, np.zeros((len(v), len(v))), np.ones(len(v))

    def _moment(self, v: Array, working: Array, multipliers: Array | None = None) -> Moment:
        return Moment(self._start.program, self._region, v, working, multipliers)

    def _step(self, v: Array, story: Any, iterations: int, ask: Any = None) -> Step:
        here = self._start.within_bounds(v[: self._width])
        measures = {"violation": here.violation} if self._is_phase_one else {}
        return Step(
            here.x, here.objective, story, measures, iterations, self._f.evaluations, ask=ask
        )


def _changed(working: Array, index: int | None) -> Array:
    """A copy with one constraint put in or taken out, since steps keep the old set."""
    return working ^ (np.arange(len(working)) == index)
