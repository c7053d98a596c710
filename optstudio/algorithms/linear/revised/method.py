"""The revised simplex method with bounded variables."""

import math
from collections.abc import Callable, Generator
from typing import Any, TypeAlias

import numpy as np

from optstudio.algorithms.linear.floating.accuracy import Accuracy
from optstudio.algorithms.linear.floating.evidence import (
    crossed_bounds,
    hidden_contradiction,
    without_optimum,
)
from optstudio.algorithms.linear.floating.remarks import remark
from optstudio.algorithms.linear.pivot_rules import RULES
from optstudio.algorithms.linear.revised.basis import Basis, Move
from optstudio.algorithms.linear.revised.exact_basis import ExactBasis
from optstudio.algorithms.linear.revised.exact_story import ExactStory
from optstudio.algorithms.linear.revised.form import exact_form, scaled_form
from optstudio.algorithms.linear.revised.pricing import Pricing
from optstudio.algorithms.linear.revised.sparse_basis import SparseBasis
from optstudio.algorithms.linear.revised.sparse_story import SparseStory
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice
from optstudio.algorithms.requirements import LINEAR_PROGRAM
from optstudio.algorithms.step import Run, Step
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import LinearData, exact_data, sparse_data
from optstudio.model.numbers import Array
from optstudio.model.program import Program

# Makes the step for the present basis, from the rule, the prices, the reduced costs and the move.
Story: TypeAlias = Callable[[str, Array, Array, Move | None], Step | None]

_MOST_EXACT_ROWS, _MOST_EXACT_VARIABLES = 20, 40


@method(
    "revised-simplex",
    "Revised simplex",
    "Linear",
    description="The simplex method without the tableau: each pivot solves for the prices and for "
    "one direction. Bounds are not rows; a non-basic variable rests on either of its bounds. A "
    "small problem runs in fractions and shows B⁻¹, and a large one with a sparse LU.",
    formula="B'y = c_B; uⱼ = cⱼ − aⱼ·y; B d = aᵣ; t = the least ratio of room to rate",
    rate="Finite. Usually one to three pivots a row, each costing a few sparse solves.",
    requires=LINEAR_PROGRAM,
    options=(
        Choice(
            "rule",
            ("auto", *RULES),
            "Which of the improving variables enters. With auto it is Dantzig's rule in fractions, "
            "and the steepest edge on a large problem.",
        ),
    ),
    rank=lambda program: 70,
    max_iterations=1_000_000,
    imports=("scipy.sparse.linalg",),
)
def revised_simplex(program: Program, *, rule: str) -> Run:
    is_small = (
        len(program.rows) <= _MOST_EXACT_ROWS and len(program.variables) <= _MOST_EXACT_VARIABLES
    )
    data = exact_data(program) if is_small else sparse_data(program)
    if crossed := crossed_bounds(data):
        yield remark("The bounds of a variable contradict each other, so no basis is feasible.")
        return crossed
    if is_small:
        small = ExactBasis(exact_form(program))
        rule = "dantzig" if rule == "auto" else rule
        return (yield from pivots(small, rule, ExactStory(program, small)))
    try:
        large = SparseBasis(scaled_form(data))
        rule = "steepest-edge" if rule == "auto" else rule
        claim = yield from pivots(large, rule, SparseStory(program, large))
        if better := _second_opinion(data, claim):
            yield remark(
                "Rounding leaves this basis in doubt, so the same method solves auxiliary "
                f"problems. They prove that the problem is {better.outcome}."
            )
    except np.linalg.LinAlgError:
        return Claim("failed", message="The basis became singular, and could not be repaired.")
    return better or claim


def pivots(basis: Basis, rule: str, story: Story) -> Generator[Step | None, Any, Claim]:
    """Both phases: they differ only in the costs."""
    form, pricing = basis.form, Pricing(basis, rule)
    while True:
        cost = basis.costs()
        prices = basis.solve_transposed(cost[basis.basic])
        reduced = cost - form.transposed @ prices
        entering = pricing.entering(reduced)
        move = None if entering is None else basis.move(entering, reduced[entering])
        if not basis.trusts(move, cost):
            yield None
            continue
        yield story(pricing.rule, prices, reduced, move)
        if move is None and basis.phase == 1:
            return Claim("infeasible", duals=basis.duals(prices, cost))
        if move is None:
            return Claim("optimal", form.point(basis.x), basis.duals(prices, cost))
        if move.length == math.inf:
            return Claim("unbounded", form.point(basis.x), ray=form.point(basis.edge(move)))
        pricing.prepare(move)
        basis.apply(move)


def _second_opinion(data: LinearData, claim: Claim) -> Claim | None:
    """Other evidence, where that of the last basis does not stand up in the user's units."""
    if claim.outcome == "optimal" and claim.x is not None:
        return hidden_contradiction(data, claim.x, _solve_quietly)
    accuracy = Accuracy(data)
    if claim.duals is not None and accuracy.farkas(claim.duals) is not None:
        return None
    if claim.x is not None and accuracy.infeasibility(claim.x) < 1e-12:
        return None
    return without_optimum(data, _solve_quietly)


def _solve_quietly(data: LinearData) -> Claim:
    run = pivots(SparseBasis(scaled_form(data)), "steepest-edge", lambda *_: None)
    try:
        while True:
            next(run)
            checkpoint()
    except StopIteration as ended:
        return ended.value
