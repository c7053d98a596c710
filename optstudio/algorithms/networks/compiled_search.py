"""A residual network for very long augmenting paths, searched in compiled code."""

from collections.abc import Sequence

import numpy as np

from optstudio.algorithms.networks.residual import Residual
from optstudio.model.numbers import Array

# One compiled search costs about as much as this share of one in Python.
_COST_OF_A_SEARCH = 1 / 8
_FEWEST_SEARCHES = 60
_FEWEST_ARCS = 5000


def is_worth_compiling(residual: Residual, paths: int) -> bool:
    """Whether each search has served for so few paths that a fast one for every path is better."""
    return (
        residual.searches == _FEWEST_SEARCHES
        and paths * _COST_OF_A_SEARCH < residual.searches
        and len(residual.ends) > 2 * _FEWEST_ARCS
        and max(residual.room) < 2**62
    )


class CompiledSearch:
    """Takes over from a `Residual`. In its sparse matrix, an arc without room is a loop."""

    searches = 0  # in Python

    def __init__(self, residual: Residual) -> None:
        from scipy.sparse import csr_array

        count = self._count = len(residual.leaving)
        self._heads = np.array(residual.ends, dtype=np.int32)
        self._tails = self._heads[np.arange(len(self._heads)) ^ 1]
        keys = self._tails.astype(np.int64) * count + self._heads
        self._sorted = np.argsort(keys, kind="stable")
        self._keys, self._slots = keys[self._sorted], np.argsort(self._sorted)
        self.room = np.array(residual.room, dtype=np.int64)
        starts = np.searchsorted(self._keys, np.arange(count + 1) * count).astype(np.int32)
        entries = (np.ones(len(keys)), self._heads[self._sorted], starts)
        self._graph = csr_array(entries, shape=(count, count))
        self._refresh(self._sorted)

    def _refresh(self, arcs: Sequence[int] | Array) -> None:
        ends = np.where(self.room[arcs] > 0, self._heads[arcs], self._tails[arcs])
        self._graph.indices[self._slots[arcs]] = ends

    def _search(self, source: int) -> tuple[Array, Array]:
        from scipy.sparse.csgraph import breadth_first_order

        return breadth_first_order(self._graph, source)

    @property
    def flow(self) -> list[int]:
        return self.room[1::2].tolist()

    def reachable(self, starts: Sequence[int]) -> set[int]:
        return {node for start in starts for node in self._search(start)[0].tolist()}

    def shortest_path(self, source: int, target: int) -> Array | None:
        parents = self._search(source)[1].data
        if parents[target] < 0:
            return None
        backwards, node = [target], target
        while node != source:
            node = parents[node]
            backwards.append(node)
        nodes = np.fromiter(backwards, np.int64, len(backwards))[::-1]
        slots = np.searchsorted(self._keys, nodes[:-1] * self._count + nodes[1:])
        while (is_full := self.room[self._sorted[slots]] == 0).any():
            slots += is_full  # on to a parallel arc
        return self._sorted[slots]

    def bottleneck(self, path: Array) -> int:
        return int(self.room[path].min())

    def push(self, path: Array, amount: int) -> None:
        self.room[path] -= amount
        self.room[path ^ 1] += amount
        self._refresh(path[self.room[path] == 0])
        self._refresh(path[self.room[path ^ 1] == amount] ^ 1)
