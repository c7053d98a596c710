"""Verdicts on an integer LP: a feasible point against a bound, no point at all, or a ray."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from optstudio.checks.integer.point import integer_point
from optstudio.checks.integer.proof import FlawError, duals_in, proved_bound
from optstudio.checks.linear import check_farkas, check_ray
from optstudio.checks.polyhedron import Polyhedron
from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.frozen import frozen
from optstudio.model.claim import Claim
from optstudio.model.integer_proof import IntegerProof, Leaf
from optstudio.model.numbers import ZERO, Array, Number, exact_array, is_exact, plural, show
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_RESOLUTION = 1e-11  # relative; floats tell values this far apart


def _is_integer_lp(problem: Problem) -> bool:
    return isinstance(problem, Program) and problem.is_linear and bool(problem.integers)


@checks(_is_integer_lp)
def check_integer(program: Program, claim: Claim) -> Verdict:
    try:
        if claim.outcome == "infeasible":
            return _check_no_point(program, claim)
        if claim.outcome == "unbounded":
            return _check_integer_ray(program, claim)
        return _check_point(program, claim)
    except FlawError as flaw:
        return unconfirmed(claim, str(flaw))


@frozen
class _Bound:
    """A lower bound on cost·x, and where it comes from."""

    value: Any
    source: str
    proof: IntegerProof | None = None

    @property
    def certificate(self) -> dict[str, Any]:
        found = {"bound_from": self.source, "bound_verified": self.proof is not None}
        if self.proof is None:
            return found
        leaves = sum(isinstance(node, Leaf) for node in self.proof.tree)
        return {**found, "leaves": leaves, "cuts": len(self.proof.cuts)}

    @property
    def account(self) -> str:
        """The sentence before the conclusion."""
        if self.proof is None:
            return f"The bound is {self.source}'s own, and the check cannot retrace its search."
        leaves, cuts = self.certificate["leaves"], len(self.proof.cuts)
        if leaves > 1:
            return (
                f"The tree's {leaves:,} leaves cover every integer point, and each has a dual "
                "solution that bounds it or a Farkas vector that shows it empty."
            )
        if cuts:
            return f"The relaxation has {plural(cuts, 'cut')}, shown to lose no integer point."
        return "The relaxation alone settles it."


def _polyhedron(program: Program, claim: Claim, *vectors: Array | None) -> Polyhedron:
    proof = claim.evidence.get("proof")
    duals = duals_in(proof) if isinstance(proof, IntegerProof) else [None]
    return Polyhedron(program, *vectors, *duals)


def _bound(polyhedron: Polyhedron, claim: Claim, near: Array) -> _Bound | None:
    proof, source = claim.evidence.get("proof"), claim.evidence.get("bound from")
    if isinstance(proof, IntegerProof):
        return _Bound(proved_bound(polyhedron, proof, near), "the check", proof)
    if source and claim.bound is not None and claim.bound > -math.inf:
        return _Bound(claim.bound - polyhedron.data.offset, str(source))
    return None


def _check_point(program: Program, claim: Claim) -> Verdict:
    polyhedron = _polyhedron(program, claim, claim.x)
    data = polyhedron.data
    x, residuals = integer_point(polyhedron, claim.x)
    value = data.cost @ x
    objective = program.sign * (value + data.offset)
    certificate = {"arithmetic": "exact" if polyhedron.exact else "floating point", **residuals}
    bound = _bound(polyhedron, claim, x)
    gap: Any = math.inf
    scale = 1 if polyhedron.exact else _scale(data.cost, x, objective)
    step, tolerance = _cost_step(program), polyhedron.tolerance
    if step > _RESOLUTION * scale:
        tolerance = min(tolerance, step / 2 / scale)  # a whole step is never mere rounding
    if bound is not None:
        least = _next_value(bound.value, step, tolerance * scale)
        gap = (value - least) / scale
        if gap < -polyhedron.tolerance:
            raise FlawError("the point is better than its own bound allows")
        shown = program.sign * (least + data.offset)
        certificate |= {**bound.certificate, "bound": shown, "gap": max(float(gap), 0.0)}
    if bound is None or gap > tolerance:
        if claim.outcome == "optimal":
            left = "it gives no bound" if bound is None else f"its bound, {show(shown)}, is short"
            return unconfirmed(claim, left, objective)
        message = f"This integer point has the value {show(objective, 10)}; a better one may exist."
        certificate = {"checked": "feasibility and integrality", **certificate}
        return Verdict("feasible", message, x, objective, certificate=certificate, improvable=True)
    whose = "a verified bound" if bound.proof else f"{bound.source}'s bound"
    return Verdict(
        "optimal",
        f"The {'maximum' if program.maximize else 'minimum'} is {show(objective, 10)}, "
        f"at an integer point that meets {whose}.",
        x,
        objective,
        certificate={"checked": "feasibility, integrality and the gap to the bound", **certificate},
        proof="The point meets every constraint, and is whole where it must be. "
        f"{bound.account} No integer point does better than {show(objective, 10)}.",
    )


def _scale(cost: Array, x: Array, objective: float) -> float:
    """What a gap is measured against. A constant in the objective must not hide one."""
    floor = min(1.0, float(np.abs(cost).max())) or 1.0
    return float(
        min(abs(float(cost @ x)), abs(objective)) + floor + 1e-7 * (np.abs(cost) @ np.abs(x))
    )


def _cost_step(program: Program) -> Fraction:
    """At integer points cost·x takes only the multiples of this; 0 if there is no such step."""
    costs = {names[0]: c for names, c in (program.objective_terms or {}).items() if names and c}
    exact = [c for name, c in costs.items() if name in program.integers and isinstance(c, Fraction)]
    if len(exact) < len(costs):
        return ZERO
    tops, bottoms = (c.numerator for c in exact), (c.denominator for c in exact)
    return Fraction(math.gcd(*tops), math.lcm(*bottoms))


def _next_value(bound: Any, step: Fraction, noise: float) -> Any:
    """The first multiple of the step that the bound allows."""
    if not step or abs(bound) == math.inf:
        return bound
    rounded: Number = math.ceil((Fraction(bound) - Fraction(noise)) / step) * step
    return rounded if not noise else max(float(rounded), bound)


def _check_no_point(program: Program, claim: Claim) -> Verdict:
    relaxed = check_farkas(program, claim)
    if relaxed.status == "infeasible":
        return relaxed
    polyhedron = _polyhedron(program, claim)
    origin = np.zeros(len(program.variables))
    bound = _bound(polyhedron, claim, exact_array(origin) if polyhedron.exact else origin)
    if bound is None or bound.value < math.inf:
        raise FlawError("nothing shows that there is no integer point")
    checked = "that every part of the region is empty" if bound.proof else "an infinite bound"
    whose = "" if bound.proof else f", by the search of {bound.source}"
    return Verdict(
        "infeasible",
        f"No integer point is feasible{whose}.",
        certificate={"checked": checked, **bound.certificate},
        proof=f"{bound.account} No part is left that could hold an integer point.",
    )


def _check_integer_ray(program: Program, claim: Claim) -> Verdict:
    """With rational data, some multiple of an improving ray leads to further integer points."""
    polyhedron = Polyhedron(program, claim.x, claim.ray)
    x, residuals = integer_point(polyhedron, claim.x)
    ray = polyhedron.read(claim.ray, len(x))
    if ray is not None and ray.any() and not program.is_exact:
        # y = √2 x holds along a whole ray, but at only one integer point.
        ray = _with_small_denominators(ray, program.integer_mask)
    verdict = check_ray(program, replace(claim, x=x, ray=ray))
    if verdict.status != "unbounded" or ray is None:
        return verdict
    period = "regular intervals"
    if is_exact(ray):
        steps = ray[program.integer_mask] / np.abs(ray).max()
        period = f"every multiple of t = {math.lcm(*((ZERO + s).denominator for s in steps))}"
    checked = "a feasible integer point and an improving rational ray"
    return replace(
        verdict,
        certificate={**verdict.certificate, **residuals, "checked": checked},
        proof=f"{verdict.proof} The integer variables are whole again at {period}.",
    )


def _with_small_denominators(ray: Array, mask: Array) -> Array:
    ray = ray / (np.abs(ray[mask]).max() or 1.0)
    return np.where(mask, [float(Fraction(step).limit_denominator(1000)) for step in ray], ray)
