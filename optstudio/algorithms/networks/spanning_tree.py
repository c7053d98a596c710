"""The basis of the network simplex method: a spanning tree with its flow and potentials."""

from typing import NamedTuple

import numpy as np

from optstudio.algorithms.networks.form import FlowForm

# Up to this many arcs are priced at once. That covers a small network, where it is Dantzig's rule.
_BLOCK = 1024
_EMPTY, _FULL = 1, -1


class Pivot(NamedTuple):
    entering: int
    reduced_cost: int
    cycle: list[int]  # residual arcs in the direction of the push, the entering one first
    amount: int
    leaving: int
    cut_off: int  # the node below the leaving arc; -1 if the entering arc leaves again at once
    inside: int  # the end of the entering arc that lies below the leaving arc


class SpanningTree:
    """Node v hangs from an added root by the artificial arc m + v until real arcs replace it.

    An artificial arc that feeds a demand costs M. The tree stays strongly feasible: every node
    can send flow to the root along it. That rules out cycling.
    """

    def __init__(self, form: FlowForm) -> None:
        supplies, m, root = form.supplies, len(form.tails), len(form.supplies)
        self.tails = form.tails + [v if b >= 0 else root for v, b in enumerate(supplies)]
        self.heads = form.heads + [root if b >= 0 else v for v, b in enumerate(supplies)]
        self.room = form.room + [form.unlimited] * root
        self.flow = [0] * m + [abs(supply) for supply in supplies]
        self.parents = [root] * root + [-1]
        self.links = list(range(m, m + root))
        self.depths = [1] * root + [0]
        self.children: list[list[int]] = [*([] for _ in supplies), list(range(root))]
        kind = form.number_type
        self.potentials = np.array([0 if b >= 0 else -form.big_m for b in supplies], dtype=kind)
        # Which way a non-tree arc's flow can change; 0 in the tree, and for an arc without room.
        self._sides = np.array([_EMPTY if room else 0 for room in form.room], dtype=kind)
        costs = np.fromiter(form.costs, kind, m)
        tails, heads = np.fromiter(form.tails, int, m), np.fromiter(form.heads, int, m)
        # Every k-th arc, so that each block sees all parts of the network.
        parts = [slice(start, m, m // _BLOCK + 1) for start in range(m // _BLOCK + 1) if m]
        self._blocks = [
            (self._sides[p], costs[p].copy(), tails[p].copy(), heads[p].copy()) for p in parts
        ]
        self._next_block = 0

    def entering_arc(self) -> tuple[int, int] | None:
        """The arc of the next block that gains most a unit, and its reduced cost."""
        potentials, stride = self.potentials, len(self._blocks)
        for _ in self._blocks:
            start, self._next_block = self._next_block, (self._next_block + 1) % stride
            sides, costs, tails, heads = self._blocks[start]
            reduced = costs - potentials[tails] + potentials[heads]
            changes = sides * reduced
            best = int(changes.argmin())
            if changes.item(best) < 0:
                return start + stride * best, reduced.item(best)
        return None

    def ratio_test(self, entering: int, reduced_cost: int) -> Pivot:
        """Of the arcs that block, the last one after the cycle's apex leaves."""
        tails, parents, links, depths = self.tails, self.parents, self.links, self.depths
        room, flow, is_full = self.room, self.flow, reduced_cost > 0
        start, end = tails[entering], self.heads[entering]
        if is_full:
            start, end = end, start
        down: list[int] = []
        up: list[int] = []
        down_room = up_room = room[entering]
        down_node = up_node = -1
        before, after = start, end
        while before != after:
            if depths[before] >= depths[after]:
                a = links[before]
                backward = tails[a] == before
                if (left := flow[a] if backward else room[a] - flow[a]) < down_room:
                    down_room, down_node = left, before
                down.append(2 * a + backward)
                before = parents[before]
            else:
                a = links[after]
                backward = tails[a] != after
                if (left := flow[a] if backward else room[a] - flow[a]) <= up_room:
                    up_room, up_node = left, after
                up.append(2 * a + backward)
                after = parents[after]
        goes_up = up_node >= 0 and up_room <= down_room
        amount, cut_off, inside = (
            (up_room, up_node, end) if goes_up else (down_room, down_node, start)
        )
        cycle = [2 * entering + is_full, *up, *down[::-1]]
        leaving = entering if cut_off < 0 else links[cut_off]
        return Pivot(entering, reduced_cost, cycle, amount, leaving, cut_off, inside)

    def pivot(self, pivot: Pivot) -> None:
        entering, reduced_cost, cycle, amount, leaving, cut_off, inside = pivot
        if amount:
            for r in cycle:
                self.flow[r >> 1] += -amount if r & 1 else amount
        self._sides[entering] = 0
        if leaving < len(self._sides):
            self._sides[leaving] = _FULL if self.flow[leaving] else _EMPTY
        if cut_off >= 0:
            is_tail = inside == self.tails[entering]
            outside = self.heads[entering] if is_tail else self.tails[entering]
            self._rehang(inside, outside, entering, cut_off)
            nodes = self._subtree(inside)
            moved = np.fromiter(nodes, int, len(nodes)) if len(nodes) > 1 else inside
            self.potentials[moved] += reduced_cost if is_tail else -reduced_cost

    def _rehang(self, node: int, parent: int, link: int, last: int) -> None:
        """Hang the node from a new parent, and turn round the path from it up to `last`."""
        parents, links = self.parents, self.links
        while parent != last:
            old_parent, old_link = parents[node], links[node]
            self.children[old_parent].remove(node)
            self.children[parent].append(node)
            parents[node], links[node] = parent, link
            node, parent, link = old_parent, node, old_link

    def _subtree(self, top: int) -> list[int]:
        """Its nodes, whose depths are set anew on the way."""
        depths, parents, children, nodes = self.depths, self.parents, self.children, [top]
        for node in nodes:
            depths[node] = depths[parents[node]] + 1
            nodes += children[node]
        return nodes
