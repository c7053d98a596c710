"""Gestures on a network, as changes of its text."""

import itertools
import re
import string
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from optstudio.display.viewport import round_step, snap_to
from optstudio.language.dialects import parse_text
from optstudio.language.editing import add_lines, line_around, replace_spans
from optstudio.language.networks.scanner import Line, lines
from optstudio.language.networks.writing import (
    arc_numbers,
    link_line,
    node_line,
    node_numbers,
    terminal_line,
    write_name,
    write_place,
)
from optstudio.model.errors import InputError, Span
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.problems import (
    MaxFlow,
    MinCostFlow,
    NetworkLocation,
    OnNetwork,
    TerminalProblem,
)
from optstudio.model.numbers import Array
from optstudio.scenes.scene import Change

Place = tuple[Exact, Exact]
_BARE_NUMBER = re.compile(r"\s*[-+−]?[0-9.][^\s]*\s*")


def checked(text: str) -> Change:
    """The new text if it can be read, and else only the reason why not."""
    try:
        parse_text(text)
    except InputError as error:
        return Change(message=f"Not changed: {error.message}.")
    return Change(text)


def without_lines(text: str, spans: Iterable[Span]) -> list[tuple[Span, str]]:
    whole = (line_around(text, span) for span in set(spans))
    return [(Span(line.start, line.end + 1), "") for line in whole]


def fresh_names(taken: Sequence[str]) -> Iterator[str]:
    numbered = (f"v{k}" for k in itertools.count(1))
    if taken and all(re.fullmatch(r"v?[0-9]+", name) for name in taken):
        names: Iterable[str] = numbered if taken[0][0] == "v" else map(str, itertools.count(1))
    else:
        names = itertools.chain(string.ascii_lowercase, numbered)
    return (name for name in names if name not in taken)


