"""The verdict on a nonsmooth problem. It needs only the claimed point, and works out the rest."""

import math
from dataclasses import replace

import numpy as np

from optstudio.checks.multipliers import shadow_prices
from optstudio.checks.nonsmooth.gauges import TOLERANCE, Gauges
from optstudio.checks.nonsmooth.no_optimum import check_infeasible, check_ray, read_vector
from optstudio.checks.nonsmooth.rays import has_asymptote
from optstudio.checks.nonsmooth.relaxation import Relaxation, sides_of
from optstudio.checks.nonsmooth.searches import NEARBY, better_neighbour, lower_bound, stationarity
from optstudio.checks.nonsmooth.second_order import is_strict_minimum
from optstudio.checks.nonsmooth.weights import Bound
from optstudio.checks.verdict import Status, Verdict, checks, unconfirmed
from optstudio.display.marks import Direction
from optstudio.model.claim import Claim
from optstudio.model.curvature import curvature, is_convex
from optstudio.model.expressions import Call
from optstudio.model.numbers import Array, Number, show, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.start import start_point


def _applies(problem: Problem) -> bool:
    return isinstance(problem, Program) and not problem.integers and not problem.is_smooth


@checks(_applies)
def check_nonsmooth(program: Program, claim: Claim) -> Verdict:
    if claim.outcome == "infeasible":
        return check_infeasible(program, claim)
    x = read_vector(program, claim.x)
    if x is None:
        return unconfirmed(claim, "it gives no point")
    gauges = Gauges(program, x)
    violation, where = gauges.violation(x)
    if violation > TOLERANCE:
        return unconfirmed(claim, f"the point violates {where}", program.objective_at(x))
    if ((x < program.lower) | (x > program.upper)).any():
        x = np.clip(x, program.lower, program.upper)
        return check_nonsmooth(program, replace(claim, x=x))
    if not math.isfinite(gauges.value):
        return unconfirmed(claim, "the objective is undefined at the point")
    if claim.outcome == "unbounded":
        return check_ray(program, claim, x)
    judge = _Judge(program, claim, x, gauges)
    verdict = judge.convex() if is_convex(program) else judge.stationary()
    if verdict.status != "optimal":
        verdict = judge.at_end_of_range() or verdict
    return replace(verdict, certificate={**verdict.certificate, "primal_residual": violation})


