"""The residual network of a flow, and its shortest augmenting paths."""

from collections.abc import Sequence

from optstudio.algorithms.networks.form import FlowForm
from optstudio.model.limits import checkpoint


class Residual:
    """Arc a gives the residual arcs 2a, which adds to its flow, and 2a + 1, which takes back.

    So r ^ 1 is the reverse of r. An arc that has no room left is absent.
    """

    def __init__(
        self,
        node_count: int,
        tails: Sequence[int],
        heads: Sequence[int],
        room: Sequence[int],
        flow: Sequence[int],
    ) -> None:
        """There are as many arcs as the flow has entries."""
        count = len(flow)
        self.ends = [0] * (2 * count)
        self.ends[::2], self.ends[1::2] = heads[:count], tails[:count]
        self.room = [0] * (2 * count)
        self.room[::2] = [top - amount for top, amount in zip(room, flow, strict=False)]
        self.room[1::2] = flow
        self.leaving: list[list[int]] = [[] for _ in range(node_count)]
        for r, end in enumerate(self.ends):
            self.leaving[end].append(r ^ 1)
        self.searches = 0
        self._distances: list[int] = []
        self._tried: list[int] = []

    @staticmethod
    def of(form: FlowForm, flow: Sequence[int]) -> "Residual":
        return Residual(len(form.supplies), form.tails, form.heads, form.room, flow)

    @property
    def flow(self) -> list[int]:
        return self.room[1::2]

    def bottleneck(self, walk: Sequence[int]) -> int:
        return min(map(self.room.__getitem__, walk))

    def push(self, walk: Sequence[int], amount: int) -> None:
        room = self.room
        for r in walk:
            room[r] -= amount
            room[r ^ 1] += amount

    def reachable(self, starts: Sequence[int]) -> set[int]:
        queue, found = list(starts), set(starts)
        for node in queue:
            for r in self.leaving[node]:
                if self.room[r] and self.ends[r] not in found:
                    found.add(self.ends[r])
                    queue.append(self.ends[r])
        return found

    def shortest_path(self, source: int, target: int) -> list[int] | None:
        """An augmenting path with the fewest arcs.

        Pushing along such a path shortens no distance. So one breadth-first search serves for
        all paths of its length; after a push along any other path, call `forget_distances`.
        """
        if self._distances and (path := self._descend(source, target)):
            return path
        return self._descend(source, target) if self._measure(source, target) else None

    def forget_distances(self) -> None:
        self._distances = []

    def _measure(self, source: int, target: int) -> bool:
        """Count the arcs to the target, backwards from it until the source is reached."""
        checkpoint()
        self.searches += 1
        ends, room, leaving = self.ends, self.room, self.leaving
        distances = self._distances = [-1] * len(leaving)
        self._tried = [0] * len(leaving)
        distances[target], queue = 0, [target]
        for node in queue:
            if node == source:
                return True
            further = distances[node] + 1
            for r in leaving[node]:
                other = ends[r]
                if distances[other] < 0 and room[r ^ 1]:
                    distances[other] = further
                    queue.append(other)
        self.forget_distances()
        return False

    def _descend(self, source: int, target: int) -> list[int] | None:
        """Follow arcs that each lead one nearer to the target. A dead end is never tried again."""
        ends, room, leaving = self.ends, self.room, self.leaving
        distances, tried = self._distances, self._tried
        path: list[int] = []
        node = source
        while node != target:
            arcs, nearer, place = leaving[node], distances[node] - 1, tried[node]
            count = len(arcs)
            while place < count:
                r = arcs[place]
                if room[r] and distances[ends[r]] == nearer:
                    break
                place += 1
            tried[node] = place
            if place < count:
                path.append(r)
                node = ends[r]
            elif path:
                distances[node] = -1
                node = ends[path.pop() ^ 1]
            else:
                return None
        return path


def imbalance(form: FlowForm) -> set[int] | None:
    """Where supply and demand differ in total, the cut that shows it: all nodes, or none."""
    excess = sum(form.supplies)
    return set(range(len(form.supplies)) if excess > 0 else ()) if excess else None


def feasible_flow(form: FlowForm) -> list[int] | set[int]:
    """A flow that meets every supply and demand, or else a set of nodes that shows there is none.

    It is a maximum flow from a new source, which feeds the supplies, to a new sink.
    """
    if (cut := imbalance(form)) is not None:
        return cut
    source, sink = len(form.supplies), len(form.supplies) + 1
    ends = [(node, supply) for node, supply in enumerate(form.supplies) if supply]
    tails = [*form.tails, *(source if supply > 0 else node for node, supply in ends)]
    heads = [*form.heads, *(node if supply > 0 else sink for node, supply in ends)]
    room = [*form.room, *(abs(supply) for _, supply in ends)]
    residual = Residual(sink + 1, tails, heads, room, [0] * len(room))
    while path := residual.shortest_path(source, sink):
        residual.push(path, residual.bottleneck(path))
    stuck = residual.reachable([source]) - {source}
    return stuck or residual.flow[: len(form.tails)]
