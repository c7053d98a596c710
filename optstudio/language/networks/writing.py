"""Networks and tables as .opt text."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from optstudio.language.networks.scanner import BARE_NAME
from optstudio.model.networks.graph import Arc, Exact, Network
from optstudio.model.networks.problems import MaxFlow, NetworkLocation, OnNetwork, TerminalProblem
from optstudio.model.numbers import literal


def write_name(name: str) -> str:
    if re.fullmatch(BARE_NAME, name) and name.lower() != "from":
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", " ".join(name.splitlines())) + '"'


def write_number(value: Exact | None) -> str:
    return "-" if value is None else literal(Fraction(value))


def write_place(place: tuple[Exact, Exact]) -> str:
    return f"at ({write_number(place[0])}, {write_number(place[1])})"


def node_numbers(supply: Exact, weight: Exact | None) -> list[str]:
    amount = f"{'supply' if supply > 0 else 'demand'} {write_number(max(supply, -supply))}"
    return [amount] * bool(supply) + [f"weight {write_number(weight)}"] * (weight is not None)


def node_line(network: Network, node: int) -> str:
    numbers = node_numbers(network.supplies[node], network.weights.get(node))
    place = [write_place(network.places[node])] if node in network.places else []
    return " ".join(["node", write_name(network.nodes[node]), *numbers, *place])


def arc_numbers(arc: Arc) -> list[str]:
    given = {"cost": arc.cost or None, "capacity": arc.capacity, "lower": arc.lower or None}
    return [f"{word} {write_number(value)}" for word, value in given.items() if value is not None]


def link_line(tail: str, head: str, numbers: Iterable[str], is_edge: bool) -> str:
    word, sign = ("edge", "-") if is_edge else ("arc", "->")
    return " ".join([word, write_name(tail), sign, write_name(head), *numbers])


def arc_line(network: Network, position: int) -> str:
    arc = network.arcs[position]
    ends = network.nodes[arc.tail], network.nodes[arc.head]
    return link_line(*ends, arc_numbers(arc), position in network.edges)


def terminal_line(goal: str, source: str, target: str) -> str:
    return f"{goal} {write_name(source)} -> {write_name(target)}"


def goal_lines(problem: OnNetwork) -> list[str]:
    if isinstance(problem, NetworkLocation):
        return [f"locate {problem.count}"] + ["objective max"] * problem.is_centre
    if isinstance(problem, TerminalProblem):
        goal = "maximize flow" if isinstance(problem, MaxFlow) else "shortest path"
        return [terminal_line(goal, *problem.terminals)]
    return ["minimize cost"]


def write_network(problem: OnNetwork) -> str:
    """A node gets a line if it has numbers, or if no arc names it."""
    network = problem.network
    linked = {node for arc in network.arcs for node in (arc.tail, arc.head)}
    stated = {*network.weights, *network.places}
    nodes = [
        node_line(network, node)
        for node, supply in enumerate(network.supplies)
        if supply or node in stated or node not in linked
    ]
    arcs = [arc_line(network, position) for position in network.stated_arcs]
    return "\n".join(["network", *nodes, *arcs, *goal_lines(problem), ""])


def aligned_rows(cells: Sequence[Sequence[str]]) -> list[str]:
    width = max(len(cell) for row in cells for cell in row)
    return [" ".join(cell.rjust(width) for cell in row) for row in cells]
