"""A flow as a sum of flows along paths and around cycles."""

from collections.abc import Sequence
from typing import NamedTuple

from optstudio.model.limits import checkpoint
from optstudio.model.networks.graph import Exact, Network


class Strand(NamedTuple):
    arcs: list[int]
    amount: Exact
    is_cycle: bool


def decompose(network: Network, flow: Sequence[Exact]) -> list[Strand]:
    """Paths from where the flow arises to where it ends, then cycles. The flow must be ≥ 0."""
    arcs, left = network.arcs, list(flow)
    excess: list[Exact] = [0] * len(network.nodes)
    leaving: list[list[int]] = [[] for _ in network.nodes]
    for a in reversed(range(len(arcs))):
        if left[a]:
            excess[arcs[a].tail] += left[a]
            excess[arcs[a].head] -= left[a]
            leaving[arcs[a].tail].append(a)

    def follow(start: int) -> Strand:
        """Along the flow, until it ends or meets itself."""
        checkpoint()
        walk: list[int] = []
        node, seen = start, {start: 0}
        while excess[node] >= 0:
            walk.append(leaving[node][-1])
            node = arcs[walk[-1]].head
            if node in seen:
                cycle = walk[seen[node] :]
                return Strand(cycle, min(left[a] for a in cycle), True)
            seen[node] = len(walk)
        amount = min(excess[start], -excess[node], *(left[a] for a in walk))
        excess[start] -= amount
        excess[node] += amount
        return Strand(walk, amount, False)

    strands = []
    for remains in (lambda node: excess[node] > 0, lambda node: leaving[node]):
        for start in range(len(network.nodes)):
            while remains(start):
                strands.append(strand := follow(start))
                for a in strand.arcs:
                    left[a] -= strand.amount
                    if not left[a]:
                        leaving[arcs[a].tail].pop()
    return sorted(strands, key=lambda strand: strand.is_cycle)
