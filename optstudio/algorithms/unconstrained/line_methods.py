"""The methods that are a direction times a step rule."""

from dataclasses import replace
from functools import partial
from typing import Any

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Option, Real, Whole
from optstudio.algorithms.requirements import at_most
from optstudio.algorithms.step import Run
from optstudio.algorithms.unconstrained import directions
from optstudio.algorithms.unconstrained.descent import descend
from optstudio.algorithms.unconstrained.descent_story import explain_move
from optstudio.algorithms.unconstrained.matrices import MOST_DENSE
from optstudio.algorithms.unconstrained.objective import Objective
from optstudio.algorithms.unconstrained.reporting import SMOOTH_FUNCTION, objective_of, report
from optstudio.algorithms.unconstrained.step_rules import (
    Armijo,
    Constant,
    Exact,
    Line,
    StepRule,
    WolfePowell,
)
from optstudio.model.claim import Claim
from optstudio.model.derivatives import Oracle
from optstudio.model.program import Program
from optstudio.model.start import start_point

_RULES = ("armijo", "wolfe-powell", "exact", "constant")


def search_options(default: str, *more: str, rho: float = 0.9) -> tuple[Option, ...]:
    rules = tuple(dict.fromkeys((default, *_RULES, *more)))
    return (
        Choice("search", rules, "The rule that chooses the step length t."),
        Real(
            "sigma",
            1e-4,
            "The share of the tangent's decrease that a step must reach.",
            below=1,
            needs={"search": ("armijo", "wolfe-powell")},
        ),
        Real(
            "beta",
            0.5,
            "The factor by which a rejected step shrinks.",
            below=1,
            needs={"search": ("armijo",)},
        ),
        Real(
            "rho",
            rho,
            "The slope must flatten to this share of its first value. At least sigma.",
            below=1,
            needs={"search": ("wolfe-powell",)},
        ),
        Real("t", 0.1, "The constant step length.", needs={"search": ("constant",)}),
    )


def _rule(search: str, sigma: float, beta: float, rho: float, t: float) -> StepRule:
    rules: dict[str, StepRule] = {
        "armijo": Armijo(sigma, beta),
        "wolfe-powell": WolfePowell(sigma, rho),
        "exact": Exact(),
        "constant": Constant(t),
        "none": Constant(1.0),
    }
    return rules[search]


def run_descent(
    program: Program,
    oracle: Oracle,
    way: directions.Directions,
    search: dict[str, Any],
    squares: Objective | None = None,
) -> Run:
    rule = _rule(**search)
    if isinstance(rule, WolfePowell) and rule.rho < rule.sigma:
        return Claim("failed", message="No step need meet both conditions unless rho ≥ sigma.")
    f = squares or objective_of(program, oracle)
    start = f.at(start_point(program))
    if isinstance(rule, Armijo) and isinstance(way, directions.Steepest) and start.is_defined:
        # As in the book, t ≤ 1, unless f is so tiny that such steps go nowhere from the start.
        line = Line(objective_of(program, Oracle(program)), start, -start.gradient)
        rule = replace(rule, widens=line.is_straight(1.0, line.change(1.0)))
    explain = partial(explain_move, program, rule, squares is not None)
    return (yield from report(program, oracle, start, descend(f, start, way, rule), explain))


@method(
    "gradient-descent",
    "Gradient descent",
    "Unconstrained",
    description="Steps against the gradient, as far as the step rule says.",
    formula="x ← x − t ∇f(x)",
    rate="Linear. With exact steps, f − f* shrinks by at least ((κ − 1)/(κ + 1))² a step.",
    requires=SMOOTH_FUNCTION,
    options=(
        *search_options("armijo"),
        Choice(
            "scaling",
            ("none", "diagonal"),
            "With diagonal, the direction is gradient-like: −∇f divided by the Hessian's diagonal.",
        ),
    ),
    max_iterations=100_000,
    imports=("casadi",),
)
def gradient_descent(program: Program, *, scaling: str, **search: Any) -> Run:
    oracle = Oracle(program)
    hessian = partial(oracle.hessian, sparse=len(program.variables) > MOST_DENSE)
    diagonal = (lambda x: hessian(x).diagonal()) if scaling == "diagonal" else None
    return run_descent(program, oracle, directions.Steepest(diagonal), search)


