"""The check for a concave minimand on a polytope: no vertex is better.

It finds the vertices by double description, and takes nothing from the method's own list.
"""

import math

from optstudio.checks.linear import check_farkas
from optstudio.checks.verdict import Verdict, checks_evidence, unconfirmed
from optstudio.geometry.generators import generators
from optstudio.model.claim import Claim
from optstudio.model.concavity import is_concave, objective_at_vertex
from optstudio.model.matrices import exact_data
from optstudio.model.numbers import exact_array, plural, show
from optstudio.model.program import Program

_MOST_VERTICES = 20_000


@checks_evidence("vertices")
def check_vertices(program: Program, claim: Claim) -> Verdict:
    if claim.outcome == "infeasible":
        return check_farkas(program, claim)
    if not is_concave(program):
        return unconfirmed(claim, "nothing shows that the optimum lies at a vertex")
    region = generators(exact_data(program), _MOST_VERTICES)
    if region is None:
        return unconfirmed(claim, "the region has too many vertices to compare")
    if region.rays or region.lines:
        return unconfirmed(claim, "the region is unbounded, so its vertices do not span it")
    values = {point: objective_at_vertex(program, exact_array(point)) for point in region.points}
    if any(isinstance(value, float) and not math.isfinite(value) for value in values.values()):
        return unconfirmed(claim, "the objective is undefined at a vertex")
    if claim.x is None or (objective := values.get(tuple(claim.x))) is None:
        return unconfirmed(claim, "its point is no vertex")
    if any(program.sign * value < program.sign * objective for value in values.values()):
        return unconfirmed(claim, "another vertex is better", objective)
    extreme, shape = ("maximum", "convex") if program.maximize else ("minimum", "concave")
    vertices = plural(len(values), "vertex", "vertices")
    return Verdict(
        "optimal",
        f"The {extreme} is {show(objective, 10)}: the objective is {shape}; no vertex is better.",
        claim.x,
        objective,
        certificate={
            "checked": f"a {shape} objective, a bounded region and the value at every vertex",
            "arithmetic": "exact" if program.is_exact else "floating point",
            "vertices": len(values),
        },
        proof=f"Every feasible point is a weighted mean of the region's {vertices}, and a {shape} "
        "function does no better at such a mean than at the best of them.",
    )
