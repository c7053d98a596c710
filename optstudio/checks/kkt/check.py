"""The verdict on a smooth problem with constraints or bounds."""

from dataclasses import replace
from typing import Any

import numpy as np

from optstudio.checks.kkt.first_order import Balance, balance_at, is_irregular
from optstudio.checks.kkt.large import SparseBalance
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.checks.kkt.ray import check_quadratic_ray
from optstudio.checks.kkt.second_order import curvature_at
from optstudio.checks.kkt.valley import has_sloping_valley
from optstudio.checks.linear import check_farkas
from optstudio.checks.multipliers import shadow_prices
from optstudio.checks.second_opinion import second_opinion
from optstudio.checks.verdict import Status, Verdict, checks, unconfirmed
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Call, Constant, Power, walk
from optstudio.model.numbers import Array, show
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_MOST_DENSE = 300
_MOST_DENSE_QP = 30
_UNDERFLOW = "the objective is flat there only because its terms underflow"
_KKT = (
    "The point is feasible, and the objective's gradient is balanced by the gradients of the "
    "active constraints, with multipliers of the right signs."
)


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.integers or not problem.constraints:
        return False
    return problem.is_smooth and not problem.is_linear


@checks(_applies)
def check_kkt(program: Program, claim: Claim) -> Verdict:
    return second_opinion(program, claim, _judge(program, claim))


def _judge(program: Program, claim: Claim) -> Verdict:
    if claim.outcome == "infeasible":
        return check_farkas(program, claim)
    if claim.outcome == "unbounded":
        return check_quadratic_ray(program, claim)
    x = _read(claim.x, len(program.variables))
    if x is None:
        return unconfirmed(claim, "it gives no point")
    duals = _read(claim.duals, len(program.rows)) if program.rows else np.zeros(0)
    is_small = len(x) <= _MOST_DENSE and len(program.rows) <= 10 * _MOST_DENSE
    has_duality = program.is_quadratic and len(x) > _MOST_DENSE_QP and is_convex(program)
    if duals is not None and (has_duality or not is_small):
        verdict = _check_large(program, claim, x, duals)
        if verdict.status != "failed" or not is_small:
            return verdict
    if not is_small:
        return unconfirmed(claim, "it gives no multipliers", program.objective_at(x))
    try:
        return _check_small(program, claim, x)
    except np.linalg.LinAlgError:
        return unconfirmed(claim, "the derivatives overflow there", program.objective_at(x))


def _read(vector: Array | None, length: int) -> Array | None:
    if vector is None or np.shape(vector) != (length,):
        return None
    floats = np.asarray(vector, dtype=float)
    return floats if np.isfinite(floats).all() else None


def _check_small(program: Program, claim: Claim, x: Array) -> Verdict:
    near = Neighbourhood(program, x)
    objective = program.sign * near.value + 0.0
    if not near.is_defined:
        return unconfirmed(claim, "a function is undefined at its point")
    if not near.is_feasible:
        worst = int(np.argmax(near.violations))
        excess = show(abs(near.values[worst]), 2)
        reason = f"the point violates {near.conditions.labels[worst]} by {excess}"
        return unconfirmed(claim, reason, objective)
    if not near.has_slopes:
        return _feasible(near, "a derivative is undefined or overflows there, so no test applies")
    balance = balance_at(near)
    if is_irregular(near, balance):
        reason = (
            "no multipliers exist: the active constraints' gradients cancel, as in a cusp, so it "
            "is a Fritz John point and the KKT test does not apply"
        )
        # Another method would only creep further into the same cusp.
        return replace(_feasible(near, reason), improvable=False)
    if balance.fault and claim.outcome == "feasible":
        return _feasible(near, f"it is not shown to be a KKT point: {balance.fault}")
    if balance.fault:
        return unconfirmed(claim, balance.fault, objective)
    if has_sloping_valley(near, balance.hessian, balance.active):
        reason = "exact arithmetic finds better points along a nearly flat valley"
        return unconfirmed(claim, reason, objective)
    certificate = {
        "primal_residual": float(near.violations.max(initial=0.0)),
        "dual_residual": balance.residual,
        "gap": balance.gap,
        "active": [near.conditions.labels[i] for i in np.flatnonzero(balance.active)],
    }
    duals = near.conditions.duals(balance.multipliers)
    verdict = _classify(near, balance, certificate)
    count = len(program.rows)
    return replace(verdict, duals=shadow_prices(program, duals[:count], duals[count:]))


