"""Can p candidates reach every client? It is a p-median whose costs are 0 within reach, else 1."""

from collections.abc import Generator
from typing import Any

import numpy as np

from optstudio.algorithms.engines.highs_model import load
from optstudio.algorithms.location.choice_heuristics import Choice, polished
from optstudio.algorithms.location.choice_tree import CLOSED, OPEN, Node, Search
from optstudio.model.location.discrete import ProofNode
from optstudio.model.matrices import LinearData
from optstudio.model.numbers import Array


def cover(reaches: Array, start: Choice) -> Generator[None, None, Choice | list[ProofNode]]:
    """A choice that reaches everyone, or else the proof that there is none."""
    misses = 1.0 - reaches
    search = Search(misses, polished(misses, start), _Relaxation(reaches), ceiling=1e-6)
    for _ in search.visits():
        yield None
    return search.best if search.value == 0 else search.tree


class _Relaxation:
    """min Σ s with Σ_{j reaches i} y_j + s_i ≥ 1 and Σ y = p. Its duals are the best prices.

    Subgradients find such a small positive bound too slowly, and this LP is sparse.
    """

    def __init__(self, reaches: Array) -> None:
        self._reaches = reaches
        self._highs: Any = None

    def __call__(self, search: Search, node: Node) -> tuple[Array, Array]:
        clients, candidates = self._reaches.shape
        self._highs = self._highs or load(self._program(search.count))
        lower, upper = 1.0 * (node.state == OPEN), 1.0 * (node.state != CLOSED)
        self._highs.changeColsBounds(
            candidates, np.arange(candidates, dtype=np.int32), lower, upper
        )
        self._highs.run()
        solution = self._highs.getSolution()
        return np.clip(solution.row_dual[:clients], 0, 1), np.array(solution.col_value[:candidates])

    def _program(self, count: int) -> LinearData:
        from scipy import sparse

        clients, candidates = self._reaches.shape
        covering = [sparse.coo_array(self._reaches.astype(float)), sparse.eye_array(clients)]
        matrix = sparse.block_array([covering, [sparse.coo_array(np.ones((1, candidates))), None]])
        cost = np.repeat([0.0, 1.0], [candidates, clients])
        rows = np.append(np.ones(clients), count), np.append(np.full(clients, np.inf), count)
        return LinearData(cost, 0.0, matrix, *rows, 0 * cost, np.where(cost, np.inf, 1))
