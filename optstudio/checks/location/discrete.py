"""A choice among candidates: replay the method's tree, and work out each node's bound anew.

With any prices λ for the clients, a choice S costs at least Σλ + Σ_{j∈S} Σ_i min(0, c_ij − λ_i).
A largest cost below z exists only if some choice costs 0 when every c_ij < z counts as 0 and every
other as 1, so the same bound serves a centre problem.
"""

import math
from collections.abc import Sequence

import numpy as np

from optstudio.checks.verdict import Verdict, checks, unconfirmed
from optstudio.geometry.location_marks import service_table
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.model.location.discrete import DiscreteLocation, ProofNode
from optstudio.model.location.plane import PlaneLocation
from optstudio.model.numbers import Array, plural, show, show_list

_TOLERANCE = 1e-8
_FREE, _OPEN, _CLOSED = 0, 1, -1


@checks(lambda problem: isinstance(problem, DiscreteLocation))
def check_choice(problem: DiscreteLocation, claim: Claim) -> Verdict:
    costs, count = problem.costs, problem.count
    tree: Sequence[ProofNode] = claim.evidence.get("tree", ())
    certificate = {"checked": "Lagrangian bounds", "nodes": len(tree)}
    if claim.outcome == "infeasible":
        if not _has_no_cover(costs < math.inf, count, tree):
            return unconfirmed(claim, "its tree does not rule out every choice")
        message = f"No choice of {plural(count, 'facility', 'facilities')} reaches every client."
        proof = (
            "Lagrangian bounds show that every choice leaves a client with no way to a facility."
        )
        return Verdict("infeasible", message, certificate=certificate, proof=proof)
    chosen = None if claim.x is None else problem.chosen_at(claim.x)
    if chosen is None or not len(set(chosen)) == len(chosen) == count:
        return unconfirmed(claim, f"it does not open {plural(count, 'candidate')}")
    chosen = sorted(chosen)
    paid = costs[:, chosen].min(axis=1)
    value = float(paid.max() if problem.is_centre else paid.sum())
    if value == math.inf:
        return unconfirmed(claim, "a client has no way to any open facility")
    if problem.is_centre:
        is_proved = _has_no_cover(costs < value, count, tree)
    else:
        is_proved = _costs_more(costs, count, _just_below(value, costs), tree)
    if not is_proved and claim.outcome == "optimal":
        return unconfirmed(claim, "its tree does not rule out every cheaper choice", value)
    names = [problem.candidate_names[j] for j in chosen]
    points = problem.places()[1][chosen] if isinstance(problem, PlaneLocation) else None
    goal = "largest" if problem.is_centre else "total"
    return Verdict(
        "optimal" if is_proved else "feasible",
        f"Open {show_list(names)}: the {goal} weighted distance is {show(value)}.",
        claim.x,
        value,
        certificate=certificate if is_proved else {"checked": "feasibility"},
        proof=_proof(len(tree)) if is_proved else "A better choice may exist.",
        tables=[service_table(names, points, problem.nearest(chosen), paid, problem.is_centre)],
    )


def _proof(nodes: int) -> str:
    if not nodes:
        return "Even with every candidate open, the cost would be no lower."
    return f"Lagrangian bounds rule out every better choice, in a tree of {plural(nodes, 'node')}."


def _just_below(value: float, costs: Array) -> float:
    """A cost above this is no better than the value. Whole costs improve by at least 1."""
    step = 0.999 if value < 2**40 and (costs == np.floor(costs)).all() else 0
    return value - max(step, _TOLERANCE * value, math.ulp(0))


def _has_no_cover(reaches: Array, count: int, tree: Sequence[ProofNode]) -> bool:
    return _costs_more(1.0 - reaches, count, 0.0, tree)


def _costs_more(costs: Array, count: int, level: float, tree: Sequence[ProofNode]) -> bool:
    """Whether the tree shows that every choice costs more than the level."""
    if costs.min(axis=1).sum() > level:
        return True
    # None stands for a part that is ruled out already, though the method went on in it.
    waiting: list[Array | None] = [np.full(costs.shape[1], _FREE)]
    for node in tree:
        checkpoint()
        if not waiting:
            break
        state = waiting.pop()
        if state is not None and not _is_hopeless(costs, count, level, state):
            bound, if_opened, if_closed = _bounds(costs, count, state, node.prices)
            if not bound > level:
                ruled_out = [*if_opened[list(node.closed)], *if_closed[list(node.opened)]]
                if not (node.children and all(each > level for each in ruled_out)):
                    return False
                waiting += _children(state, node)
                continue
        waiting += [None] * node.children
    return all(state is None for state in waiting)


def _children(state: Array, node: ProofNode) -> list[Array]:
    state[list(node.closed)], state[list(node.opened)] = _CLOSED, _OPEN
    if node.split is None:
        return [state]
    shut = state.copy()
    shut[node.split], state[node.split] = _CLOSED, _OPEN
    return [shut, state]


def _is_hopeless(costs: Array, count: int, level: float, state: Array) -> bool:
    """Whether the node has no choice, or costs too much with all that it may open."""
    opened, possible = state == _OPEN, state != _CLOSED
    if not opened.sum() <= count <= possible.sum():
        return True
    return bool(costs[:, opened if opened.sum() == count else possible].min(axis=1).sum() > level)


def _bounds(costs: Array, count: int, state: Array, prices: Array) -> tuple[float, Array, Array]:
    """The node's bound, and that with each free candidate opened or closed; -∞ for the others."""
    prices, usable = prices.astype(float), np.flatnonzero(state != _CLOSED)
    gains = np.zeros(len(state))
    gains[usable] = np.minimum(costs[:, usable] - prices[:, None], 0).sum(axis=0)
    free, wanted = state == _FREE, count - int((state == _OPEN).sum())
    ordered = np.concatenate([[-math.inf], np.sort(gains[free]), [math.inf]])
    terms = np.concatenate([prices, gains[state == _OPEN], ordered[1 : wanted + 1]])
    # Huge prices cancel, and must not win by their rounding errors.
    bound = float(terms.sum() - 1e-13 * (abs(terms).sum() + abs(gains).max()))
    if_opened = bound + np.maximum(gains - ordered[wanted], 0)
    if_closed = bound + np.maximum(ordered[wanted + 1] - gains, 0)
    return bound, np.where(free, if_opened, -math.inf), np.where(free, if_closed, -math.inf)
