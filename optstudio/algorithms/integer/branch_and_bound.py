"""Branch and bound on the LP relaxation."""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from optstudio.algorithms.integer import branch_story as story
from optstudio.algorithms.integer.branch_question import ask_for_node, ask_for_variable
from optstudio.algorithms.integer.branching import BRANCHINGS, Branching
from optstudio.algorithms.integer.divisibility import indivisible_row
from optstudio.algorithms.integer.relaxation import (
    BreakdownError,
    ExactRelaxation,
    Solution,
    relaxation_of,
)
from optstudio.algorithms.integer.requirements import INTEGER_PROGRAM
from optstudio.algorithms.integer.tree import SEARCHES, Fate, Node, Tree, cost_step
from optstudio.algorithms.method import method
from optstudio.algorithms.options import Choice, Flag
from optstudio.algorithms.requirements import at_most
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.integer_proof import Leaf
from optstudio.model.limits import MAX_MAGNITUDE
from optstudio.model.numbers import ZERO, magnitude
from optstudio.model.program import Program

_SPARE_DEPTH = 250


def _rank(program: Program) -> float | None:
    """Second to HiGHS on a larger model, whose tolerances a big M can defeat."""
    if not program.is_large and len(program.integers) <= 15:
        return 10
    return 60 if len(program.variables) + len(program.rows) <= 400 else None


@method(
    "branch-and-bound",
    "Branch and bound",
    "Integer",
    description="Solves the LP relaxation, and splits the region at a variable that is not whole. "
    "A part is dropped when it is empty, or when its relaxation cannot beat the best integer "
    "point so far. Each part starts from its parent's basis; small problems run in fractions.",
    formula="xᵢ ≤ ⌊xᵢᴿ⌋ or xᵢ ≥ ⌊xᵢᴿ⌋ + 1",
    rate="Finite on a bounded region; exponentially many nodes at worst.",
    requires=(*INTEGER_PROGRAM, at_most(20_000, rows=5000)),
    options=(
        Choice("branching", BRANCHINGS, "Which of the fractional variables splits a node."),
        Choice("search", SEARCHES, "Which open node is taken next."),
        Flag("rounding", True, "Round a bound to the next value that an integer point can have."),
    ),
    rank=_rank,
    max_iterations=500_000,
)
def branch_and_bound(program: Program, *, branching: str, search: str, rounding: bool) -> Run:
    try:
        relaxation = relaxation_of(program)
        root = relaxation.root()
        if (ray := root.ray) is None:
            tree = Tree(program, relaxation, search, cost_step(program) if rounding else ZERO)
            return (yield from _search(tree, root, branching, priced=True))
        # Any integer point at all now makes the problem unbounded. A dive might never end.
        relaxation = relaxation_of(program, priced=False)
        tree = Tree(program, relaxation, "breadth-first", ZERO)
        claim = yield from _search(tree, relaxation.root(), branching, priced=False)
        return Claim("unbounded", claim.x, ray=ray) if claim.outcome == "optimal" else claim
    except BreakdownError:
        return Claim("failed", message="A node's relaxation could not be solved in floating point.")


def _search(tree: Tree, root: Solution, rule: str, priced: bool) -> Generator[Step, Any, Claim]:
    relaxation, branching, clock = tree.relaxation, Branching(rule), count()
    now = story.Moment(tree, next(clock), tree.nodes[0], None, -math.inf, rule, priced)
    pick = yield _step(now, story.explain_start, iterations=0)
    while (node := tree.next_open() if pick is None else tree.nodes[pick]) is not None:
        if node.depth > _SPARE_DEPTH + 2 * len(tree.program.integers):
            return _too_deep(tree, node)
        # Bound: solve the node's relaxation, unless its parent's already rules it out.
        solution, node.start = node.start or root, None
        fate: Fate = "inherited"
        if not tree.cannot_improve(node.inherited):
            if node.restriction is not None:
                solution = relaxation.child(solution, node.restriction)
            node.x, fate = solution.x, _fate(tree, solution)
        node.cost, node.fate, node.taken_at = solution.cost, fate, next(clock)
        branching.learn(node)
        if fate == "integer":
            tree.incumbent = node
        if fate != "fractional" or node.x is None:
            node.leaf = Leaf(solution.prices, is_empty=fate == "empty")
            now = now.next(node, node.taken_at, tree.bound())
            pick = yield _step(now, story.explain_node, iterations=int(fate != "inherited"))
            continue
        # Branch: no integer point lies in the strip around a fractional value.
        variable = branching.choose(node.x, relaxation.fractional(node.x))
        now = now.next(node, node.taken_at, tree.bound(node.cost), variable)
        chosen = yield _step(now, story.explain_node, iterations=1)
        number = next(clock)
        tree.split(node, solution, variable if chosen is None else chosen, number)
        now = now.next(node, number, now.bound)
        pick = yield _step(now, story.explain_split, iterations=0)
    now = replace(now, number=next(clock), node=tree.incumbent or now.node)
    yield _step(now, story.explain_end, iterations=0)
    evidence = {"proof": tree.proof()}
    if tree.incumbent is None:
        return Claim("infeasible", duals=root.prices.duals, evidence=evidence)
    return Claim("optimal", tree.incumbent.x, evidence=evidence)


def _fate(tree: Tree, solution: Solution) -> Fate:
    if solution.ray is not None:
        raise BreakdownError
    if solution.x is None:
        return "empty"
    if tree.cannot_improve(solution.cost):
        return "dominated"
    return "fractional" if tree.relaxation.fractional(solution.x) else "integer"


def _step(now: story.Moment, explain: Callable[[story.Moment], Detail], iterations: int) -> Step:
    tree, node = now.tree, now.node
    is_best = node is now.incumbent
    x = node.x if iterations or is_best else None
    ask = ask_for_variable if now.variable is not None else ask_for_node
    has_choice = now.variable is not None or (now.number > 0 and now.upcoming is not None)
    ends = {"bound": now.bound, "incumbent": tree.best_cost}
    measures = {
        name: float(tree.value(cost))
        for name, cost in ends.items()
        if now.priced and magnitude(cost) < MAX_MAGNITUDE
    }
    if len(measures) == 2:
        measures["gap"] = abs(measures["incumbent"] - measures["bound"])
    return Step(
        x,
        tree.value(node.cost) if now.priced and x is not None else None,
        partial(explain, now),
        measures,
        iterations,
        is_best=is_best,
        ask=partial(ask, now) if has_choice else None,
    )


def _too_deep(tree: Tree, node: Node) -> Claim:
    if isinstance(tree.relaxation, ExactRelaxation) and (claim := indivisible_row(tree.program)):
        return claim
    return Claim(
        "limit",
        message=f"The tree is {node.depth} branches deep. On an unbounded or very long region it "
        "may never end: give the integer variables tighter bounds.",
    )
