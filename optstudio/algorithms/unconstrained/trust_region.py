"""The trust-region method, with Newton's model."""

from functools import partial

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.step import Run
from optstudio.algorithms.unconstrained.reporting import SMOOTH_FUNCTION, objective_of, report
from optstudio.algorithms.unconstrained.trust_loop import newton_models, trust
from optstudio.algorithms.unconstrained.trust_story import explain_trial
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program
from optstudio.model.start import start_point


@method(
    "trust-region",
    "Trust region",
    "Unconstrained",
    description=(
        "Minimises the quadratic model within a radius, which grows when the model predicts "
        "well and shrinks when it does not. The exact subproblem also leaves a saddle."
    ),
    formula="min ∇fᵀs + ½ sᵀ∇²f s over ‖s‖ ≤ Δ;  r = actual / predicted decrease",
    rate="Quadratic near a minimum with a definite Hessian; linear with Cauchy points.",
    requires=SMOOTH_FUNCTION,
    options=(
        Choice(
            "subproblem",
            ("exact", "cauchy", "dogleg", "steihaug"),
            "How the model is minimised within the region.",
        ),
        Real("radius", 1.0, "The first radius.", above=1e-100, below=1e100),
    ),
    rank=lambda program: None if program.is_linear else 12,
    max_iterations=20_000,
    imports=("casadi", "scipy.linalg"),
)
def trust_region(program: Program, *, subproblem: str, radius: float) -> Run:
    oracle = Oracle(program)
    f = objective_of(program, oracle)
    start = f.at(start_point(program))
    trials = trust(f, start, newton_models(f, subproblem), radius)
    return (
        yield from report(program, oracle, start, trials, partial(explain_trial, program, False))
    )
