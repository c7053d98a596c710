"""The check for smooth functions without constraints: the gradient, then the Hessian."""

import numpy as np

from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.derivatives import Oracle
from optstudio.model.problem import Problem
from optstudio.model.program import Program


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or problem.constraints or problem.integers:
        return False
    return problem.is_smooth and not problem.is_linear


@checks(_applies)
def check_unconstrained(program: Program, claim: Claim) -> Verdict:
    if claim.x is None or claim.outcome not in ("optimal", "feasible"):
        return unconfirmed(claim, "it gives no point")
    x, f = np.asarray(claim.x, dtype=float), Oracle(program)
    objective = program.objective_at(x)
    curvatures, axes = np.linalg.eigh(f.hessian(x))
    newton = np.abs(axes.T @ f.gradient(x)) / np.maximum(np.abs(curvatures), 1e-300)
    if not newton.max() <= 1e-6 * (1 + np.abs(x).max()):
        return unconfirmed(claim, "the gradient does not vanish", objective)
    certificate = {"checked": "the gradient and the Hessian", "newton_step": newton.max()}
    if is_convex(program):
        message = "The gradient vanishes and the problem is convex, so the optimum is global."
        return Verdict("optimal", message, x, objective, certificate=certificate)
    if curvatures[0] > 1e-8 * curvatures[-1] > 0:
        message = "The gradient vanishes and the Hessian is definite: a local optimum."
        return Verdict("local", message, x, objective, certificate=certificate)
    message = "The gradient vanishes, but the Hessian does not show an optimum."
    return Verdict("stationary", message, x, objective, certificate=certificate)
