"""Several facilities anywhere on the plane: the answer is allowed, but seldom provably best."""

import numpy as np

from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.geometry.location_marks import service_table
from optstudio.model.claim import Claim
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.location.polygons import is_forbidden
from optstudio.model.numbers import plural, show, show_point


@checks(lambda p: isinstance(p, PlaneLocation) and p.count > 1 and not len(p.candidates))
def check_several(problem: PlaneLocation, claim: Claim) -> Verdict:
    x = claim.x
    if x is None or x.shape != (2 * problem.count,) or not np.isfinite(x.astype(float)).all():
        return unconfirmed(claim, "it does not place every facility")
    points = x.astype(float).reshape(-1, 2)
    for point in points:
        if is_forbidden(problem.forbidden, point):
            return unconfirmed(claim, f"{show_point(point)} lies inside a forbidden region")
    served, lengths = problem.allocate(x)
    costs = problem.weights * lengths
    value = float(problem.demand.combine(costs))
    names = [f"F{k + 1}" for k in range(problem.count)]
    tables = [service_table(names, points, served, costs, problem.is_centre)]
    facilities = plural(problem.count, "facility", "facilities")
    if value == 0:
        message, proof = f"With {facilities} no site has any cost.", "No cost is negative."
        certificate = {"checked": "no cost"}
        return Verdict("optimal", message, x, value, {}, certificate, proof, tables=tables)
    return Verdict(
        "feasible",
        f"The best placing of {facilities} that was found costs {show(value)}.",
        x,
        value,
        certificate={"checked": "feasibility"},
        proof="Every facility is allowed, and every site goes to the nearest. The problem is not"
        " convex, so a better placing may exist.",
        tables=tables,
    )
