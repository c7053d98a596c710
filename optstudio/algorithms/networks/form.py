"""Any flow or transport problem as a minimum-cost flow in whole numbers, with the way back."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import add, mul
from typing import Any

import numpy as np

from optstudio.display.detail import Cell
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Arc, Exact, simplest
from optstudio.model.networks.problems import FlowProblem, MaxFlow, ShortestPath
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import Array, show
from optstudio.model.problem import Problem

MANY_ITERATIONS = 10_000_000


def flow_or_transport(problem: Problem) -> str | None:
    suits = isinstance(problem, FlowProblem | Transport)
    return None if suits else "needs a flow in a network, or a transport table"


def common_scale(values: Iterable[Exact | None]) -> int:
    return math.lcm(*{value.denominator for value in set(values) if value})


def scaled(values: Sequence[Any], scale: int) -> list[Any]:
    return list(values) if scale == 1 else [value and int(value * scale) for value in values]


def unscaled(value: int, scale: int) -> Exact:
    return value if scale == 1 else simplest(Fraction(value, scale))


class FlowForm:
    """Costs and amounts are multiplied up to whole numbers, so that no rounding can occur.

    A flow here is counted from the arc's lower bound, and runs from 0 to `room`. A maximum
    flow gets a return arc of cost −1 from the target to the source.
    """

    def __init__(self, problem: FlowProblem | Transport) -> None:
        self.problem, self.network = problem, problem.network
        self.is_drawn = self.network.is_drawable
        arcs, supplies = _arcs_and_supplies(problem)
        self.tails, self.heads, costs, capacities, lowers = (
            [list(column) for column in zip(*arcs, strict=True)] if arcs else [[]] * 5
        )
        self.cost_scale = common_scale(costs)
        scale = self.flow_scale = common_scale([*capacities, *lowers, *supplies])
        self.costs = scaled(costs, self.cost_scale)
        self.lowers, self.supplies = scaled(lowers, scale), scaled(supplies, scale)
        total = sum(filter(None, capacities)) + sum(lowers) + sum(max(b, -b) for b in supplies)
        self.unlimited = (int(scale * total) + 1) << 32
        self.room = [self.unlimited if top is None else top for top in scaled(capacities, scale)]
        self._offset, self._has_lowers = 0, any(lowers)
        for a, lower in enumerate(self.lowers if self._has_lowers else ()):
            self.room[a] -= lower
            self.supplies[self.tails[a]] -= lower
            self.supplies[self.heads[a]] += lower
            self._offset += lower * self.costs[a]
        # Above the cost of any path, by enough that a sum's multiple of M can be read off.
        self.big_m = 8 * (max(map(abs, set(self.costs)), default=0) + 1) * (len(supplies) + 1)

    @property
    def number_type(self) -> Any:
        """For arrays of costs and potentials."""
        return np.int64 if self.big_m * (len(self.supplies) + 4) < 2**61 else object

    def is_unlimited(self, amount: int) -> bool:
        return 2 * amount > self.unlimited

    def is_due(self, count: int) -> bool:
        """Whether this step keeps its flow. On a large network only a few can."""
        return self.is_drawn or count % (len(self.tails) // 4 + 100) == 0

    def amount(self, value: int) -> Exact:
        return unscaled(value, self.flow_scale)

    def price(self, value: int) -> Exact:
        return unscaled(value, self.cost_scale)

    def amount_text(self, value: int) -> str:
        return "∞" if self.is_unlimited(value) else show(self.amount(value))

    def split(self, value: int) -> tuple[int, int]:
        """A cost as a multiple of M and the rest."""
        multiple = (2 * value + self.big_m) // (2 * self.big_m)
        return multiple, value - multiple * self.big_m

    def price_text(self, value: int) -> str:
        """Such as '−3' or 'M+2'."""
        multiple, rest = self.split(value)
        text = show(self.price(rest))
        if multiple:
            factor = {1: "", -1: "-"}.get(multiple, str(multiple))
            text = f"{factor}M{'+' * (rest > 0)}{text if rest else ''}"
        return text.replace("-", "−")

    def price_cell(self, value: int) -> Cell:
        return self.price_text(value) if self.split(value)[0] else self.price(value)

    def arc_name(self, a: int) -> str:
        ends = self.network.route([self.tails[a], self.heads[a]])
        return ends if a < len(self.network.arcs) else f"the return arc {ends}"

    def cost_of(self, flow: Sequence[int]) -> int:
        return sum(map(mul, self.costs, flow))

    def objective(self, cost: int) -> Fraction:
        scale = self.cost_scale * self.flow_scale
        return Fraction(self.problem.sign * (cost + self._offset), scale)

    def point(self, flow: Sequence[int]) -> Array:
        amounts: Sequence[Any] = flow[: len(self.problem.variables)]
        if self._has_lowers:
            amounts = list(map(add, amounts, self.lowers))
        if self.flow_scale > 1:
            amounts = list(map(self.amount, amounts))
        return np.fromiter(amounts, object, len(amounts))

    def optimal(self, flow: Sequence[int], potentials: Sequence[int]) -> Claim:
        """With potentials π, an arc's reduced cost is cost − π(tail) + π(head)."""
        if isinstance(self.problem, MaxFlow):
            level = potentials[self.problem.source]
            cut = {node for node, value in enumerate(potentials) if value >= level}
            return Claim("optimal", self.point(flow), evidence={"cut": cut})
        prices = potentials if self.cost_scale == 1 else list(map(self.price, potentials))
        return Claim("optimal", self.point(flow), evidence={"potentials": prices})

    def unbounded(self, flow: Sequence[int], cycle: Sequence[int]) -> Claim:
        """Without its return arc, the cycle of a maximum flow is a path."""
        arcs = list(cycle)
        if isinstance(self.problem, MaxFlow):
            place = arcs.index(len(self.network.arcs))
            arcs = arcs[place + 1 :] + arcs[:place]
        return Claim("unbounded", self.point(flow), evidence={"arcs": arcs})


def infeasible(cut: set[int]) -> Claim:
    """The nodes of the cut hold more than they can send out."""
    return Claim("infeasible", evidence={"cut": cut})


def _arcs_and_supplies(problem: FlowProblem | Transport) -> tuple[Sequence[Arc], Sequence[Exact]]:
    network = problem.network
    if isinstance(problem, ShortestPath):
        closed = problem.detached_arcs
        arcs = [Arc(*arc[:3], 0 if a in closed else None) for a, arc in enumerate(network.arcs)]
        return arcs, problem.unit_supplies
    if isinstance(problem, MaxFlow):
        arcs = [Arc(tail, head, 0, top, lower) for tail, head, _, top, lower in network.arcs]
        arcs.append(Arc(problem.target, problem.source, -1))
        if network.has_lower_bounds:  # they can force the value below 0
            arcs.append(Arc(problem.source, problem.target, 1))
        return arcs, [0] * len(network.nodes)
    return network.arcs, network.supplies
