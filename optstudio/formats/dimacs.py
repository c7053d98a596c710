"""DIMACS networks: minimum-cost flow (.min), maximum flow (.max) and shortest paths (.gr)."""

import re
from typing import Any

from optstudio.formats.document import SYNTAXES, Syntax
from optstudio.language.dialects import Settings
from optstudio.language.networks.scanner import read_exact
from optstudio.model.errors import InputError, Note
from optstudio.model.limits import checkpoint
from optstudio.model.networks.graph import MAX_NODES, Arc, Exact, Network
from optstudio.model.networks.problems import FlowProblem, MaxFlow, MinCostFlow, ShortestPath
from optstudio.model.numbers import plural, show

_ARC_FORMS = {
    "min": "a FROM TO LOWER CAPACITY COST",
    "max": "a FROM TO CAPACITY",
    "sp": "a FROM TO LENGTH",
}
_TERMINALS = {"s": "source", "t": "target"}


class _FieldError(ValueError):
    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


def _number(fields: list[str], position: int) -> Exact:
    try:
        return read_exact(fields[position])
    except ValueError as error:
        raise _FieldError(position, str(error)) from None


def _whole(fields: list[str], position: int, least: int, most: int, what: str) -> int:
    value = _number(fields, position)
    if not isinstance(value, int) or not least <= value <= most:
        message = f"{what} is a whole number from {least} to {most:,}, not '{fields[position]}'"
        raise _FieldError(position, message)
    return value


def _expect(fields: list[str], count: int, form: str) -> None:
    if len(fields) != count:
        raise _FieldError(min(count, len(fields) - 1), f"this line should read '{form}'")


class _Reader:
    """Made from the problem line, and fed the lines after it."""

    def __init__(self, fields: list[str], line: int) -> None:
        if fields[0] != "p":
            message = "the problem line, such as 'p min 4 5', must come first"
            raise _FieldError(0, f"{message}, not {fields[0][:20]!r}")
        _expect(fields, 4, "p KIND NODES ARCS")
        if fields[1] not in _ARC_FORMS:
            raise _FieldError(1, f"the kind of problem is min, max or sp, not '{fields[1]}'")
        self.kind, self.line = fields[1], line
        self.node_count = _whole(fields, 2, 1, MAX_NODES, "the number of nodes")
        self.arc_count = _whole(fields, 3, 0, 10**9, "the number of arcs")
        self.arcs: list[Arc] = []
        self.supplies: dict[int, Exact] = {}
        self.terminals: dict[str, int] = {}
        self.notes: list[Note] = []

    def read(self, fields: list[str]) -> None:
        if fields[0] == "a":
            self.arcs.append(self._arc(fields))
        elif fields[0] == "n":
            self._node_line(fields)
        elif fields[0] == "p":
            raise _FieldError(0, "there is a problem line already")
        else:
            raise _FieldError(0, f"a line starts with c, p, n or a, not '{fields[0][:40]}'")

    def _node(self, fields: list[str], position: int) -> int:
        return _whole(fields, position, 1, self.node_count, "a node") - 1

    def _node_line(self, fields: list[str]) -> None:
        _expect(fields, 3, "n NODE SUPPLY" if self.kind == "min" else "n NODE s|t")
        node = self._node(fields, 1)
        if self.kind == "min":
            if node in self.supplies:
                raise _FieldError(1, f"node {node + 1} has a supply already")
            self.supplies[node] = _number(fields, 2)
        elif fields[2] not in _TERMINALS:
            raise _FieldError(2, f"expected s or t, not '{fields[2]}'")
        elif self.terminals.setdefault(_TERMINALS[fields[2]], node) != node:
            raise _FieldError(2, f"there is a {_TERMINALS[fields[2]]} already")

    def _arc(self, fields: list[str]) -> Arc:
        _expect(fields, 6 if self.kind == "min" else 4, _ARC_FORMS[self.kind])
        tail, head, first = self._node(fields, 1), self._node(fields, 2), _number(fields, 3)
        if self.kind == "sp":
            return Arc(tail, head, first)
        if first < 0:
            raise _FieldError(3, "a bound on a flow cannot be negative")
        if self.kind == "max":
            return Arc(tail, head, 0, first)
        capacity = _number(fields, 4)
        if capacity == -1:  # how several generators write "no limit"
            self.notes = [Note("A capacity of -1 is read as no limit.")]
            return Arc(tail, head, _number(fields, 5), None, first)
        if capacity < first:
            raise _FieldError(4, f"the capacity is below the lower bound, {show(first)}")
        return Arc(tail, head, _number(fields, 5), capacity, first)

    def _terminal(self, word: str, settings: Settings, default: int) -> int:
        if word in settings:
            try:
                return _whole([settings[word].strip()], 0, 1, self.node_count, "it") - 1
            except _FieldError as error:
                raise InputError(f"the {word} is no node: {error}") from None
        if word in self.terminals:
            return self.terminals[word]
        if self.kind == "max":
            message = f"the {word} is missing: add a line 'n NODE {word[0]}'"
            raise InputError(message, line=self.line)
        hint = f"choose another above the picture, or with --set {word}=NODE"
        self.notes.append(Note(f"Node {default + 1} is the {word}; {hint}."))
        return default

    def problem(self, settings: Settings) -> FlowProblem:
        if len(self.arcs) != self.arc_count:
            stated = plural(self.arc_count, "arc")
            message = f"this line announces {stated}, but the file holds {len(self.arcs):,}"
            raise InputError(message, line=self.line)
        nodes = range(self.node_count)
        network = Network(
            nodes=[str(node + 1) for node in nodes],
            arcs=self.arcs,
            supplies=[self.supplies.get(node, 0) for node in nodes],
        )
        shared: dict[str, Any] = {"variables": network.arc_names, "network": network}
        if self.kind == "min":
            return MinCostFlow(**shared, notes=tuple(self.notes))
        source = self._terminal("source", settings, 0)
        target = self._terminal("target", settings, self.node_count - 1)
        if self.kind == "max" and source == target:
            raise InputError("the source and the target are the same node", line=self.line)
        kind = MaxFlow if self.kind == "max" else ShortestPath
        return kind(**shared, source=source, target=target, notes=tuple(self.notes))


def parse_dimacs(text: str, settings: Settings) -> FlowProblem:
    """The problem line decides the kind, whatever the file's extension."""
    reader = None
    for number, line in enumerate(text.split("\n"), 1):
        if number & 1023 == 0:
            checkpoint()
        fields = line.lower().split()
        if not fields or fields[0][0] in "c#%\x1a":
            continue
        try:
            if reader is None:
                reader = _Reader(fields, number)
            else:
                reader.read(fields)
        except _FieldError as error:
            column = [match.start() + 1 for match in re.finditer(r"\S+", line)][error.position]
            raise InputError(str(error), line=number, column=column) from None
    if reader is None:
        raise InputError("there is no problem line, such as 'p min 4 5'", line=1)
    return reader.problem(settings)


SYNTAXES.add(
    Syntax("dimacs", "DIMACS network", (".min", ".max", ".gr"), parse_dimacs, ("source", "target"))
)
