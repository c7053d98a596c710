"""The `network` dialect: nodes, arcs, and what is asked of them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from optstudio.language.dialects import Settings
from optstudio.language.networks.scanner import UNLIMITED, Line, lines
from optstudio.model.errors import InputError, Note, Span
from optstudio.model.networks.graph import Arc, Exact, Network
from optstudio.model.networks.problems import (
    MaxFlow,
    MinCostFlow,
    NetworkLocation,
    OnNetwork,
    ShortestPath,
)
from optstudio.model.numbers import plural, show

_ARROWS = ("-->", "->", "→", "⟶", "−>", "–>")
_DASHES = ("<->", "↔", "--", "-", "–", "—", "−")
_ARC_WORDS = {
    **dict.fromkeys(("cost", "length"), "cost"),
    **dict.fromkeys(("capacity", "cap", "upper"), "capacity"),
    "lower": "lower",
}
_CENTRE_WORDS = {"sum": False, "median": False, "max": True, "centre": True, "center": True}
_MOST_NODES_FOR_FACILITIES = 5000
_LARGEST_FOR_FACILITIES = 1e100


@dataclass
class _Goal:
    kind: str = "cost"
    span: Span = field(default_factory=lambda: Span(0, 0))
    terminals: list[tuple[str, Span]] = field(default_factory=list)
    count: int = 0


class _Reader:
    def __init__(self) -> None:
        self.nodes: dict[str, int] = {}
        self.node_spans: dict[int, Span] = {}
        self.supplies: dict[int, Exact] = {}
        self.weights: dict[int, Exact] = {}
        self.places: dict[int, tuple[Exact, Exact]] = {}
        self.arcs: list[Arc] = []
        self.arc_spans: list[Span] = []
        self.edges: set[int] = set()
        self.goal: _Goal | None = None
        self.objective: tuple[bool, Span] | None = None

    def statement(self, line: Line) -> None:
        if word := line.keyword("arc", "edge"):
            self._arc(line, is_edge=word == "edge")
        elif line.keyword("node"):
            self._node(line)
        elif line.keyword("objective"):
            if not (word := line.keyword(*_CENTRE_WORDS)):
                raise line.expected("'sum' or 'max'")
            if self.objective is not None:
                raise InputError("'objective' is given twice: remove one", line.span)
            self.objective = _CENTRE_WORDS[word], line.span
        elif line.keyword("network"):
            line.symbol(":")
        else:
            goal = _goal(line)
            if self.goal is not None:
                raise InputError("a network has one goal: remove this or the other", line.span)
            self.goal = goal
        line.finish()

    def _index(self, name: str) -> int:
        return self.nodes.setdefault(name, len(self.nodes))

    def _node(self, line: Line) -> None:
        name = line.name()
        node = self._index(name)
        if node in self.node_spans:
            raise InputError(f"node {name} is stated twice: join the two lines", line.last)
        self.node_spans[node] = line.span
        while not line.is_done:
            line.symbol(",", ":")
            word = line.keyword("supply", "demand", "weight", "at")
            if word is None:
                raise line.expected("'supply', 'demand', 'weight' or 'at'")
            given = self.places if word == "at" else self.weights if word == "weight" else None
            if node in (self.supplies if given is None else given):
                what = word if word in ("at", "weight") else "supply or demand"
                raise InputError(f"this node has its {what} already", line.last)
            line.symbol("=", ":")
            if word == "at":
                self.places[node] = line.place()
            elif word == "weight":
                self.weights[node] = line.number()
                if self.weights[node] < 0:
                    raise InputError("a weight cannot be negative", line.last)
            else:
                self.supplies[node] = line.number() * (1 if word == "supply" else -1)

    def _arc(self, line: Line, is_edge: bool) -> None:
        tail = self._index(line.name())
        if line.symbol(*_ARROWS):
            if is_edge:
                message = "an edge runs both ways: write 'edge a - b', or 'arc a -> b'"
                raise InputError(message, line.last)
        elif not (is_edge and line.symbol(*_DASHES)):
            raise line.expected("'-'" if is_edge else "'->'")
        arc = Arc(tail, self._index(line.name()), **_arc_numbers(line))
        if is_edge:
            if arc.lower:
                raise InputError("a lower bound needs a direction: use 'arc'", line.span)
            self.edges.add(len(self.arcs))
        self.arcs += [arc, arc._replace(tail=arc.head, head=arc.tail)] if is_edge else [arc]
        self.arc_spans += [line.span] * (1 + is_edge)

    def network(self) -> Network:
        spans = [self.goal and self.goal.span, self.objective and self.objective[1]]
        return Network(
            nodes=tuple(self.nodes),
            arcs=self.arcs,
            supplies=[self.supplies.get(node, 0) for node in range(len(self.nodes))],
            edges=frozenset(self.edges),
            weights=self.weights,
            places=self.places,
            node_spans=self.node_spans,
            arc_spans=self.arc_spans,
            goal_spans=[span for span in spans if span],
        )


def _arc_numbers(line: Line) -> dict[str, Any]:
    numbers: dict[str, Any] = {}
    while not line.is_done:
        line.symbol(",", ":")
        word = _ARC_WORDS.get(line.keyword(*_ARC_WORDS) or "")
        if word is None:
            raise line.expected("'cost', 'capacity' or 'lower'")
        if word in numbers:
            raise InputError(f"this arc has its {word} already", line.last)
        line.symbol("=", ":")
        value = numbers[word] = line.number_unless(UNLIMITED if word == "capacity" else ())
        if word != "cost" and value is not None and value < 0:
            raise InputError("a bound on a flow cannot be negative: turn the arc round", line.last)
    capacity, lower = numbers.get("capacity"), numbers.get("lower", 0)
    if capacity is not None and lower > capacity:
        message = f"the lower bound {show(lower)} exceeds the capacity {show(capacity)}"
        raise InputError(message, line.span)
    return numbers


def _goal(line: Line) -> _Goal:
    if line.keyword("minimize", "minimise", "min"):
        if not line.keyword("cost", "costs"):
            raise line.expected("'cost'")
        return _Goal("cost", line.span)
    if line.keyword("locate"):
        count = line.number()
        if not isinstance(count, int) or count < 1:
            raise InputError("the number of facilities is a whole number from 1", line.last)
        return _Goal("locate", line.span, count=count)
    word = line.keyword("maximize", "maximise", "max", "shortest")
    if word is None:
        raise line.expected(
            "'node', 'arc', 'edge', 'minimize cost', 'maximize flow', 'shortest path' or 'locate'"
        )
    goal = _Goal("path" if word == "shortest" else "flow", line.span)
    if not line.keyword(goal.kind):
        raise line.expected(f"'{goal.kind}'")
    line.keyword("from")
    goal.terminals.append((line.name(), line.last))
    if not (line.symbol(*_ARROWS, *_DASHES) or line.keyword("to")):
        raise line.expected("'->'")
    goal.terminals.append((line.name(), line.last))
    return goal


def parse_network(text: str, settings: Settings) -> OnNetwork:
    reader = _Reader()
    for line in lines(text):
        reader.statement(line)
    if not reader.nodes:
        message = "this network is empty: add a line such as 'arc s -> t cost 2'"
        raise InputError(message, next(lines(text)).span)
    network, goal = reader.network(), reader.goal or _Goal()
    if goal.kind == "locate":
        is_centre = bool(reader.objective and reader.objective[0])
        if "objective" in settings:
            if (word := settings["objective"].lower()) not in _CENTRE_WORDS:
                raise InputError(f"objective must be sum or max, not '{word}'")
            is_centre = _CENTRE_WORDS[word]
        return _facilities(text, network, goal, is_centre)
    if reader.objective is not None:
        raise InputError("'objective' goes with 'locate': add 'locate 1'", reader.objective[1])
    shared: dict[str, Any] = {"variables": network.arc_names, "network": network, "text": text}
    if goal.kind == "cost":
        return MinCostFlow(**shared)
    for name, span in goal.terminals:
        if name not in reader.nodes:
            raise InputError(f"the network has no node {name}", span)
    source, target = (reader.nodes[name] for name, _ in goal.terminals)
    if goal.kind == "flow" and source == target:
        raise InputError("a flow needs two different ends", goal.span)
    kind = MaxFlow if goal.kind == "flow" else ShortestPath
    return kind(**shared, source=source, target=target, notes=_unused(network, goal))


def _unused(network: Network, goal: _Goal) -> tuple[Note, ...]:
    notes = ["Supplies and demands play no part in this goal."] * any(network.supplies)
    if goal.kind != "flow" and any(a.lower or a.capacity is not None for a in network.arcs):
        notes.append("Capacities and lower bounds play no part in this goal.")
    return tuple(Note(note, goal.span) for note in notes)


def _facilities(text: str, network: Network, goal: _Goal, is_centre: bool) -> NetworkLocation:
    count = len(network.nodes)
    if goal.count > count:
        raise InputError(
            f"there is room for only {plural(count, 'facility', 'facilities')}", goal.span
        )
    if count > _MOST_NODES_FOR_FACILITIES:
        raise InputError(f"'locate' takes at most {_MOST_NODES_FOR_FACILITIES:,} nodes", goal.span)
    for arc, span in zip(network.arcs, network.arc_spans, strict=True):
        if not 0 <= arc.cost <= _LARGEST_FOR_FACILITIES:
            raise InputError("with 'locate' a cost is a length, from 0 to 1e100", span)
    for node, weight in network.weights.items():
        if weight > _LARGEST_FOR_FACILITIES:
            raise InputError("a weight is at most 1e100", network.node_spans[node])
    return NetworkLocation(
        variables=tuple(f"open[{name}]" for name in network.nodes),
        text=text,
        notes=_unused(network, goal),
        network=network,
        count=goal.count,
        is_centre=is_centre,
        weights=np.array([network.weights.get(node, 1) for node in range(count)], dtype=float),
    )