def _classify(near: Neighbourhood, balance: Balance, certificate: dict[str, Any]) -> Verdict:
    program, x = near.program, near.x
    is_constant = isinstance(program.minimand, Constant)
    if not is_constant and _has_underflow(program, x, near.gradient, balance.hessian):
        return _feasible(near, _UNDERFLOW)
    if is_constant or is_convex(program):
        return _kkt_verdict(program, x, "optimal", certificate)
    curvature = curvature_at(near, balance)
    certificate["least_curvature"] = curvature.least
    if curvature.kind == "minimum":
        return _kkt_verdict(program, x, "local", certificate)
    verdict = _kkt_verdict(program, x, "stationary", certificate)
    if curvature.kind == "undecided":
        return replace(verdict, improvable=balance.is_inflection)
    opposite = "minimum" if program.maximize else "maximum"
    name = "saddle" if curvature.kind == "saddle" else f"local {opposite}"
    return replace(
        verdict,
        message=f"A KKT point with the value {show(verdict.objective, 10)}, but a {name}: the "
        "objective improves along a feasible curve.",
        proof=f"{_KKT} But the Lagrangian curves the wrong way along a critical direction.",
        improvable=True,
    )


def _has_underflow(program: Program, x: Array, gradient: Array, hessian: Any) -> bool:
    """Far out on an asymptote such as exp(-x), every derivative rounds to 0."""
    if program.is_quadratic or not ((gradient == 0) & (hessian.diagonal() == 0)).any():
        return False
    nodes = walk([program.objective])
    powers = [n for n in nodes if isinstance(n, Power) and not isinstance(n.exponent, Constant)]
    calls = [n for n in nodes if isinstance(n, Call) and n.function in ("exp", "tanh", "erf")]
    values = Tape([*powers, *calls], program.variables)(x)
    limits = [0.0] * len(powers) + [float(call.function != "exp") for call in calls]
    return any(abs(value) == limit for value, limit in zip(values, limits, strict=True))


def _check_large(program: Program, claim: Claim, x: Array, duals: Array) -> Verdict:
    balance = SparseBalance(program, x, duals)
    if balance.fault:
        return unconfirmed(claim, balance.fault, program.objective_at(x))
    if _has_underflow(program, x, balance.at.gradient, balance.at.hessian):
        return unconfirmed(claim, _UNDERFLOW, program.objective_at(x))
    certificate = {
        "primal_residual": balance.violation,
        "dual_residual": balance.residual,
        "gap": balance.gap,
    }
    status: Status = "optimal"
    if not is_convex(program):
        status = "local" if balance.is_strict_minimum() else "stationary"
    prices = shadow_prices(program, balance.duals, balance.reduced)
    return replace(_kkt_verdict(program, x, status, certificate), duals=prices)


def _kkt_verdict(program: Program, x: Array, status: Status, found: dict[str, Any]) -> Verdict:
    objective = program.objective_at(x) + 0.0
    goal, value = "maximum" if program.maximize else "minimum", show(objective, 10)
    if isinstance(program.minimand, Constant):
        message = f"The point is feasible, and the objective is {value} everywhere."
        checked, proof = (
            "feasibility",
            "With a constant objective, every feasible point is optimal.",
        )
    elif status == "optimal":
        message = f"The {goal} is {value}: a KKT point of a convex problem."
        checked = "the KKT conditions and convexity"
        proof = f"{_KKT} The problem is convex, so no feasible point does better."
    elif status == "local":
        message = (
            f"A local {goal} with the value {value}: a KKT point that passes the second-order test."
        )
        checked = "the KKT conditions and the curvature on the critical cone"
        proof = (
            f"{_KKT} Every feasible direction makes the objective worse, to first or second "
            "order. The problem is not shown to be convex, so a better point may lie elsewhere."
        )
    else:
        message = f"A KKT point with the value {value}; the second-order test does not decide."
        checked = "the KKT conditions and the curvature on the critical cone"
        proof = f"{_KKT} The Lagrangian is not shown to curve upwards in every critical direction."
    certificate = {"checked": checked, **found}
    return Verdict(status, message, x, objective, certificate=certificate, proof=proof)


def _feasible(near: Neighbourhood, reason: str) -> Verdict:
    objective = near.program.sign * near.value + 0.0
    return Verdict(
        "feasible",
        f"The point is feasible, with the value {show(objective, 10)}, but {reason}.",
        near.x,
        objective,
        certificate={
            "checked": "feasibility",
            "primal_residual": float(near.violations.max(initial=0.0)),
        },
        improvable=True,
    )
