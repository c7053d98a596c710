"""The syntax tree: the problem as it was written, before ranges and names are worked out."""

from dataclasses import dataclass
from fractions import Fraction

from optstudio.model.errors import Span


@dataclass(frozen=True, slots=True)
class Node:
    span: Span


@dataclass(frozen=True, slots=True)
class Literal(Node):
    value: Fraction
    text: str


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str
    indices: tuple[Node, ...] = ()


@dataclass(frozen=True, slots=True)
class Group(Node):
    inner: Node


@dataclass(frozen=True, slots=True)
class Terms(Node):
    """Summands, each with '+' or '-'. A negation is a single summand."""

    items: tuple[tuple[str, Node], ...]


@dataclass(frozen=True, slots=True)
class Factors(Node):
    """Factors, each with '*', '/' or '' for juxtaposition."""

    items: tuple[tuple[str, Node], ...]


@dataclass(frozen=True, slots=True)
class Raised(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Range(Node):
    index: str
    first: Node
    last: Node


@dataclass(frozen=True, slots=True)
class Applied(Node):
    function: str
    arguments: tuple[Node, ...]
    ranges: tuple[Range, ...] = ()


@dataclass(frozen=True, slots=True)
class Vector(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Objective(Node):
    maximize: bool
    expression: Node


@dataclass(frozen=True, slots=True)
class Fitting(Node):
    response: Node
    model: Node


@dataclass(frozen=True, slots=True)
class Data(Node):
    names: tuple[str, ...]
    rows: tuple[tuple[Fraction, ...], ...]


@dataclass(frozen=True, slots=True)
class Comparison(Node):
    """A chain of sides, each a list of expressions, with a relation between neighbours."""

    label: Name | None
    sides: tuple[tuple[Node, ...], ...]
    relations: tuple[str, ...]
    ranges: tuple[Range, ...]


@dataclass(frozen=True, slots=True)
class Domain(Node):
    kind: str  # integer, binary or free
    names: tuple[Name, ...]
    ranges: tuple[Range, ...]


@dataclass(frozen=True, slots=True)
class Assignment(Node):
    kind: str  # start, let or param
    pairs: tuple[tuple[Name, Node], ...]
    ranges: tuple[Range, ...]
    slider: tuple[Node, Node] | None = None
