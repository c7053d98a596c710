"""What can be asked of a network."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optstudio.model.location.discrete import DiscreteLocation
from optstudio.model.networks.graph import Network
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FlowProblem(Problem):
    """Its variables are the flows on the arcs."""

    network: Network

    @property
    def is_large(self) -> bool:
        return len(self.network.arcs) + len(self.network.nodes) > 3000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MinCostFlow(FlowProblem):
    """At every node, what leaves less what enters equals the supply."""

    @property
    def summary(self) -> str:
        return f"Minimum-cost flow · {self.network.size}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class TerminalProblem(FlowProblem):
    source: int
    target: int

    @property
    def terminals(self) -> tuple[str, str]:
        return self.network.nodes[self.source], self.network.nodes[self.target]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MaxFlow(TerminalProblem):
    """Costs and supplies play no part."""

    maximize: bool = True

    @property
    def summary(self) -> str:
        return f"Maximum flow · {self.network.size}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ShortestPath(TerminalProblem):
    """Only costs play a part. A negative cycle matters if a walk to the target can take it."""

    @cached_property
    def on_the_way(self) -> set[int]:
        """The nodes of all walks from the source to the target."""
        ahead = self.network.reachable([self.source])
        return ahead & self.network.reachable([self.target], backwards=True)

    @cached_property
    def detached_arcs(self) -> frozenset[int]:
        """Arcs to close when this is posed as a flow, lest it circle where no walk leads."""
        if not self.network.has_negative_costs:
            return frozenset()
        arcs, inside = self.network.arcs, self.on_the_way
        return frozenset(a for a, arc in enumerate(arcs) if not {arc.tail, arc.head} <= inside)

    @property
    def unit_supplies(self) -> list[int]:
        nodes = range(len(self.network.nodes))
        return [(node == self.source) - (node == self.target) for node in nodes]

    @property
    def summary(self) -> str:
        return f"Shortest path · {self.network.size}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class NetworkLocation(DiscreteLocation):
    """Every node is a client and a candidate. Clients travel along the arcs to a facility."""

    network: Network

    @property
    def client_names(self) -> Sequence[str]:
        return self.network.nodes

    @property
    def candidate_names(self) -> Sequence[str]:
        return self.network.nodes

    def distances(self) -> Array:
        return self._distances

    @cached_property
    def _distances(self) -> Array:
        lengths = np.full((len(self.network.nodes),) * 2, np.inf)
        for tail, head, cost, _, _ in self.network.arcs:
            lengths[tail, head] = min(lengths[tail, head], float(cost))
        if len(lengths) <= 150:  # Floyd-Warshall is done before SciPy would be imported
            np.fill_diagonal(lengths, 0)
            for node in range(len(lengths)):
                lengths = np.minimum(lengths, lengths[:, [node]] + lengths[node])
            return lengths
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        return dijkstra(csgraph_from_dense(lengths, null_value=np.inf))

    def point_of(self, chosen: Sequence[int]) -> Array:
        x = np.zeros(len(self.variables))
        x[list(chosen)] = 1
        return x

    def chosen_at(self, x: Array) -> Sequence[int] | None:
        is_choice = len(x) == len(self.variables) and np.isin(x, (0, 1)).all()
        return np.flatnonzero(x).tolist() if is_choice else None

    def places(self) -> tuple[Array, Array]:
        """Node k stands at (k, 0). The scene knows the drawing, and moves it there."""
        count = len(self.network.nodes)
        places = np.column_stack([np.arange(count), np.zeros(count)])
        return places, places

    @property
    def summary(self) -> str:
        kind, sign = ("centre", "max") if self.is_centre else ("median", "Σ")
        return f"{self.count}-{kind} · {self.count}/G/·/d(V,V)/{sign} · {self.network.size}"

    @property
    def is_large(self) -> bool:
        return len(self.network.nodes) > 60


OnNetwork = FlowProblem | NetworkLocation