def _newton_rank(program: Program) -> float | None:
    if program.is_linear:
        return None
    return 8 if program.is_quadratic else 11 if program.is_large else 20


@method(
    "newton",
    "Newton's method",
    "Unconstrained",
    description=(
        "Steps towards the minimum of the quadratic model. With a search, an indefinite Hessian "
        "is made definite first; without one, the method heads for any stationary point."
    ),
    formula="∇²f(x) d = −∇f(x),  x ← x + t d",
    rate="Quadratic near a minimum with a definite Hessian; one step on a convex quadratic.",
    requires=SMOOTH_FUNCTION,
    options=search_options("armijo", "none"),
    rank=_newton_rank,
    max_iterations=5000,
    imports=("casadi", "scipy.linalg"),
)
def newton(program: Program, **search: Any) -> Run:
    oracle = Oracle(program)
    hessian = partial(oracle.hessian, sparse=len(program.variables) > MOST_DENSE)
    way = directions.Newton(hessian, pure=search["search"] == "none")
    return run_descent(program, oracle, way, search)


@method(
    "cg",
    "Conjugate gradients",
    "Unconstrained",
    description="Adds a share of the last direction to −∇f, so as not to undo earlier steps.",
    formula="d ← −∇f + γ d, with γ = ‖g₊‖²/‖g‖² (Fletcher-Reeves) or g₊ᵀ(g₊ − g)/‖g‖²",
    rate="At most n steps on a convex quadratic in n variables; otherwise linear or better.",
    requires=SMOOTH_FUNCTION,
    options=(
        Choice(
            "formula",
            ("polak-ribiere", "fletcher-reeves"),
            "How γ is found. They agree on a quadratic; Fletcher-Reeves restarts every n steps.",
        ),
        *search_options("exact", rho=0.1),
    ),
    max_iterations=20_000,
    imports=("casadi",),
)
def conjugate_gradients(program: Program, *, formula: str, **search: Any) -> Run:
    way = directions.Conjugate(polak_ribiere=formula == "polak-ribiere")
    return run_descent(program, Oracle(program), way, search)


@method(
    "bfgs",
    "BFGS",
    "Unconstrained",
    description="Newton's method with a Hessian that is learnt from the changes of the gradient.",
    formula="d = −H∇f,  H ← (I − syᵀ/sᵀy) H (I − ysᵀ/sᵀy) + ssᵀ/sᵀy",
    rate="Superlinear near a minimum with a definite Hessian.",
    requires=(*SMOOTH_FUNCTION, at_most(3000)),
    options=search_options("wolfe-powell"),
    rank=lambda program: None if program.is_linear or program.is_large else 25,
    imports=("casadi",),
)
def bfgs(program: Program, **search: Any) -> Run:
    return run_descent(program, Oracle(program), directions.Bfgs(), search)


@method(
    "lbfgs",
    "Limited-memory BFGS",
    "Unconstrained",
    description="BFGS from the last few steps alone, so that no matrix is ever stored.",
    formula="d = −H∇f, with H from m pairs (s, y) by the two-loop recursion",
    rate="Linear, and usually much faster than gradient descent.",
    requires=SMOOTH_FUNCTION,
    options=(
        Whole("memory", 10, "How many steps the model remembers.", least=1, most=1000),
        *search_options("wolfe-powell"),
    ),
    rank=lambda program: 25 if program.is_large and not program.is_linear else None,
    max_iterations=20_000,
    imports=("casadi",),
)
def limited_bfgs(program: Program, *, memory: int, **search: Any) -> Run:
    return run_descent(program, Oracle(program), directions.LimitedBfgs(memory), search)
