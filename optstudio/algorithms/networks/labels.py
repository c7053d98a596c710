"""The labels and predecessors of a shortest-path method, and how its steps show them."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optstudio.algorithms.networks.form import common_scale, scaled, unscaled
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Mark, Role
from optstudio.display.network import ArcMark, NodeMark
from optstudio.model.claim import Claim
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.problems import ShortestPath
from optstudio.model.numbers import show


class _Round(NamedTuple):
    distances: tuple[Any, ...]
    links: tuple[int, ...]
    settled: int | None


class Labels:
    """Distances are whole numbers in units of 1/scale, or ±∞. A link is the arc from the parent."""

    def __init__(self, problem: ShortestPath) -> None:
        self.problem, self.network = problem, problem.network
        self._scale = common_scale(arc.cost for arc in self.network.arcs)
        self.costs = scaled([arc.cost for arc in self.network.arcs], self._scale)
        count = len(self.network.nodes)
        self.distances: list[Any] = [math.inf] * count
        self.distances[problem.source] = 0
        self.parents, self.links = [-1] * count, [-1] * count
        self._rounds: list[_Round] = []  # only grows, and only for a network that is drawn

    def length(self, distance: int) -> Exact:
        return unscaled(distance, self._scale)

    def relax(self, a: int) -> bool:
        """Lower the label at the arc's head, if the arc gives a shorter way."""
        tail, head = self.network.arcs[a][:2]
        here = self.distances[tail]
        if isinstance(here, float) or here + self.costs[a] >= self.distances[head]:
            return False
        self.distances[head], self.parents[head], self.links[head] = here + self.costs[a], tail, a
        return True

    def give_up(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self.distances[node], self.parents[node], self.links[node] = -math.inf, -1, -1

    def start(self) -> Step:
        source = self.problem.terminals[0]
        text = (
            f"A label is the length of the shortest way from {source} that is known so far: "
            f"0 at {source}, and ∞ elsewhere."
        )
        return Step(None, None, self._record(lambda: text, (), "path", None), iterations=0)

    def step(
        self,
        tell: Callable[[], str],
        arcs: Sequence[int],
        settled: int | None = None,
        is_cycle: bool = False,
    ) -> Step:
        if not is_cycle:
            arcs = [a for a in arcs if self.links[self.network.arcs[a].head] == a]
        explain = self._record(tell, arcs, "bad" if is_cycle else "path", settled)
        return Step(None, self._value(), explain, iterations=int(not is_cycle), is_best=False)

    def finish(self, reason: str) -> Run:
        value, (source, target) = self._value(), self.problem.terminals
        if value is None:
            text = f"{reason} {target} has none: it cannot be reached from {source}."
            yield Step(None, None, self._explanation(lambda: text, (), "bad"), iterations=0)
            return Claim("infeasible")
        nodes = [self.problem.target]
        while nodes[-1] != self.problem.source:
            nodes.append(self.parents[nodes[-1]])
        path, x = [self.links[node] for node in nodes[:-1]], np.zeros(len(self.costs), dtype=object)
        x[path] = 1
        text = (
            f"{reason} Going back from {target} along the predecessors gives the path "
            f"{self.network.route(nodes[::-1])}, of length {show(value)}."
        )
        yield Step(x, value, self._explanation(lambda: text, path, "good"), iterations=0)
        potentials = [None if isinstance(d, float) else -self.length(d) for d in self.distances]
        return Claim("optimal", x, evidence={"potentials": potentials})

    def _value(self) -> Fraction | None:
        distance = self.distances[self.problem.target]
        return None if isinstance(distance, float) else Fraction(distance, self._scale)

    def _record(
        self, tell: Callable[[], str], arcs: Sequence[int], role: Role, settled: int | None
    ) -> Callable[[], Detail]:
        if self.network.is_drawable:
            self._rounds.append(_Round(tuple(self.distances), tuple(self.links), settled))
        return self._explanation(tell, arcs, role)

    def _explanation(
        self, tell: Callable[[], str], arcs: Sequence[int], role: Role
    ) -> Callable[[], Detail]:
        return partial(self._detail, tell, len(self._rounds), arcs if self._rounds else (), role)

    def _detail(
        self, tell: Callable[[], str], count: int, arcs: Sequence[int], role: Role
    ) -> Detail:
        if not count:
            return Detail(tell())
        rounds = self._rounds[:count]
        now, settled = rounds[-1], {each.settled for each in rounds}
        marks: list[Mark] = [ArcMark(a, role="model", bold=True) for a in now.links if a >= 0]
        marks += [ArcMark(a, role=role, bold=True) for a in arcs]
        for node, distance in enumerate(now.distances):
            is_current = node == now.settled and role == "path"
            colour: Role = "path" if is_current else "good" if node in settled else "model"
            label = f"d = {self._text(distance)}"
            marks.append(NodeMark(node, role=colour, bold=node in settled, label=label))
        return Detail(tell(), marks, [self._table(rounds)])

    def _text(self, distance: Any) -> str:
        value = distance if isinstance(distance, float) else self.length(distance)
        return show(value).replace("-", "−")

    def _table(self, rounds: Sequence[_Round]) -> Table:
        """The newest row stands first, where it is always in view."""
        names, arcs = self.network.nodes, self.network.arcs
        rows, highlights = [], dict[tuple[int, int], Role]()
        for k, each in enumerate(rounds):
            place = len(rounds) - 1 - k
            parents = [f" ({names[arcs[a].tail]})" if a >= 0 else "" for a in each.links]
            rows.append(
                [(self._text(d) + p).ljust(4) for d, p in zip(each.distances, parents, strict=True)]
            )
            for node, distance in enumerate(each.distances):
                if k and distance != rounds[k - 1].distances[node]:
                    highlights[place, node] = "path"
            if each.settled is not None:
                highlights |= {(newer, each.settled): "muted" for newer in range(place)}
                highlights[place, each.settled] = "good"
        steps = [f"step {k}" if k else "start" for k in range(len(rounds))]
        return Table("Labels (predecessors)", names, rows[::-1], steps[::-1], highlights)
