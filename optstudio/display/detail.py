"""What there is to see of a step, a verdict or an analysis. All text is plain, never markup."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import TypeAlias

from optstudio.display.marks import Mark, Role
from optstudio.display.viewport import Box
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, Number, magnitude, show


@frozen(slots=True)
class Term:
    """A summand such as '- 1/3 x2', whose number follows the view's notation."""

    weight: Number
    name: str


Cell: TypeAlias = str | Number | int | Term | None


@frozen(eq=False)
class Table:
    """Cells hold numbers, not their text, so that a view can show fractions or decimals."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    row_labels: Sequence[str] = ()
    highlights: Mapping[tuple[int, int], Role] = field(default_factory=dict)
    rules_below: tuple[int, ...] = ()  # rows with a line under them
    rules_before: tuple[int, ...] = ()  # columns with a line in front of them
    row_keys: Sequence[str] = ()  # makes rows selectable, and lights the marks with that key
    dictionary: Callable[[], "Table"] | None = None  # a tableau in dictionary notation


@frozen(eq=False)
class Chart:
    """A small plot of its own, such as a line search. Without a box it fits its marks."""

    title: str
    marks: Sequence[Mark]
    x_label: str = ""
    y_label: str = ""
    box: Box | None = None
    equal_scales: bool = False
    has_axes: bool = True


@frozen(slots=True)
class TreeNode:
    id: int
    parent: int | None
    label: str
    edge_label: str = ""
    note: str = ""  # why it was pruned, say
    role: Role = "plain"
    step: int | None = None  # the number of the step that shows this node


@frozen(slots=True)
class Derived:
    """A problem that can be opened on its own, such as the dual."""

    title: str
    text: str


@frozen(eq=False)
class Detail:
    text: str = ""
    marks: Sequence[Mark] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    tree: Sequence[TreeNode] = ()
    derived: Sequence[Derived] = ()
    x: Array | None = None  # the iterate, where it is too costly to keep in every step


def cell_text(cell: Cell, fractions: bool = True) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, Term):
        size = show(magnitude(cell.weight), fractions=fractions)
        return f"{'-' if cell.weight < 0 else '+'} {'' if size == '1' else size + ' '}{cell.name}"
    return show(cell, fractions=fractions)
