"""The check for smooth functions without constraints.

A small gradient proves nothing, since its size depends on the scale of f. So the check measures
the Newton step to the stationary point. A Hessian counts as definite only if it holds steady on
the way there, which that of x³ or exp(−x) does not. Otherwise f itself is probed.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from optstudio.checks.nonsmooth.no_optimum import check_runaway
from optstudio.checks.second_opinion import second_opinion
from optstudio.checks.stationary import quadratics
from optstudio.checks.stationary.fit_report import with_errors
from optstudio.checks.stationary.rays import falls_for_ever
from optstudio.checks.stationary.suspect import Kind, Suspect
from optstudio.checks.verdict import Status, Verdict, checks, unconfirmed
from optstudio.display.marks import Direction, Ray
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point

_DEAD_ENDS = {
    "plateau": "on a plateau: f is flat there only to rounding, and may have no optimum that way",
    "valley": "in a flat valley, whose floor may fall for ever",
    "edge": "at the edge of the domain of f: state that edge as a bound or a constraint",
}


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.constraints or problem.integers:
        return False
    return problem.is_smooth and not problem.is_linear


@checks(_applies)
def check_unconstrained(program: Program, claim: Claim) -> Verdict:
    return second_opinion(program, claim, _judge(program, claim))


def _judge(program: Program, claim: Claim) -> Verdict:
    if claim.x is None or claim.outcome == "infeasible":
        return unconfirmed(claim, "it gives no point")
    if claim.outcome == "unbounded":
        return _check_ray(program, claim)
    x, oracle = np.asarray(claim.x, dtype=float), Oracle(program)
    value, gradient = oracle.value(x), oracle.gradient(x)
    if not (math.isfinite(value) and np.isfinite(x).all() and np.isfinite(gradient).all()):
        return unconfirmed(claim, "f or its gradient is undefined there")
    point, objective = Suspect(program, oracle, x, value, gradient), program.sign * value
    if point.hessian is None:
        return unconfirmed(claim, "f has no second derivatives there", objective)
    is_small_quadratic = program.is_quadratic and len(x) <= quadratics.MOST_VARIABLES
    is_doubtful = is_small_quadratic and point.hessian.is_singular
    if is_doubtful and (exact := _overrule_quadratic(program, claim, point)):
        return exact
    if reason := point.why_not_stationary(point.hessian):
        message = f"The method came to rest at a point that is not stationary: {reason}."
        return replace(unconfirmed(claim, reason, objective), message=message)
    kind, way_down = point.classify(point.hessian)
    certificate = {
        "checked": "the Newton step and the Hessian",
        "point": "saddle" if kind == "falling" else kind,
        "gradient_norm": math.sqrt(gradient.dot(gradient)),
        "newton_step": float(np.abs(point.step).max()),
        "newton_decrease": point.gap,
        **point.hessian.extremes(),
    }
    convex = point.is_convex
    if convex and kind == "undecided" and point.is_lost:
        kind = "plateau"
    if kind in _DEAD_ENDS or (convex and way_down is not None):
        cause = _DEAD_ENDS.get(kind, "short of the optimum: there are better points nearby")
        message = f"The method stopped at {show_point(x, 4)}, {cause}."
        return Verdict("failed", message, x, objective, certificate=certificate)
    status, message, proof = _wording(kind, convex, program.maximize)
    marks = [] if way_down is None else [Direction(x, way_down, role="bad", label="better")]
    verdict = Verdict(status, message, x, objective, {}, certificate, proof, marks=marks)
    if kind in ("minimum", "undecided"):
        return with_errors(verdict, program) if program.fit else verdict
    return replace(verdict, improvable=True)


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
            "The gradient vanishes and the Hessian is singular, but better points lie nearby.",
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
    if found is None and (proved := check_runaway(program, claim)):
        return proved
    if found is None:
        seen = claim.message.removesuffix(".") or "The method found no optimum"
        message = f"{seen}: there may be no optimum, but that is not proved."
        objective = program.objective_at(origins[1])
        return Verdict("failed", message, claim.x, objective, certificate={"checked": "rejected"})
    return _unbounded(*found)


def _unbounded(origin: Array, ray: Array, degree: int) -> Verdict:
    course = f"from {show_point(origin, 4)} along {show_point(ray, 4)}"
    return Verdict(
        "unbounded",
        f"The objective improves without end {course}.",
        origin,
        certificate={"checked": "the objective along a ray", "ray": ray, "degree": degree},
        proof=f"There it is a polynomial of degree {degree}, whose leading term was found exactly.",
        marks=[Ray(origin, ray, role="bad", bold=True)],
    )


def _overrule_quadratic(program: Program, claim: Claim, point: Suspect) -> Verdict | None:
    """Floats cannot tell a level valley from one that slopes or bends a little; fractions can."""
    found, is_point = quadratics.stationary_point_or_ray(program)
    if not is_point:
        largest = max(map(abs, found))
        return _unbounded(start_point(program), np.array([float(d / largest) for d in found]), 1)
    x = [Fraction(entry) for entry in point.x]
    if point.is_convex and quadratics.excess(program, x, found) > point.tolerated:
        reason = "exact arithmetic finds better points along a nearly flat valley"
        return unconfirmed(claim, reason, program.objective_at(point.x))
    return None
