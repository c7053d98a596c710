"""A directed graph with the numbers on its nodes and arcs, all of them exact."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from optstudio.frozen import frozen
from optstudio.model.errors import Span
from optstudio.model.numbers import plural

# Whole numbers stay ints, which are many times faster than Fractions.
Exact: TypeAlias = int | Fraction

MAX_NODES = 5_000_000
_MOST_NODES_DRAWN = 120
_MOST_ARCS_DRAWN = 420


def simplest(value: Fraction) -> Exact:
    return value.numerator if value.denominator == 1 else value


class Arc(NamedTuple):
    tail: int
    head: int
    cost: Exact = 0
    capacity: Exact | None = None  # None for no limit
    lower: Exact = 0


@frozen(eq=False, kw_only=True)
class Network:
    """An edge is two opposite arcs in a row; `edges` holds the position of the first."""

    nodes: Sequence[str]
    arcs: Sequence[Arc]
    supplies: Sequence[Exact]  # negative for a demand
    edges: frozenset[int] = frozenset()
    weights: Mapping[int, Exact] = field(default_factory=dict)  # 1 where there is none
    places: Mapping[int, tuple[Exact, Exact]] = field(default_factory=dict)
    node_spans: Mapping[int, Span] = field(default_factory=dict)
    arc_spans: Sequence[Span] = ()
    goal_spans: Sequence[Span] = ()

    @cached_property
    def arc_names(self) -> tuple[str, ...]:
        """'s->t', and 's->t (2)' for the second of two parallel arcs."""
        nodes, seen = self.nodes, Counter[str]()
        names = [f"{nodes[arc.tail]}->{nodes[arc.head]}" for arc in self.arcs]
        for position, name in enumerate(names):
            seen[name] += 1
            if seen[name] > 1:
                names[position] = f"{name} ({seen[name]})"
        return tuple(names)

    @cached_property
    def has_negative_costs(self) -> bool:
        return any(arc.cost < 0 for arc in self.arcs)

    @cached_property
    def has_lower_bounds(self) -> bool:
        return any(arc.lower for arc in self.arcs)

    @cached_property
    def stated_arcs(self) -> list[int]:
        """One arc for each statement: an edge's way back is left out."""
        return [a for a in range(len(self.arcs)) if a - 1 not in self.edges]

    @property
    def is_drawable(self) -> bool:
        return len(self.nodes) <= _MOST_NODES_DRAWN and len(self.arcs) <= _MOST_ARCS_DRAWN

    @property
    def size(self) -> str:
        edges, arcs = len(self.edges), len(self.arcs) - 2 * len(self.edges)
        parts = [plural(len(self.nodes), "node")]
        parts += [plural(arcs, "arc")] * bool(arcs or not edges)
        return " · ".join(parts + [plural(edges, "edge")] * bool(edges))

    def reachable(self, starts: Iterable[int], *, backwards: bool = False) -> set[int]:
        neighbours: list[list[int]] = [[] for _ in self.nodes]
        for arc in self.arcs:
            here, there = (arc.head, arc.tail) if backwards else (arc.tail, arc.head)
            neighbours[here].append(there)
        queue = list(starts)
        found = set(queue)
        for node in queue:
            for other in neighbours[node]:
                if other not in found:
                    found.add(other)
                    queue.append(other)
        return found

    def route(self, nodes: Sequence[int]) -> str:
        """'s → a → t'; the middle of a long route is left out."""
        if len(nodes) > 12:
            return f"{self.route(nodes[:6])} → … → {self.route(nodes[-3:])}"
        return " → ".join(self.nodes[node] for node in nodes)

    def route_along(self, arcs: Sequence[int]) -> str:
        return self.route([self.arcs[arcs[0]].tail, *(self.arcs[a].head for a in arcs)])
