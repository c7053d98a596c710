"""Proofs that a nonlinear problem is infeasible or unbounded."""

from fractions import Fraction
from functools import partial
from itertools import groupby, product

import numpy as np

from optstudio.checks.linear import check_farkas
from optstudio.checks.multipliers import shadow_prices
from optstudio.checks.nonsmooth.rays import AlongRay, has_asymptote, tidy_rays
from optstudio.checks.nonsmooth.relaxation import Relaxation, sides_of
from optstudio.checks.nonsmooth.searches import lower_bound
from optstudio.checks.nonsmooth.weights import Bound
from optstudio.checks.verdict import Verdict, checks_evidence, unconfirmed
from optstudio.display.marks import Ray
from optstudio.model.build import combine
from optstudio.model.claim import BREAKDOWN, Claim
from optstudio.model.curvature import curvature
from optstudio.model.expressions import Call, Expr
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point


def read_vector(program: Program, values: Array | None) -> Array | None:
    if values is None or np.shape(values) != (len(program.variables),):
        return None
    floats = np.asarray(values, dtype=float)
    return floats if np.isfinite(floats).all() else None


@checks_evidence(BREAKDOWN)
def check_breakdown(program: Program, claim: Claim) -> Verdict:
    """A method stuck or ran off. Often that is because the problem has no optimum."""
    x = read_vector(program, claim.evidence[BREAKDOWN])
    if x is None or program.is_large or program.is_linear:
        return unconfirmed(claim, "it gives no proof")
    start = start_point(program)
    if proved := check_runaway(program, Claim("unbounded", x, ray=x - start)):
        return proved
    near = x if np.abs(x).max() < 1e6 * (1 + np.abs(start).max()) else start
    return check_infeasible(program, Claim("infeasible", near))


def check_infeasible(program: Program, claim: Claim) -> Verdict:
    """By a Farkas vector, or by a positive lower bound on the violation of the convex rows."""
    verdict = check_farkas(program, claim)
    if verdict.status == "infeasible":
        return verdict
    if out_of_range := _row_out_of_range(program):
        return out_of_range
    x = read_vector(program, claim.x)
    excesses = {
        combine([(Fraction(side.sign), side.body)], -side.limit): program.rows[side.row].name
        for side in sides_of(program)
    }
    convex = [excess for excess in excesses if curvature(program, excess).convex]
    if x is None or not convex:
        return verdict
    violation = Call("max", tuple(convex))
    found: Bound | Array | None = x
    for _ in range(60):  # each round at least halves the violation
        if not isinstance(found, np.ndarray):
            break
        relaxation = Relaxation(program, found, violation, [], convex=True)
        worst, last = relaxation.objective.value, len(relaxation.rows)
        if not worst > 1e-9 * np.abs(program.rows_at(relaxation.x)).max():
            return unconfirmed(claim, f"{show_point(found)} meets all the convex constraints")
        halves = partial(_is_below, program, violation, worst / 2)
        found = lower_bound(relaxation, worst, 0.9 * worst, halves)
    if not isinstance(found, Bound):
        return unconfirmed(claim, "no combination of the constraints is a contradiction")
    weights = found.weights[last - len(convex) : last]  # the outermost maximum's rows come last
    names = [excesses[excess] for excess, w in zip(convex, weights, strict=True) if w > 0]
    prices = shadow_prices(program, np.zeros(len(program.rows)), found.reduced)
    names = list(dict.fromkeys([*names, *(name for name, price in prices.items() if price)]))
    fault = "cannot hold" if len(names) == 1 else "contradict each other"
    margin = worst - found.gap
    return Verdict(
        "infeasible",
        f"No point is feasible: {show_list(names)} {fault}.",
        certificate={
            "checked": "a bound on the violation of convex constraints",
            "margin": margin,
            "residual": found.residual,
            "clashing": names,
        },
        proof="These constraints are convex, so their tangent planes hold at every feasible point. "
        f"Added up with weights, the planes read 0 ≥ {show(margin)}.",
        clashing=names,
    )


def _row_out_of_range(program: Program) -> Verdict | None:
    for row in program.rows:
        low, high = (float(end) for end in curvature(program, row.body).range)
        for end, side, way in ((low, row.upper, 1), (high, row.lower, -1)):
            if (margin := way * (end - float(side))) > 1e-9 * (1 + abs(end) + abs(float(side))):
                return Verdict(
                    "infeasible",
                    f"No point is feasible: {row.name} cannot hold.",
                    certificate={
                        "checked": "the range of a constraint's function",
                        "margin": margin,
                        "clashing": [row.name],
                    },
                    proof=f"Within the variables' bounds, its function is never "
                    f"{'below' if way > 0 else 'above'} {show(end)}, so it misses {show(side)}.",
                    clashing=[row.name],
                )
    return None


def _is_below(program: Program, expression: Expr, level: float, y: Array) -> bool:
    return bool(program.value_of(expression, y) < level)


def check_ray(program: Program, claim: Claim, x: Array) -> Verdict:
    given = read_vector(program, claim.ray)
    if given is None or not given.any():
        return unconfirmed(claim, "it gives no ray")
    ray = next((r for r in tidy_rays(given) if AlongRay(program, x, r).proves_unbounded()), None)
    if ray is None:
        reason = "the objective may improve without end, but its ray does not prove that"
        return unconfirmed(claim, reason, program.objective_at(x))
    return _unbounded(program, x, ray)


def _unbounded(program: Program, x: Array, ray: list[Fraction]) -> Verdict:
    way = "grows" if program.maximize else "falls"
    return Verdict(
        "unbounded",
        f"The objective {way} without end along a feasible ray.",
        x,
        certificate={
            "checked": "a feasible point and an improving ray",
            "ray": {name: step for name, step in zip(program.variables, ray, strict=True) if step},
        },
        proof=f"{show_point(x)} + t·{show_point(ray)} is feasible for every t ≥ 0, and the rates "
        f"of the objective's terms show that it {way} without end as t grows.",
        marks=[Ray(x, np.array(ray, dtype=float), role="bad", bold=True, label="unbounded")],
    )


def check_runaway(program: Program, claim: Claim) -> Verdict | None:
    """For iterates that ran off: a ray in their direction, from a plain point that is feasible."""
    x, given = read_vector(program, claim.x), read_vector(program, claim.ray)
    if x is None or given is None or not given.any() or program.is_large:
        return None
    start = start_point(program)
    for ray, _ in groupby(tidy_rays(given)):
        way = np.array(ray, dtype=float)
        for base, t in product((start, np.where(way == 0, x, 0.0)), (0, 1, 10, 1000)):
            origin = base + t * way
            if _is_feasible(program, origin) and AlongRay(program, origin, ray).proves_unbounded():
                return _unbounded(program, origin, ray)
    return None


def _is_feasible(program: Program, x: Array) -> bool:
    """Without any tolerance, and not so far out that rounding could hide a violation."""
    rows = program.rows_at(x)
    holds = ((program.row_lower <= rows) & (rows <= program.row_upper)).all()
    is_inside = ((program.lower <= x) & (x <= program.upper)).all()
    has_underflow = (rows == 0).any() and any(has_asymptote(row.body) for row in program.rows)
    return bool(holds and is_inside and np.abs(x).max() < 1e6 and not has_underflow)
