"""Good choices of candidates, found quickly. Costs are finite here, with a row for each client."""

from collections.abc import Iterator, Sequence

import numpy as np

from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

Choice = tuple[int, ...]


def total_of(costs: Array, chosen: Sequence[int]) -> float:
    return float(costs[:, list(chosen)].min(axis=1).sum())


def greedy(costs: Array, count: int) -> Choice:
    """Open, one by one, the candidate that lowers the total most."""
    chosen: list[int] = []
    paid = costs.max(axis=1)
    for _ in range(count):
        checkpoint()
        totals = np.minimum(costs, paid[:, None]).sum(axis=0)
        totals[chosen] = np.inf
        chosen.append(int(totals.argmin()))
        paid = np.minimum(paid, costs[:, chosen[-1]])
    return tuple(chosen)


def swaps(costs: Array, chosen: Choice) -> Iterator[Choice]:
    """Teitz and Bart's search: exchange an open candidate for a closed one while that pays."""
    while True:
        checkpoint()
        among = np.column_stack([costs[:, list(chosen)], costs.max(axis=1)])
        nearest = among.argmin(axis=1)
        first, second = np.partition(among, 1, axis=1)[:, :2].T[:, :, None]
        gains = np.maximum(first - costs, 0).sum(axis=0)
        # Closing a facility sends its clients to their second one, or to the new one.
        order = np.argsort(nearest, kind="stable")
        serving, starts = np.unique(nearest[order], return_index=True)
        losses = np.zeros((len(chosen), costs.shape[1]))
        losses[serving] = np.add.reduceat((np.clip(costs, first, second) - first)[order], starts)
        changes = losses - gains
        changes[:, list(chosen)] = np.inf
        leaving, entering = divmod(int(changes.argmin()), costs.shape[1])
        if not changes[leaving, entering] < -1e-12 * first.sum():
            return
        chosen = (*chosen[:leaving], entering, *chosen[leaving + 1 :])
        yield chosen


def polished(costs: Array, chosen: Choice) -> Choice:
    return [chosen, *swaps(costs, chosen)][-1]
