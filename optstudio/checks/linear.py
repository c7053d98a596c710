"""The check for linear programs: a dual solution, a Farkas vector or an improving ray."""

import math
from typing import Any

import numpy as np

from optstudio.checks.multipliers import by_constraint, shadow_prices
from optstudio.checks.polyhedron import Polyhedron
from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.display.detail import Table
from optstudio.display.marks import Ray
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.program import Program

_RAY_TOLERANCE = 1e-12


@checks(lambda problem: isinstance(problem, Program) and problem.is_linear and not problem.integers)
def check_linear(program: Program, claim: Claim) -> Verdict:
    if claim.outcome == "infeasible":
        return check_farkas(program, claim)
    if claim.outcome == "unbounded":
        return check_ray(program, claim)
    return _check_optimum(program, claim)


def _arithmetic(polyhedron: Polyhedron) -> str:
    return "exact" if polyhedron.exact else "floating point"


def _check_optimum(program: Program, claim: Claim) -> Verdict:
    polyhedron = Polyhedron(program, claim.x, claim.duals)
    data, tolerance = polyhedron.data, polyhedron.tolerance
    x = polyhedron.read(claim.x, len(program.variables))
    if x is None:
        return unconfirmed(claim, "it gives no point")
    value = data.cost @ x
    objective = program.sign * (value + data.offset)
    violation, where = polyhedron.violation(x)
    if violation > tolerance:
        return unconfirmed(claim, f"the point violates {where}", objective)
    duals = polyhedron.read(claim.duals, len(program.rows))
    if duals is None:
        return unconfirmed(claim, "it gives no dual solution", objective)
    dual = polyhedron.duality(data.cost, duals, x)
    if dual.residual > tolerance:
        return unconfirmed(claim, "its prices are not dual feasible", objective)
    gap = abs(value - dual.bound)
    if not polyhedron.exact:
        floor = min(1.0, np.abs(data.cost).max()) or 1.0
        gap /= min(abs(value), abs(objective)) + floor + 1e-7 * (np.abs(data.cost) @ np.abs(x))
    if gap > tolerance:
        return unconfirmed(claim, f"a duality gap of {show(float(gap), 3)} is left", objective)
    return Verdict(
        "optimal",
        f"The {'maximum' if program.maximize else 'minimum'} is {show(objective, 10)}, "
        "proved by a dual solution of the same value.",
        x,
        objective,
        shadow_prices(program, dual.duals, dual.reduced),
        {
            "checked": "primal feasibility, dual feasibility and the duality gap",
            "arithmetic": _arithmetic(polyhedron),
            "primal_residual": violation,
            "dual_residual": dual.residual,
            "gap": float(gap),
        },
        proof="The point meets every constraint. Adding up the constraints, each times its shadow "
        f"price, shows that no feasible point does better than {show(objective, 10)}.",
    )


def check_farkas(program: Program, claim: Claim) -> Verdict:
    """Whether the linear rows and the bounds contradict each other, whatever the objective."""
    if crossed := _crossed_bounds(program):
        return crossed
    polyhedron = Polyhedron(program, claim.duals)
    farkas = polyhedron.read(claim.duals, len(program.rows))
    if farkas is None:
        return unconfirmed(claim, "it gives no Farkas vector")
    if any(y and terms is None for y, terms in zip(farkas, program.row_terms, strict=True)):
        return unconfirmed(claim, "its Farkas vector uses a constraint that is not linear")
    found = polyhedron.contradiction(farkas)
    if found is None:
        return unconfirmed(claim, "its combination of the constraints is no contradiction")
    used = {c.name: y for c, y in by_constraint(program, found.duals, found.reduced).items() if y}
    return _infeasible(
        list(used),
        f"Multiply each of them by its weight and add: the variables cancel, and what is left "
        f"reads 0 ≥ {show(found.bound)}.",
        {
            "checked": "a Farkas vector",
            "arithmetic": _arithmetic(polyhedron),
            "residual": found.residual,
            "margin": found.bound,
            "farkas": used,
        },
        [
            Table(
                "Clashing constraints",
                ["weight"],
                [[y] for y in used.values()],
                list(used),
                row_keys=list(used),
            )
        ],
    )


