"""The check for smooth functions without constraints.

A small gradient proves nothing, since its size depends on the scale of f. So the check measures
the Newton step to the stationary point. A Hessian counts as definite only if it holds steady on
the way there, which that of x³ or exp(−x) does not. Otherwise f itself is probed.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from optstudio.checks.stationary.fit_report import with_errors
from optstudio.checks.stationary.hessians import MOST_DENSE, Hessian, is_definite
from optstudio.checks.stationary.probes import Probes
from optstudio.checks.stationary.rays import falls_for_ever
from optstudio.checks.stationary.rounding import Rounded, evaluate
from optstudio.checks.verdict import Status, Verdict, checks, unconfirmed
from optstudio.display.marks import Direction, Ray
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point

Kind = Literal["minimum", "maximum", "saddle", "falling", "undecided", "plateau", "edge"]

_DEAD_ENDS = {
    "plateau": "on a plateau: f is flat there only to rounding, and may have no optimum that way",
    "edge": "at the edge of the domain of f: state that edge as a bound or a constraint",
}
_REFINEMENTS = 3
_STEADY = 0.75  # on the way to a degenerate point, a Newton step takes about half the curvature


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.constraints or problem.integers:
        return False
    return problem.is_smooth and not problem.is_linear


@checks(_applies)
def check_unconstrained(program: Program, claim: Claim) -> Verdict:
    if claim.x is None or claim.outcome == "infeasible":
        return unconfirmed(claim, "it gives no point")
    if claim.outcome == "unbounded":
        return _check_ray(program, claim)
    x, oracle = np.asarray(claim.x, dtype=float), Oracle(program)
    rounded, gradient = evaluate(program, x), oracle.gradient(x)
    objective = program.sign * rounded.value
    if not (np.isfinite(rounded.value) and np.isfinite(x).all() and np.isfinite(gradient).all()):
        return unconfirmed(claim, "f or its gradient is undefined there")
    point = _Point(program, oracle, x, rounded, gradient)
    if point.hessian is None:
        return unconfirmed(claim, "f has no second derivatives there", objective)
    if reason := point.why_not_stationary(point.hessian):
        message = f"The method came to rest at a point that is not stationary: {reason}."
        return replace(unconfirmed(claim, reason, objective), message=message)
    kind, way_down = point.classify(point.hessian)
    certificate = {
        "checked": "the Newton step and the Hessian",
        "point": "saddle" if kind == "falling" else kind,
        "gradient_norm": float(np.linalg.norm(gradient)),
        "newton_step": float(np.abs(point.step).max()),
        "newton_decrease": point.gap,
        **point.hessian.extremes(),
    }
    convex = is_convex(program)
    if convex and kind == "undecided" and point.is_lost:
        kind = "plateau"
    if kind in _DEAD_ENDS or (convex and way_down is not None):
        cause = _DEAD_ENDS.get(kind, "short of the optimum: there are better points nearby")
        message = f"The method stopped at {show_point(x, 4)}, {cause}."
        return Verdict("failed", message, x, objective, certificate=certificate)
    status, message, proof = _wording(kind, convex, program.maximize)
    marks = [] if way_down is None else [Direction(x, way_down, role="bad", label="better")]
    verdict = Verdict(status, message, x, objective, {}, certificate, proof, marks=marks)
    has_run_off = np.abs(x).max() > 1e3 * (1 + np.abs(start_point(program)).max())
    if kind == "undecided" and has_run_off and not convex:
        doubt = "It lies far from the start, so it may be on a valley floor that falls for ever."
        return replace(verdict, proof=f"{proof} {doubt}", improvable=True)
    if kind in ("minimum", "undecided"):
        return with_errors(verdict, program) if program.fit else verdict
    return replace(verdict, improvable=True)


@dataclass(eq=False)
class _Point:
    program: Program
    oracle: Oracle
    x: Array
    rounded: Rounded
    gradient: Array

    def __post_init__(self) -> None:
        self.hessian = Hessian.of(self._matrix(self.x))
        self.step, self.gap = np.zeros(len(self.x)), 0.0
        if self.hessian is not None:
            self.step, self.gap = self.hessian.newton(self.gradient)
        gained = self.oracle.value(start_point(self.program)) - self.rounded.value
        # How much of f may be left to gain. Each part scales with f, and ignores its constant.
        self.slack = max(
            1e-9 * abs(self.rounded.varying),
            1e-12 * abs(gained) if np.isfinite(gained) else 0.0,
            1e3 * self.rounded.error,
        )

    @property
    def is_lost(self) -> bool:
        """Whether underflow or saturation may be all that makes f look flat."""
        return self.rounded.is_saturated and self.hessian is not None and self.hessian.is_singular

    def _matrix(self, x: Array) -> Array:
        return self.oracle.hessian(x, sparse=len(x) > MOST_DENSE)

    def why_not_stationary(self, hessian: Hessian) -> str | None:
        if self.gradient[hessian.blank].any():
            return "the gradient does not vanish"
        # Where the gain is lost in rounding, comparing values cannot place x any better.
        sizes = 1 + np.abs(self.x)
        near = 1e-2 * sizes.max() if self.gap <= 1e3 * self.rounded.error else 1e-5 * sizes
        if self.gap <= self.slack and (np.abs(self.step) <= near).all():
            return None
        moved = f"a Newton step would still move x by {show(np.abs(self.step).max(), 2)}"
        if self.gap <= self.slack:
            return f"f is nearly flat there, as on an asymptote, but {moved}"
        return f"the gradient does not vanish, and {moved}"

    def classify(self, hessian: Hessian) -> tuple[Kind, Array | None]:
        """The kind of point, and a direction in which f falls."""
        if self._is_steady(hessian, 1):
            return "minimum", None
        probes = Probes(self.program, self.oracle, self.x, self.slack)
        found = probes.along([-self.step, *hessian.suspects()])
        if found.is_at_edge:
            return "edge", None
        if found.way_down is None:
            is_plateau = found.is_one_sided or (self.is_lost and found.has_level)
            return "plateau" if is_plateau else "undecided", None
        if self.is_lost and found.has_level:
            return "plateau", None
        if self._is_steady(hessian, -1) or found.only_falls:
            return "maximum", found.way_down
        return "saddle" if hessian.has_both_signs else "falling", found.way_down

    def _is_steady(self, hessian: Hessian, sign: int) -> bool:
        """Whether sign·Hessian is definite, and stays so as far as the stationary point may lie."""
        x, current = self.x, hessian
        step = self.step
        for _ in range(_REFINEMENTS):
            if not current.is_definite(sign):
                return False
            blur = current.blur(self.rounded.error_of_varying)
            beside = (self._matrix(x + step + blur), self._matrix(x + step - blur))
            if all(is_definite(sign * (other - _STEADY * current.matrix)) for other in beside):
                return True
            x = x + step
            if (following := Hessian.of(self._matrix(x))) is None:
                return False
            current, (step, _) = following, following.newton(self.oracle.gradient(x))
        return False


def _wording(kind: Kind, convex: bool, maximize: bool) -> tuple[Status, str, str]:
    best, worst = ("maximum", "minimum") if maximize else ("minimum", "maximum")
    right, wrong = ("negative", "positive") if maximize else ("positive", "negative")
    if convex:
        shape = "concave" if maximize else "convex"
        message = f"The gradient vanishes and the objective is {shape}: a global {best}."
        single = f"The Hessian is {right} definite, so there is no other."
        flat = "The Hessian is singular or nearly so, and there may be others as good."
        return "optimal", message, single if kind == "minimum" else flat
    if kind == "minimum":
        message = f"The gradient vanishes and the Hessian is {right} definite: a local {best}."
        return "local", message, "Another start may lead to a better one."
    message, proof = {
        "maximum": (
            f"This is a local {worst}, not a {best}.",
            f"The gradient vanishes, but the curvature is {wrong}: every direction is better.",
        ),
        "saddle": (
            f"This is a saddle point, not a {best}.",
            "The gradient vanishes, but the Hessian has eigenvalues of both signs.",
        ),
        "falling": (
            f"This is a degenerate saddle point, not a {best}.",
            "The gradient vanishes and the Hessian is singular, but there are better points nearby.",
        ),
        "undecided": (
            f"The gradient vanishes, but the Hessian is singular: a {best} is undecided.",
            "No better point was found along the flat directions.",
        ),
    }[kind]
    return "stationary", message, proof


def _check_ray(program: Program, claim: Claim) -> Verdict:
    assert claim.x is not None
    origins = [start_point(program), np.asarray(claim.x, dtype=float)]
    found = None if claim.ray is None else falls_for_ever(program, origins, claim.ray)
    if found is None:
        seen = claim.message.removesuffix(".") or "The method found no optimum"
        message = f"{seen}: there may be no optimum, but that is not proved."
        objective = program.objective_at(origins[1])
        return Verdict("failed", message, claim.x, objective, certificate={"checked": "rejected"})
    origin, ray, degree = found
    return Verdict(
        "unbounded",
        f"The objective improves without end from {show_point(origin, 4)} along {show_point(ray, 4)}.",
        origin,
        certificate={"checked": "the objective along a ray", "ray": ray, "degree": degree},
        proof=f"There it is a polynomial of degree {degree}, whose leading term was found exactly.",
        marks=[Ray(origin, ray, role="bad", bold=True)],
    )