class GraphEdits:
    """A change to the drawing first writes every node's place down, so that no other one moves."""

    def __init__(self, problem: OnNetwork, places: Array | None) -> None:
        self._problem, self._network, self._text = problem, problem.network, problem.text
        self._places = places

    @property
    def main_number(self) -> str:
        return "capacity" if isinstance(self._problem, MaxFlow) else "cost"

    def _pinned(self, moved: Mapping[int, Place]) -> dict[int, str]:
        """The lines of the nodes whose places are new."""
        network, new = self._network, dict(moved)
        if self._places is not None:
            step = round_step(max(float(self._places.std(axis=0).max()), 1e-9) / 100)
            for node, (x, y) in enumerate(self._places.tolist()):
                if node not in network.places:
                    new.setdefault(node, (snap_to(x, step), snap_to(y, step)))
        placed = replace(network, places={**network.places, **new})
        return {node: node_line(placed, node) for node in sorted(new)}

    def rewritten(
        self,
        nodes: Mapping[int, str],
        changes: Iterable[tuple[Span, str]] = (),
        new_nodes: Sequence[str] = (),
        new_arcs: Sequence[str] = (),
    ) -> str:
        """New node lines follow the last of their kind, and so do new arcs."""
        network, text = self._network, self._text.removesuffix("\n") + "\n"
        spans, first = network.node_spans, next(lines(text))
        edits = [(spans[node], line) for node, line in nodes.items() if node in spans]
        added = [*(line for node, line in nodes.items() if node not in spans), *new_nodes]
        header = [first.span] if first.keyword("network") else []
        before = [*header, *spans.values()]
        ends = [
            max((span.end for span in group), default=-1)
            for group in (before, [*before, *network.arc_spans])
        ]
        insertions = dict.fromkeys(ends, "")
        for end, block in zip(ends, (added, new_arcs), strict=True):
            insertions[end] += "".join(f"{line}\n" for line in block)
        edits += changes
        for end, block_text in insertions.items():
            at = text.index("\n", end) + 1 if end >= 0 else 0
            edits.append((Span(at, at), block_text))
        return replace_spans(text, edits)

    def move(self, node: int, place: Place) -> Change:
        return Change(self.rewritten(self._pinned({node: place})))

    def add_node(self, place: Place | None) -> Change:
        line = f"node {next(fresh_names(self._network.nodes))}"
        line += f" {write_place(place)}" if place else ""
        return Change(self.rewritten(self._pinned({}), new_nodes=[line]))

    def add_arc(self, ends: Sequence[int | Place], is_edge: bool) -> Change:
        """An end that is a place gets a new node there."""
        fresh = fresh_names(self._network.nodes)
        names = [self._network.nodes[end] if isinstance(end, int) else next(fresh) for end in ends]
        pairs = zip(names, ends, strict=True)
        nodes = [
            f"node {name} {write_place(end)}" for name, end in pairs if not isinstance(end, int)
        ]
        arc = link_line(names[0], names[1], [f"{self.main_number} 1"], is_edge)
        text = self.rewritten(self._pinned({}), new_nodes=nodes, new_arcs=[arc])
        return Change(text, message="Double-click the new arc to set its numbers.")

    def delete_arc(self, a: int) -> Change:
        removal = without_lines(self._text, [self._network.arc_spans[a]])
        return checked(self.rewritten(self._pinned({}), removal))

    def delete_node(self, node: int) -> Change:
        problem, network = self._problem, self._network
        if len(network.nodes) == 1:
            return Change("")
        spans = [network.arc_spans[a] for a, arc in enumerate(network.arcs) if node in arc[:2]]
        spans += [network.node_spans[node]] if node in network.node_spans else []
        ends_goal = isinstance(problem, TerminalProblem) and node in (
            problem.source,
            problem.target,
        )
        spans += network.goal_spans if ends_goal else []
        others = {other: line for other, line in self._pinned({}).items() if other != node}
        change = checked(self.rewritten(others, without_lines(self._text, spans)))
        return replace(change, message="The goal went with its node.") if ends_goal else change

    def arc_entry(self, a: int) -> str:
        unstated = "cost 0" if self.main_number == "cost" else "capacity inf"
        return " ".join(arc_numbers(self._network.arcs[a])) or unstated

    def set_arc(self, a: int, entry: str) -> Change:
        """A number alone changes the cost, or for a maximum flow the capacity."""
        network, numbers = self._network, [entry.strip()] if entry.strip() else []
        if _BARE_NUMBER.fullmatch(entry):
            numbers = with_number(arc_numbers(network.arcs[a]), self.main_number, entry)
        ends = (network.nodes[end] for end in network.arcs[a][:2])
        line = link_line(next(ends), next(ends), numbers, a in network.edges)
        return checked(replace_spans(self._text, [(network.arc_spans[a], line)]))

    def turn_arc(self, a: int, turn: int) -> Change:
        arc = self._network.arcs[a]
        value = arc.cost if self.main_number == "cost" else arc.capacity
        return self.set_arc(a, "1" if value is None else str(Fraction(value + turn)))

    def node_entry(self, node: int) -> str:
        network = self._network
        numbers = node_numbers(network.supplies[node], network.weights.get(node))
        if isinstance(self._problem, MinCostFlow | NetworkLocation) and not numbers:
            numbers = ["supply 0" if isinstance(self._problem, MinCostFlow) else "weight 1"]
        return " ".join([write_name(network.nodes[node]), *numbers])

    def set_node(self, node: int, entry: str) -> Change:
        """The entry is a name and numbers. A new name is carried into the arcs and the goal."""
        network, entry = self._network, entry.strip()
        if re.match(r"(?i)(supply|demand|weight)\s+[-+−.0-9]", entry):
            entry = f"{write_name(network.nodes[node])} {entry}"
        try:
            name = Line(entry, 0, len(entry)).name()
        except InputError as error:
            return Change(message=f"Not changed: {error.message}.")
        if name != network.nodes[node] and name in network.nodes:
            return Change(message=f"Not changed: there is a node {name} already.")
        pinned = self._pinned({node: network.places[node]} if node in network.places else {})
        place = pinned[node][pinned[node].rindex(" at (") :] if node in pinned else ""
        renamings = self._renamings(node, name) if name != network.nodes[node] else []
        return checked(self.rewritten(pinned | {node: f"node {entry}{place}"}, renamings))

    def turn_node(self, node: int, turn: int) -> Change:
        network = self._network
        supply, weight = network.supplies[node], network.weights.get(node)
        if isinstance(self._problem, NetworkLocation):
            weight = max(network.weights.get(node, 1) + turn, 0)
        else:
            supply += turn
        return self.set_node(
            node, " ".join([write_name(network.nodes[node]), *node_numbers(supply, weight)])
        )

    def _renamings(self, node: int, name: str) -> list[tuple[Span, str]]:
        problem, network = self._problem, self._network
        names = [name if k == node else old for k, old in enumerate(network.nodes)]
        changes = [
            (
                network.arc_spans[a],
                link_line(names[arc.tail], names[arc.head], arc_numbers(arc), a in network.edges),
            )
            for a in network.stated_arcs
            if node in (arc := network.arcs[a])[:2]
        ]
        if isinstance(problem, TerminalProblem):
            goal = "maximize flow" if isinstance(problem, MaxFlow) else "shortest path"
            line = terminal_line(goal, names[problem.source], names[problem.target])
            changes.append((network.goal_spans[0], line))
        return changes

    def set_goal(self, goal: Sequence[str]) -> Change:
        spans = self._network.goal_spans
        if not spans:
            return checked(add_lines(self._text, goal))
        edits = [(spans[0], "\n".join(goal)), *without_lines(self._text, spans[1:])]
        return checked(replace_spans(self._text, edits))


def with_number(numbers: Sequence[str], word: str, value: str) -> list[str]:
    """Phrases such as 'cost 2', with that word's replaced; an empty value removes it."""
    others = [phrase for phrase in numbers if phrase.split()[0] != word]
    order = ("cost", "capacity", "lower", "supply", "demand", "weight")
    phrases = others + [f"{word} {value.strip()}"] * bool(value.strip())
    return sorted(phrases, key=lambda phrase: order.index(phrase.split()[0]))