def _crossed_bounds(program: Program) -> Verdict | None:
    for name, lower, upper in zip(program.variables, *program.box, strict=True):
        rounded = isinstance(lower, float) or isinstance(upper, float)
        if lower > upper and not (rounded and math.isclose(lower, upper, rel_tol=1e-14)):
            bounds = [(c.name, c.as_bound()) for c in program.constraints if c.is_bound]
            low = next(label for label, bound in bounds if bound[0] == name and bound[2] == lower)
            high = next(label for label, bound in bounds if bound[0] == name and bound[3] == upper)
            proof = f"{name} must be at least {show(lower)} and at most {show(upper)}."
            certificate = {"checked": "crossed bounds", "variable": name, "margin": lower - upper}
            return _infeasible(list(dict.fromkeys([low, high])), proof, certificate, [])
    return None


def _infeasible(
    names: list[str], proof: str, certificate: dict[str, Any], tables: list[Table]
) -> Verdict:
    fault = "cannot hold" if len(names) == 1 else "contradict each other"
    return Verdict(
        "infeasible",
        f"No point is feasible: {show_list(names)} {fault}.",
        certificate={**certificate, "clashing": names},
        proof=proof,
        clashing=names,
        tables=tables,
    )


def check_ray(program: Program, claim: Claim) -> Verdict:
    """Whether the objective's linear part improves without end along a feasible ray."""
    polyhedron = Polyhedron(program, claim.x, claim.ray)
    x, ray = (polyhedron.read(vector, len(program.variables)) for vector in (claim.x, claim.ray))
    if x is None or ray is None or not ray.any():
        return unconfirmed(claim, "it gives no feasible point with a ray")
    violation, where = polyhedron.violation(x)
    if violation > polyhedron.tolerance:
        return unconfirmed(claim, f"the ray's start violates {where}")
    ray = ray / np.abs(ray).max()
    if not polyhedron.exact and polyhedron.ray_violation(ray) > _RAY_TOLERANCE:
        ray = np.where(np.abs(ray) > 1e-9, ray, 0.0)
    drift = polyhedron.ray_violation(ray)
    if drift > min(polyhedron.tolerance, _RAY_TOLERANCE):
        return unconfirmed(claim, "the ray leaves the feasible region")
    cost = polyhedron.data.cost
    slope = cost @ ray
    if slope >= -polyhedron.tolerance * (np.abs(cost) @ np.abs(ray)):
        return unconfirmed(claim, "the objective does not improve along the ray")
    way = "grows" if program.maximize else "falls"
    return Verdict(
        "unbounded",
        f"The objective {way} without end along a feasible ray{_free_variable_hint(program, ray)}",
        x,
        certificate={
            "checked": "a feasible point and an improving ray",
            "arithmetic": _arithmetic(polyhedron),
            "primal_residual": violation,
            "ray_residual": drift,
            "slope": program.sign * slope,
            "ray": {name: step for name, step in zip(program.variables, ray, strict=True) if step},
        },
        proof=f"{show_point(x)} + t·{show_point(ray)} is feasible for every t ≥ 0, and the "
        f"objective {way} by {show(-slope)} for each unit of t.",
        marks=[Ray(x, ray, role="bad", bold=True, label="unbounded")],
    )


def _free_variable_hint(program: Program, ray: Array) -> str:
    falling = [name for name, step in zip(program.variables, ray, strict=True) if step < 0]
    if not falling:
        return "."
    verb = "has" if len(falling) == 1 else "have"
    bounds = ", ".join(falling[:6])
    return f"; {show_list(falling)} {verb} no lower bound, so did you mean {bounds} >= 0?"
