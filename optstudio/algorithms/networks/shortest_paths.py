"""Shortest paths by labels: Dijkstra's method, and that of Bellman and Ford."""

import heapq
from collections.abc import Iterable, Sequence
from functools import partial

from optstudio.algorithms.method import method
from optstudio.algorithms.networks.form import MANY_ITERATIONS
from optstudio.algorithms.networks.labels import Labels
from optstudio.algorithms.step import Run
from optstudio.model.claim import Claim
from optstudio.model.networks.problems import ShortestPath
from optstudio.model.numbers import plural, show, show_list
from optstudio.model.problem import Problem


def _path_problem(problem: Problem) -> str | None:
    return None if isinstance(problem, ShortestPath) else "needs a shortest-path problem"


def _no_negative_costs(problem: ShortestPath) -> str | None:
    if problem.network.has_negative_costs:
        return "needs costs of at least 0, since it never corrects a final label"
    return None


@method(
    "dijkstra",
    "Dijkstra",
    "Networks and games",
    description="Makes the least provisional label final, and tries the arcs that leave its "
    "node. The nodes are settled in the order of their distance from the source.",
    formula="d(j) ← min(d(j), d(i) + cᵢⱼ) for the nearest open node i",
    rate="One step a node; O(m log n) in all.",
    requires=(_path_problem, _no_negative_costs),
    rank=lambda problem: 10,
    max_iterations=MANY_ITERATIONS,
)
def dijkstra(problem: ShortestPath) -> Run:
    labels, arcs = Labels(problem), problem.network.arcs
    leaving: list[list[int]] = [[] for _ in problem.network.nodes]
    for a, arc in enumerate(arcs):
        leaving[arc.tail].append(a)
    yield labels.start()
    queue = [(0, problem.source)]
    while queue:
        distance, node = heapq.heappop(queue)
        if distance > labels.distances[node]:
            continue
        improved = [a for a in leaving[node] if labels.relax(a)]
        for a in improved:
            heapq.heappush(queue, (labels.distances[node] + labels.costs[a], arcs[a].head))
        tell = partial(_settled, labels, node, distance, improved, len(leaving[node]))
        yield labels.step(tell, improved, settled=node)
    return (yield from labels.finish("Every node in reach has its final label."))


def _settled(labels: Labels, node: int, distance: int, improved: Sequence[int], tried: int) -> str:
    network = labels.network
    text = (
        f"{network.nodes[node]} has the least provisional label, {show(labels.length(distance))}. "
        "Any other way there is already as long, so the label is final. "
    )
    if not improved:
        return text + ("Its arcs shorten no way." if tried else "No arc leaves it.")
    heads = [network.nodes[network.arcs[a].head] for a in improved]
    lengths = [show(labels.length(distance + labels.costs[a])) for a in improved]
    gains = show_list(f"{head} to {length}" for head, length in zip(heads, lengths, strict=True))
    return f"{text}Its arcs lower the label of {gains}."


@method(
    "bellman-ford",
    "Bellman-Ford",
    "Networks and games",
    description="Tries every arc in turn, round after round, until no label falls. Costs may be "
    "negative. If the predecessors close a cycle, that cycle has negative length.",
    formula="d(j) ← min(d(j), d(i) + cᵢⱼ) for all arcs (i, j)",
    rate="At most n rounds over m arcs.",
    requires=(_path_problem,),
    rank=lambda problem: 15,
    max_iterations=MANY_ITERATIONS,
)
def bellman_ford(problem: ShortestPath) -> Run:
    labels, network = Labels(problem), problem.network
    yield labels.start()
    arcs, rounds = list(range(len(network.arcs))), 0
    while improved := [a for a in arcs if labels.relax(a)]:
        rounds += 1
        heads = dict.fromkeys(network.arcs[a].head for a in improved)
        yield labels.step(partial(_round, labels, rounds, list(heads)[:7], len(heads)), improved)
        if nodes := cycle_among(labels.parents, heads):
            cycle, matters = [labels.links[node] for node in nodes], nodes[0] in problem.on_the_way
            if not matters:
                beyond = network.reachable(nodes)
                labels.give_up(beyond)
                arcs = [a for a in arcs if network.arcs[a].head not in beyond]
            yield labels.step(partial(_cycle, labels, cycle, matters), cycle, is_cycle=True)
            if matters:
                return Claim("unbounded", evidence={"arcs": cycle})
    return (yield from labels.finish(f"Round {rounds + 1} lowers no label, so all are final."))


def cycle_among(parents: Sequence[int], starts: Iterable[int]) -> list[int]:
    """The nodes of a cycle that the parents lead into, each after its parent; -1 is no parent."""
    first_met_from: dict[int, int] = {}
    for start in starts:
        node = start
        while node >= 0 and node not in first_met_from:
            first_met_from[node] = start
            node = parents[node]
        if node >= 0 and first_met_from[node] == start:
            cycle = [node]
            while parents[cycle[-1]] != node:
                cycle.append(parents[cycle[-1]])
            return cycle[::-1]
    return []


def _round(labels: Labels, number: int, nodes: Sequence[int], count: int) -> str:
    names = show_list(labels.network.nodes[node] for node in nodes)
    return (
        f"Round {number} tries every arc in the order of the text, and lowers the label of "
        f"{names if count <= 6 else plural(count, 'node')}. Every shortest path of up to "
        f"{plural(number, 'arc')} is known now."
    )


def _cycle(labels: Labels, cycle: Sequence[int], matters: bool) -> str:
    length, target = labels.length(sum(labels.costs[a] for a in cycle)), labels.problem.terminals[1]
    text = (
        f"The predecessors close the cycle {labels.network.route_along(cycle)}, of length "
        f"{show(length)}. Each turn around it lowers the labels again"
    )
    if matters:
        return f"{text}, so no walk to {target} is the shortest."
    return f"{text}. But no way leads from it to {target}: the nodes behind it are set aside."
