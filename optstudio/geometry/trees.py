"""Lay a tree out, and turn it into marks. A leaf takes one unit across, and a level one down."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from optstudio.display.detail import TreeNode
from optstudio.display.marks import Arrow, Mark, Point, Segments, Text
from optstudio.display.viewport import XY, Box, Viewport
from optstudio.frozen import frozen

_DISC = 24


@frozen
class Layout:
    places: dict[int, XY]

    @property
    def box(self) -> Box:
        """A small tree gets room to grow, so that it is not blown up."""
        xs, ys = zip(*(self.places.values() or [(0.0, 0.0)]), strict=True)
        middle, half = (min(xs) + max(xs)) / 2, max((max(xs) - min(xs)) / 2 + 0.7, 1.5)
        return middle - half, middle + half, min(min(ys), -2) - 0.65, 0.4

    def outline(self, nodes: Sequence[TreeNode]) -> list[Mark]:
        """Numbered discs and their values, for a small chart."""
        size = 17 if self.box[2] > -6 else 12
        discs = [
            Point(
                self.places[node.id],
                "node",
                size,
                str(node.id) if size > 12 and node.id < 100 else "",
                role=node.role,
                bold=node.role == "focus",
                label=node.label,
            )
            for node in nodes
        ]
        return [*self.links(nodes), *discs]

    def links(self, nodes: Sequence[TreeNode]) -> list[Mark]:
        ends = [(self.places[n.parent], self.places[n.id]) for n in nodes if n.parent is not None]
        pairs = np.array(ends).reshape(-1, 2, 2)
        return [Segments(pairs[:, 0], pairs[:, 1], role="muted")] if ends else []

    def disc(self, viewport: Viewport) -> float:
        """The diameter of a node in pixels. Nodes shrink to dots where they crowd."""
        return float(np.clip(min(0.9 / viewport.pixel[0], 0.7 / viewport.pixel[1]), 5, _DISC))

    def marks(self, nodes: Sequence[TreeNode], viewport: Viewport) -> list[Mark]:
        """With as many words as there is room for."""
        size, (dx, dy) = self.disc(viewport), viewport.pixel
        if size < 17:
            dots = [Point(self.places[n.id], size=size + 1, role=n.role) for n in nodes]
            return [*self.links(nodes), *dots]
        words: list[Mark] = []
        discs: list[Mark] = []
        for node in nodes:
            x, y = place = self.places[node.id]
            if node.parent is not None:
                tail, label = self.places[node.parent], node.edge_label
                words.append(Arrow(tail, place, size / 2, tip=False, role="plain", label=label))
            if node.note:
                words.append(Text((x, y - (size / 2 + 9) * dy), role=node.role, label=node.note))
            if node.label:
                beside = (x + (size / 2 + 7 + 3.5 * len(node.label)) * dx, y)
                discs.append(Text(beside, role=node.role, label=node.label))
            is_open = node.role == "model"
            discs.append(Point(place, "node", size, str(node.id), role=node.role, bold=not is_open))
        return [*words, *discs]


def lay_out(nodes: Sequence[TreeNode]) -> Layout:
    """Subtrees are pushed together until their outlines are one unit apart (Reingold–Tilford).

    A parent must come before its children.
    """
    children: dict[int | None, list[int]] = defaultdict(list)
    for node in nodes:
        children[node.parent].append(node.id)
    offsets: dict[int, float] = {}  # from the parent
    outlines: dict[int | None, list[tuple[float, float]]] = {}  # each level's two ends
    for id in (*(node.id for node in reversed(nodes)), None):
        merged: list[tuple[float, float]] = []
        for child in children[id]:
            outline = outlines.pop(child)
            gaps = [taken[1] + 1 - new[0] for taken, new in zip(merged, outline, strict=False)]
            offsets[child] = shift = max(gaps, default=0.0)
            moved = [(left + shift, right + shift) for left, right in outline]
            shared = [(old[0], new[1]) for old, new in zip(merged, moved, strict=False)]
            merged = shared + max(merged, moved, key=len)[len(shared) :]
        middle = sum(merged[0]) / 2 if merged else 0.0
        for child in children[id]:
            offsets[child] -= middle
        outlines[id] = [(0.0, 0.0), *((left - middle, right - middle) for left, right in merged)]
    places: dict[int, XY] = {}
    for node in nodes:
        x, y = (0.0, 1.0) if node.parent is None else places[node.parent]
        places[node.id] = x + offsets[node.id], y - 1
    return Layout(places)
