"""The syntax tree: the problem as it was written, before ranges and names are worked out."""

from fractions import Fraction

from optstudio.frozen import frozen
from optstudio.model.errors import Span


@frozen(slots=True)
class Node:
    span: Span


@frozen(slots=True)
class Literal(Node):
    value: Fraction
    text: str


@frozen(slots=True)
class Name(Node):
    name: str
    indices: tuple[Node, ...] = ()


@frozen(slots=True)
class Group(Node):
    inner: Node


@frozen(slots=True)
class Terms(Node):
    """Summands, each with '+' or '-'. A negation is a single summand."""

    items: tuple[tuple[str, Node], ...]


@frozen(slots=True)
class Factors(Node):
    """Factors, each with '*', '/' or '' for juxtaposition."""

    items: tuple[tuple[str, Node], ...]


@frozen(slots=True)
class Raised(Node):
    base: Node
    exponent: Node


@frozen(slots=True)
class Range(Node):
    index: str
    first: Node
    last: Node


@frozen(slots=True)
class Applied(Node):
    function: str
    arguments: tuple[Node, ...]
    ranges: tuple[Range, ...] = ()


@frozen(slots=True)
class Vector(Node):
    items: tuple[Node, ...]


@frozen(slots=True)
class Objective(Node):
    maximize: bool
    expression: Node


@frozen(slots=True)
class Fitting(Node):
    response: Node
    model: Node


@frozen(slots=True)
class Data(Node):
    names: tuple[str, ...]
    rows: tuple[tuple[Fraction, ...], ...]


@frozen(slots=True)
class Comparison(Node):
    """A chain of sides, each a list of expressions, with a relation between neighbours."""

    label: Name | None
    sides: tuple[tuple[Node, ...], ...]
    relations: tuple[str, ...]
    ranges: tuple[Range, ...]


@frozen(slots=True)
class Domain(Node):
    kind: str  # integer, binary or free
    names: tuple[Name, ...]
    ranges: tuple[Range, ...]


@frozen(slots=True)
class Assignment(Node):
    kind: str  # start, let or param
    pairs: tuple[tuple[Name, Node], ...]
    ranges: tuple[Range, ...]
    slider: tuple[Node, Node] | None = None