class _Judge:
    """Judges a feasible point."""

    def __init__(self, program: Program, claim: Claim, x: Array, gauges: Gauges) -> None:
        self._program, self._claim, self._x, self._gauges = program, claim, x, gauges
        self._objective = program.sign * gauges.value + 0.0
        self._kind = "maximum" if program.maximize else "minimum"

    def _relaxation(self, convex: bool) -> Relaxation:
        program = self._program
        return Relaxation(program, self._x, program.minimand, sides_of(program), convex)

    def _prices(self, relaxation: Relaxation, weights: Array, reduced: Array) -> dict[str, Number]:
        duals = np.zeros(len(self._program.rows))
        for row, side in relaxation.sides.items():
            duals[side.row] -= side.sign * weights[row]
        return shadow_prices(self._program, duals, reduced)

    def convex(self) -> Verdict:
        gauges, relaxation = self._gauges, self._relaxation(convex=True)
        # Far along an asymptote the slope underflows, and would pass for that of a minimum.
        farthest = 2.0 if has_asymptote(self._program.minimand) else 1e10
        found = lower_bound(relaxation, gauges.size, gauges.tolerance, gauges.is_better, farthest)
        if isinstance(found, Bound) and farthest < 10 and _has_underflowed(relaxation, found):
            found = None
        if isinstance(found, Bound) and self._is_level_far_out():
            found, farthest = None, 2.0
        if found is None:
            doubt = "; the best value may be approached but never reached" * (farthest < 10)
            return self._unproved(f"no combination of subgradients proves a close bound{doubt}")
        if not isinstance(found, Bound):
            return self._unproved(f"the feasible point {show_point(found)} is better")
        if found.gap < -10 * gauges.tolerance:
            return self._unproved("its value is better than any feasible point can reach")
        bound = self._program.sign * (gauges.value - found.gap)
        margin = f" by more than {show(found.gap, 2)}" if found.gap > 0 else ""
        helped = ", with the constraints' multipliers," if self._program.constraints else ""
        return Verdict(
            "optimal",
            f"The {self._kind} is {self._shown()}, proved by subgradients that cancel on a "
            "convex problem.",
            self._x,
            self._objective,
            self._prices(relaxation, found.weights, found.reduced),
            {
                "checked": "feasibility, convexity, and a bound from subgradients",
                "bound": bound,
                "gap": abs(found.gap),
                "dual_residual": found.residual,
            },
            proof="The problem is convex, so the plane of each subgradient bounds the objective "
            f"everywhere. A convex combination of such planes{helped} is level, and shows that no "
            f"feasible point is better{margin}.",
        )

    def _is_level_far_out(self) -> bool:
        """A norm or a root can near a line without meeting it, as norm(x, 1) nears x."""
        program, start = self._program, start_point(self._program)
        is_far = np.abs(self._x) > 1e4 * (1 + np.abs(start).max())
        if not is_far.any():
            return False
        calls = {node.function for node in program.minimand_nodes if isinstance(node, Call)}
        further = np.where(is_far, 2 * self._x, self._x)
        rise = program.sign * program.objective_at(further) - self._gauges.value
        is_level = rise <= self._gauges.tolerance and self._gauges.violation(further)[0] == 0
        return bool(is_level and calls & {"norm", "sqrt"})

    def _shown(self) -> str:
        """The value, without the digits that lie beyond the tolerance."""
        digits = 1 - math.floor(math.log10(self._gauges.tolerance))
        return show(round(self._objective, digits), 10)

    def at_end_of_range(self) -> Verdict | None:
        """Optimal with or without convexity, as when a sum of absolute values reaches 0."""
        program, gauges = self._program, self._gauges
        least = float(curvature(program, program.minimand).low)
        if not abs(gauges.value - least) <= gauges.tolerance or has_asymptote(program.minimand):
            return None
        bound = program.sign * least + 0.0
        return Verdict(
            "optimal",
            f"The {self._kind} is {show(bound, 10)}: the objective's terms allow no better value.",
            self._x,
            self._objective,
            {c.name: 0.0 for c in program.constraints if not c.implicit and not c.is_bound},
            {
                "checked": "feasibility, and the range of the objective",
                "bound": bound,
                "gap": abs(gauges.value - least),
            },
            proof=f"Within the variables' bounds, the ranges of the objective's terms keep it from "
            f"passing {show(bound, 10)}, and this feasible point reaches that value.",
        )

    def stationary(self) -> Verdict:
        relaxation = self._relaxation(convex=False)
        found = stationarity(relaxation, self._gauges)
        if found is None:
            is_far = np.abs(self._x).max() > 1e6 or self._gauges.value < -1e6
            doubt = ", and at this size the problem may be unbounded" * bool(is_far)
            return self._unproved(f"the gradients at and around the point do not cancel{doubt}")
        better = better_neighbour(relaxation, self._gauges)
        status: Status = "stationary"
        message = f"The point is stationary, with the value {self._shown()}"
        proof = (
            "A convex combination of the gradients at and right beside the point cancels, with "
            "multipliers for any active constraints."
        )
        if better is not None:
            message += f", but it is no {self._kind}: {show_point(better)} is better."
        elif is_strict_minimum(relaxation, found, 1e-3 * self._gauges.tolerance):
            status, message = "local", f"A local {self._kind} with the value {self._shown()}."
            proof += (
                " Every small move makes the objective worse: across a kink or a constraint to "
                "first order, and along them to second order. A better point may lie elsewhere."
            )
        else:
            message += f", but it is not shown to be a {self._kind}."
        at_bound = np.isclose(self._x, relaxation.lower) | np.isclose(self._x, relaxation.upper)
        reduced = found.reduced[: len(self._x)] * at_bound
        return Verdict(
            status,
            message,
            self._x,
            self._objective,
            self._prices(relaxation, found.weights, reduced),
            {
                "checked": "feasibility, and a combination of nearby gradients",
                "radius": NEARBY,
                "model_decrease": max(found.decrease, 0.0),
            },
            proof=proof,
            marks=[]
            if better is None
            else [Direction(self._x, better - self._x, role="bad", label="better")],
            improvable=better is not None,
        )

    def _unproved(self, reason: str) -> Verdict:
        if self._claim.outcome != "feasible":
            return unconfirmed(self._claim, reason, self._objective)
        return Verdict(
            "feasible",
            f"The point has the value {show(self._objective, 10)}, which is not proved optimal.",
            self._x,
            self._objective,
            certificate={"checked": "feasibility", "reason": reason},
            proof=f"The point is feasible, but {reason}.",
            improvable=True,
        )


def _has_underflowed(relaxation: Relaxation, found: Bound) -> bool:
    """Whether the bound rests on a smooth term that has no slope at all in one of its variables."""
    for leaf in relaxation.leaves:
        if leaf.is_smooth and found.weights[leaf.cuts].any():
            slopes = np.array([relaxation.rows[row][1] for row in leaf.cuts])
            if (np.abs(slopes).max(axis=0) < 1e-250).any():
                return True
    return False
