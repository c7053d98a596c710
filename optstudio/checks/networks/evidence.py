"""What the checks of networks and tables share: reading a claim's evidence with suspicion."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import wraps
from itertools import pairwise
from typing import Any, TypeVar

from optstudio.checks.verdict import Verdict, unconfirmed
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Exact, Network

P = TypeVar("P")


class Rejected(Exception):
    """Its message is the clause that says what is wrong with the claim."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def rejecting(check: Callable[[P, Claim], Verdict]) -> Callable[[P, Claim], Verdict]:
    @wraps(check)
    def guarded(problem: P, claim: Claim) -> Verdict:
        try:
            return check(problem, claim)
        except Rejected as rejection:
            return unconfirmed(claim, str(rejection))

    return guarded


def exact(value: Any) -> Exact:
    """A float is taken at its exact value, so nothing is ever rounded in the claim's favour."""
    if isinstance(value, int | Fraction):
        return value
    require(
        isinstance(value, float) and math.isfinite(value), "it holds something that is no number"
    )
    return Fraction(value)


def numbers(values: Any, count: int, what: str) -> list[Exact]:
    require(values is not None and len(values) == count, f"it comes without {what}")
    listed = values.tolist() if hasattr(values, "tolist") else values
    return [value if type(value) is int else exact(value) for value in listed]


def node_set(claim: Claim, network: Network) -> set[int]:
    cut = claim.evidence.get("cut")
    if cut is None:
        raise Rejected("it comes without a cut")
    return set(cut) & set(range(len(network.nodes)))


def walk(claim: Claim, network: Network) -> list[int]:
    """Arcs, each of which starts where the one before it ends."""
    arcs: Sequence[int] = claim.evidence.get("arcs", ())
    require(arcs and all(0 <= a < len(network.arcs) for a in arcs), "it comes without a walk")
    links = [network.arcs[a] for a in arcs]
    require(all(a.head == b.tail for a, b in pairwise(links)), "its walk has a gap")
    return list(arcs)


def negative_cycle(claim: Claim, network: Network) -> tuple[list[int], Exact]:
    cycle = walk(claim, network)
    cost = sum(network.arcs[a].cost for a in cycle)
    require(network.arcs[cycle[0]].tail == network.arcs[cycle[-1]].head, "its cycle is open")
    require(cost < 0, "its cycle is not negative")
    return cycle, cost


def net_outflows(network: Network, flow: Sequence[Exact]) -> list[Exact]:
    balances: list[Exact] = [0] * len(network.nodes)
    for arc, amount in zip(network.arcs, flow, strict=True):
        if amount:
            balances[arc.tail] += amount
            balances[arc.head] -= amount
    return balances
