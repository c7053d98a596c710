"""Branch and bound over which candidates are open, with Lagrangian bounds.

Dropping "every client is served once" for a price λ leaves each candidate the gain
Σ_i min(0, c_ij − λ_i). The prices plus the p best gains bound every choice from below.
"""

from collections.abc import Callable, Iterator

import numpy as np

from optstudio.algorithms.location.choice_heuristics import Choice, polished, total_of
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.location.discrete import ProofNode
from optstudio.model.numbers import Array

FREE, OPEN, CLOSED = 0, 1, -1


@frozen(eq=False)
class Node:
    state: Array  # FREE, OPEN or CLOSED for each candidate
    prices: Array
    depth: int = 0


@frozen(slots=True)
class Visit:
    """What became of a node."""

    depth: int
    bound: float
    lowest_bound: float  # of all nodes that are not yet ruled out
    fixed: int
    split: int | None
    is_leaf: bool


# Gives a node good prices, and for each candidate the share by which the relaxation opens it.
Pricing = Callable[["Search", Node], tuple[Array, Array]]


class Search:
    """Improves `best` until `tree` proves that nothing costs `level` or less.

    With `ceiling`, only a choice that costs no more than that is of interest.
    """

    def __init__(
        self, costs: Array, start: Choice, pricing: Pricing, ceiling: float = np.inf
    ) -> None:
        self.costs, self.count = costs, len(start)
        self.best, self.value = start, total_of(costs, start)
        self.tree: list[ProofNode] = []
        self._pricing, self._ceiling = pricing, ceiling
        self._is_whole = bool((costs == np.floor(costs)).all())

    @property
    def level(self) -> float:
        step = 0.99 if self._is_whole and self.value < 2**40 else 0
        return min(self.value - max(step, 5e-9 * self.value), self._ceiling)

    def offer(self, chosen: Array, *, polish: bool = False) -> None:
        choice = tuple(chosen.tolist())
        choice = polished(self.costs, choice) if polish else choice
        if (value := total_of(self.costs, choice)) < self.value:
            self.best, self.value = choice, value

    def visits(self) -> Iterator[Visit]:
        first = self.costs[:, list(self.best)].min(axis=1)
        floor = float(self.costs.min(axis=1).sum())
        waiting = [(Node(np.full(self.costs.shape[1], FREE, dtype=np.int8), first), floor)]
        while waiting and self.value > floor:
            checkpoint()
            node, inherited = waiting.pop()
            proof, bound = self._examine(node)
            bound, state = max(bound, inherited), node.state.copy()
            self.tree.append(proof)
            state[list(proof.closed)], state[list(proof.opened)] = CLOSED, OPEN
            for side in (CLOSED, OPEN)[: proof.children]:
                if proof.split is not None:
                    state[proof.split] = side
                waiting.append((Node(state.copy(), proof.prices, node.depth + 1), bound))
            lowest = min([self.value, *(each for _, each in waiting)])
            fixed = len(proof.closed) + len(proof.opened)
            yield Visit(node.depth, bound, lowest, fixed, proof.split, not proof.children)

    def _examine(self, node: Node) -> tuple[ProofNode, float]:
        opened, free = np.flatnonzero(node.state == OPEN), np.flatnonzero(node.state == FREE)
        wanted = self.count - len(opened)
        if not 0 <= wanted <= len(free):
            return ProofNode(node.prices), np.inf
        if wanted in (0, len(free)):
            only = np.concatenate([opened, free[:wanted]])
            self.offer(only)
            return ProofNode(node.prices), total_of(self.costs, only.tolist())
        prices, shares = self._pricing(self, node)
        gains = np.minimum(self.costs - prices[:, None], 0).sum(axis=0)
        ranked = free[np.argsort(gains[free], kind="stable")]
        taken, left = ranked[:wanted], ranked[wanted:]
        bound = float(prices.sum() + gains[opened].sum() + gains[taken].sum())
        if bound <= self.level:
            likely = free[np.argsort(-shares[free], kind="stable")[:wanted]]
            self.offer(
                np.concatenate([opened, likely]),
                polish=len(self.tree) < 20 or len(self.tree) % 10 == 0,
            )
        if bound > self.level:
            return ProofNode(prices), bound
        closed = left[bound + gains[left] - gains[taken[-1]] > self.level]
        forced = taken[bound - gains[taken] + gains[left[0]] > self.level]
        undecided = np.setdiff1d(free, [*closed, *forced])
        # After much has been fixed, new prices may settle the rest without a split.
        is_settling = len(undecided) < 0.7 * len(free)
        split = None if is_settling else int(undecided[abs(shares[undecided] - 0.55).argmin()])
        return ProofNode(prices, closed.tolist(), forced.tolist(), split), bound


def by_subgradients(search: Search, node: Node) -> tuple[Array, Array]:
    """Raise the price of a client that nobody serves, and lower it where several do."""
    usable = np.flatnonzero(node.state != CLOSED)
    costs = np.ascontiguousarray(search.costs[:, usable].T)
    head_start = np.where(node.state[usable] == OPEN, np.inf, 0)
    least, savings = costs.min(axis=0), np.empty_like(costs)
    prices, way = np.maximum(node.prices, least), np.zeros(len(least))
    best, highest, shares = prices, -np.inf, np.zeros(len(node.state))
    stride, idle, patience = 2.0, 0, 10 if node.depth else 25
    for _ in range(60 * patience):
        checkpoint()
        gains = np.minimum(np.subtract(costs, prices, out=savings), 0, out=savings).sum(axis=1)
        taken = np.argpartition(gains - head_start, search.count - 1)[: search.count]
        bound = prices.sum() + gains[taken].sum()
        shares *= 0.95
        shares[usable[taken]] += 0.05
        idle = 0 if bound > highest + 1e-3 * (search.value - bound) else idle + 1
        if bound > highest:
            best, highest = prices, bound
            search.offer(usable[taken])
        if idle >= patience:
            stride, idle = stride / 2, 0
        unserved = 1.0 - (savings[taken] < 0).sum(axis=0)
        way = unserved + 0.5 * way  # some of the last direction damps the zigzag
        if highest > search.level or stride < 0.01 or not way.any():
            break
        prices = np.maximum(prices + stride * (search.value - bound) / (way @ way) * way, least)
    return best, shares
