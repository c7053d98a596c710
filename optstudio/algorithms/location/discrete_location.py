"""The p-median and the p-centre among candidates, with a proof."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial

import numpy as np

from optstudio.algorithms.location.choice_heuristics import Choice, greedy, swaps
from optstudio.algorithms.location.choice_tree import Search, Visit, by_subgradients
from optstudio.algorithms.location.covering import cover
from optstudio.algorithms.method import method
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Mark, Point
from optstudio.frozen import frozen
from optstudio.geometry.location_marks import choice_marks, service_table
from optstudio.model.claim import Claim
from optstudio.model.location.discrete import DiscreteLocation, ProofNode
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, plural, show, show_list
from optstudio.model.problem import Problem

_MOST_PAIRS = 25_000_000


def _has_candidates(problem: Problem) -> str | None:
    if not isinstance(problem, DiscreteLocation):
        return "needs candidates, or facilities on a network"
    if len(problem.weights) * len(problem.candidate_names) > _MOST_PAIRS:
        return f"is meant for at most {_MOST_PAIRS:,} pairs of a client and a candidate"
    return None


@frozen(eq=False)
class _Plan:
    """A choice with its point and its value, which many steps share."""

    problem: DiscreteLocation
    chosen: Choice
    x: Array
    value: float

    @staticmethod
    def of(problem: DiscreteLocation, chosen: Choice) -> "_Plan":
        paid = problem.costs[:, list(chosen)].min(axis=1)
        value = float(paid.max() if problem.is_centre else paid.sum())
        return _Plan(problem, chosen, problem.point_of(sorted(chosen)), value)

    def step(self, text: str, about: tuple[int, ...] = (), gap: float | None = None) -> Step:
        measures = {} if gap is None else {"gap": gap}
        story = partial(self.explain, text, about)
        return Step(self.x, self.value, story, measures, is_best=self.value < np.inf)

    def explain(self, text: str, about: tuple[int, ...]) -> Detail:
        problem, chosen = self.problem, sorted(self.chosen)
        clients, candidates = problem.places()
        paid = problem.costs[:, chosen].min(axis=1)
        # The plane's own scene shows who is served by which facility.
        marks: list[Mark] = (
            [] if isinstance(problem, PlaneLocation) else choice_marks(problem, chosen)
        )
        marks += [Point(candidates[j], "ring", 18, role="focus", bold=True) for j in about]
        if problem.is_centre:
            worst = int(paid.argmax())
            text += f" Worst off is {problem.client_names[worst]}, at {show(self.value)}."
            marks.append(Point(clients[worst], "ring", 17, role="bad"))
        names = [problem.candidate_names[j] for j in chosen]
        return Detail(
            text,
            marks,
            [service_table(names, None, problem.nearest(chosen), paid, problem.is_centre)],
        )


@method(
    "discrete-location",
    "Discrete location",
    "Location",
    description="Chooses p of the candidates. For a sum, a greedy choice is improved by swaps, and"
    " branch and bound with Lagrangian bounds proves it or finds better. For a maximum, bisection"
    " finds the least radius within which p candidates can reach every client.",
    formula="min over |S| = p of Σᵢ (or maxᵢ) wᵢ min{d(i, j) : j ∈ S}",
    rate="Exact. Exponential at worst, but the bounds are usually tight.",
    requires=(_has_candidates,),
    rank=lambda problem: 10,
    max_iterations=1_000_000,
)
def discrete_location(problem: DiscreteLocation) -> Run:
    reaches = problem.costs < np.inf
    # No way at all costs more than every choice that reaches everyone.
    costs = np.where(reaches, problem.costs, 0)
    costs[~reaches] = 2 * costs.max(axis=1).sum() + 1
    plan = _Plan.of(problem, greedy(costs, problem.count))
    names = show_list(problem.candidate_names[j] for j in plan.chosen)
    text = f"Start greedily: open {names}, each being the one that lowers the total most."
    yield replace(plan.step(text), iterations=0)
    if plan.value == np.inf:
        found = yield from cover(reaches, plan.chosen)
        if isinstance(found, list):
            return Claim("infeasible", evidence={"tree": found})
        plan = _Plan.of(problem, found)
        yield plan.step("That left a client out of reach. This choice reaches everyone.")
    plan, tree = yield from (_centre(plan) if problem.is_centre else _median(plan, costs))
    return Claim("optimal", plan.x, evidence={"tree": tree})


_Proved = Generator[Step | None, None, tuple[_Plan, list[ProofNode]]]


def _median(plan: _Plan, costs: Array) -> _Proved:
    problem, names = plan.problem, plan.problem.candidate_names
    for chosen in swaps(costs, plan.chosen):
        (leaving,), (entering,) = set(plan.chosen) - set(chosen), set(chosen) - set(plan.chosen)
        before, plan = plan, _Plan.of(problem, chosen)
        text = f"Closing {names[leaving]} and opening {names[entering]} saves"
        text += f" {show(before.value - plan.value)}, the most of any swap."
        yield plan.step(text, (leaving, entering))
    search = Search(costs, plan.chosen, by_subgradients)
    for visit in search.visits():
        is_better = search.best != plan.chosen
        plan = _Plan.of(problem, search.best) if is_better else plan
        story = partial(_explain_visit, plan, visit, is_better)
        yield Step(plan.x, plan.value, story, {"gap": plan.value - visit.lowest_bound})
    return plan, search.tree


def _explain_visit(plan: _Plan, visit: Visit, is_better: bool) -> Detail:
    where = f"in this branch, at depth {visit.depth}," if visit.depth else "of candidates"
    text = "The search meets a better choice. " * is_better
    if visit.bound == np.inf:
        return plan.explain(f"{text}This branch cannot open the right number, and is dropped.", ())
    text += (
        f"Prices on the clients show that no choice {where} costs less than {show(visit.bound)}. "
    )
    if visit.is_leaf:
        return plan.explain(f"{text}So none beats {show(plan.value)}.", ())
    if visit.fixed:
        text += f"That settles {plural(visit.fixed, 'candidate')}. "
    if visit.split is None:
        return plan.explain(f"{text}The rest are priced anew.", ())
    name = plan.problem.candidate_names[visit.split]
    return plan.explain(f"{text}Branch on {name}: first open, then closed.", (visit.split,))


def _centre(plan: _Plan) -> _Proved:
    """The optimum is one of the costs. Those before `low` are too small, and `high` is enough."""
    problem, costs = plan.problem, plan.problem.costs
    radii = np.unique(costs[costs >= costs.min(axis=1).max()])
    low, tree = 0, list[ProofNode]()
    while low < (high := int(np.searchsorted(radii, plan.value))):
        middle = (low + high) // 2
        found = yield from cover(costs <= radii[middle], plan.chosen)
        facilities = plural(problem.count, "facility", "facilities")
        text = f"Can {facilities} reach every client within {show(radii[middle])}? "
        if isinstance(found, list):
            low, tree = middle + 1, found
            text += f"No, so the optimum is at least {show(radii[low])}."
        else:
            plan = _Plan.of(problem, found)
            text += f"Yes: {show_list(problem.candidate_names[j] for j in sorted(found))}."
        yield plan.step(text, gap=plan.value - radii[low])
    return plan, tree
