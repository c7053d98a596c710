"""Marks and tables that name a network's nodes and arcs. The scene knows where those are drawn."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Mark, Role
from optstudio.frozen import frozen
from optstudio.model.networks.graph import Exact, Network


@frozen(eq=False)
class NodeMark(Mark):
    """`stub` adds a short arrow out of the node (1) or into it (-1), which takes the label."""

    node: int
    stub: int = 0


@frozen(eq=False)
class ArcMark(Mark):
    """With `backward`, it stands for the residual arc that takes flow back."""

    arc: int
    backward: bool = False


@frozen(eq=False)
class Bypass(Mark):
    """An arc that is not the network's own, drawn in a wide bow."""

    tail: int
    head: int


class LazyRows(Sequence[Sequence[Cell]]):
    """The rows of a long table, each made when it is read."""

    def __init__(self, items: Sequence[Any], row_of: Callable[[Any], Sequence[Cell]]) -> None:
        self._items, self._row_of = items, row_of

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._row_of(item) for item in self._items[index]]
        return self._row_of(self._items[index])


def arc_table(
    title: str,
    network: Network,
    arcs: Iterable[int],
    columns: Mapping[str, Callable[[int], Cell]],
) -> Table:
    listed = list(arcs)
    names = [network.arc_names[a] for a in listed]
    rows = LazyRows(listed, lambda a: [cell(a) for cell in columns.values()])
    return Table(title, list(columns), rows, names, row_keys=names)


def capacity_cell(capacity: Exact | None) -> Cell:
    return "∞" if capacity is None else capacity


def cut_marks(network: Network, inside: set[int], role: Role) -> list[Mark]:
    """The nodes of a set, and the arcs that leave it."""
    if not network.is_drawable:
        return []
    leaving = [
        ArcMark(a, role="bad", bold=True)
        for a, arc in enumerate(network.arcs)
        if arc.tail in inside and arc.head not in inside
    ]
    return [*leaving, *(NodeMark(node, role=role, bold=True) for node in sorted(inside))]


def arc_marks(network: Network, arcs: Iterable[int], role: Role) -> list[Mark]:
    return [ArcMark(a, role=role, bold=True) for a in arcs] if network.is_drawable else []
