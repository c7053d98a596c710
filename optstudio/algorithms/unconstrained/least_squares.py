"""Methods for sums of squares, which need only the residuals' first derivatives."""

from functools import partial
from typing import Any

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.step import Run
from optstudio.algorithms.unconstrained.line_methods import run_descent, search_options
from optstudio.algorithms.unconstrained.reporting import SMOOTH_FUNCTION, report
from optstudio.algorithms.unconstrained.residuals import GaussNewton, Marquardt, Squares
from optstudio.algorithms.unconstrained.trust_loop import trust
from optstudio.algorithms.unconstrained.trust_story import explain_trial
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program
from optstudio.model.start import start_point

# Data that a model meets almost exactly leave a sum far below its first value.
_TOLERANCE = 1e-12


def _sum_of_squares(program: Program) -> str | None:
    return None if program.squares is not None else "needs a sum of squares, or a fit"


@method(
    "gauss-newton",
    "Gauss-Newton",
    "Unconstrained",
    description="Replaces each residual by its tangent, and minimises those squares instead.",
    formula="(JᵀJ + γ²I) d = −Jᵀr,  x ← x + t d",
    rate="Quadratic if the residuals vanish at the solution; otherwise linear.",
    requires=(*SMOOTH_FUNCTION, _sum_of_squares),
    options=(
        *search_options("armijo", "none"),
        Real("gamma", 0.0, "The weight γ of the Tikhonov term γ²‖d‖².", below=1e100, closed=True),
    ),
    rank=lambda program: 7 if program.fit is not None and program.is_quadratic else None,
    max_iterations=5000,
    imports=("casadi",),
)
def gauss_newton(program: Program, *, gamma: float, **search: Any) -> Run:
    oracle = Oracle(program)
    squares = Squares(program, oracle)
    return run_descent(program, oracle, GaussNewton(squares, gamma), search, squares.objective)


@method(
    "levenberg-marquardt",
    "Levenberg-Marquardt",
    "Unconstrained",
    description=(
        "Gauss-Newton with a Tikhonov term, whose weight keeps the step inside a trust region."
    ),
    formula="(JᵀJ + γ²D²) s = −Jᵀr, with the least γ ≥ 0 that gives ‖Ds‖ ≤ Δ",
    rate="As Gauss-Newton near the solution, and safe far from it.",
    requires=(*SMOOTH_FUNCTION, _sum_of_squares),
    options=(
        Choice(
            "scaling",
            ("columns", "none"),
            "With columns, D holds the norms of J's columns, so that units do not matter.",
        ),
        Real(
            "gamma",
            0.0,
            "The first step's Tikhonov weight. With 0, the first radius is the size of the start.",
            below=1e100,
            closed=True,
        ),
    ),
    rank=lambda program: 10,
    max_iterations=3000,
    imports=("casadi",),
)
def levenberg_marquardt(program: Program, *, scaling: str, gamma: float) -> Run:
    oracle = Oracle(program)
    squares = Squares(program, oracle)
    f, models = squares.objective, Marquardt(squares, is_scaled=scaling == "columns")
    start = f.at(start_point(program))
    trials = trust(f, start, models.model_at, models.first_radius(start, gamma), _TOLERANCE)
    return (
        yield from report(program, oracle, start, trials, partial(explain_trial, program, True))
    )
