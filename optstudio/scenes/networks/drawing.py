"""A network at given places: its nodes and arcs as marks, and what lies under the mouse."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from optstudio.display.marks import Arrow, Direction, Mark, Point, Text
from optstudio.display.network import ArcMark, Bypass, NodeMark
from optstudio.display.viewport import XY, Viewport
from optstudio.model.networks.graph import Network
from optstudio.model.numbers import Array
from optstudio.scenes.scene import REACH

_LANE = 30  # pixels between arcs that join the same two nodes
_RESIDUAL_LANE = 13
_LETTER = 7  # pixels, roughly
_SHARES = np.linspace(0.1, 0.9, 41)[:, None, None]


def _style(mark: Mark) -> dict[str, Any]:
    return {"role": mark.role, "label": mark.label, "dashed": mark.dashed, "bold": mark.bold}


class Drawing:
    """With `residual`, every arc has a lane forward and a lane backward."""

    def __init__(
        self, network: Network, places: Array, *, residual: bool = False, size: float | None = None
    ) -> None:
        self.network, self.places, self.residual = network, places, residual
        count = len(network.nodes)
        longest = max(map(len, network.nodes))
        self.size = size or (32 if count <= 24 else 24 if count <= 50 else 10)
        if count <= 14 and 3 < longest <= 5:
            self.size = _LETTER * (longest + 2)
        self._has_names_inside = _LETTER * longest < self.size and self.size > 20
        self.bends = self._bends()

    def _bends(self) -> list[float]:
        """Arcs between the same two nodes fan out. An edge's two arcs share a lane."""
        network, bends = self.network, [0.0] * len(self.network.arcs)
        bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
        for a in range(len(bends)) if self.residual else network.stated_arcs:
            tail, head = network.arcs[a][:2]
            bundles[min(tail, head), max(tail, head)].append(a)
        lane = (2 * _LANE if self.residual else _LANE) * self.size / 32
        for (first, _), arcs in bundles.items():
            for place, a in enumerate(arcs):
                offset = lane * ((len(arcs) - 1) / 2 - place)
                bends[a] = offset if network.arcs[a].tail == first else -offset
                if a in network.edges and not self.residual:
                    bends[a + 1] = -bends[a]
        return bends

    def node(self, node: int, **style: Any) -> Point:
        name = self.network.nodes[node]
        text = name * self._has_names_inside
        return Point(self.places[node], "node", self.size, text, key=name, **style)

    def caption(self, node: int, numbers: str) -> str:
        """What stands beside a node: its name if that does not fit inside, and its numbers."""
        name = self.network.nodes[node]
        outside = not self._has_names_inside and self.size > 20
        return ": ".join(filter(None, [name * outside, numbers]))

    def captioned(self, node: int, text: str, viewport: Viewport) -> list[Mark]:
        """The caption in the widest gap between the node's arcs. A step labels the top right."""
        if not text:
            return []
        x, y = viewport.pixel_of(self.places[node])
        others = [viewport.pixel_of(self.places[other]) for other in self._neighbours[node]]
        angles = sorted([-math.pi / 4, *(math.atan2(b - y, a - x) for a, b in others)])
        start, end = max(pairwise([*angles, angles[0] + math.tau]), key=lambda p: p[1] - p[0])
        across, down = math.cos((start + end) / 2), math.sin((start + end) / 2)
        reach = self.size / 2 + 4, _LETTER * min(len(text), 40) / 2, 9
        x += across * reach[0] + max(-1, min(1.5 * across, 1)) * reach[1]
        y += down * reach[0] + max(-1, min(1.5 * down, 1)) * reach[2]
        return [Text(viewport.from_pixels(x, y), label=text)]

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        neighbours: list[set[int]] = [set() for _ in self.network.nodes]
        for tail, head, *_ in self.network.arcs:
            neighbours[tail].add(head)
            neighbours[head].add(tail)
        return [others - {node} for node, others in enumerate(neighbours)]

    def arc(self, a: int, backward: bool = False, **style: Any) -> Mark:
        tail, head = self.network.arcs[a][:2]
        key, bend = self.network.arc_names[a], self.bends[a]
        if tail == head:
            style = {k: v for k, v in style.items() if k not in ("tip", "label_at")}
            style["label"] = f"↺ {style.get('label', '')}"
            return Point(self.places[tail], "ring", self.size + 12, key=key, **style)
        if backward and self.residual:
            tail, head, bend = head, tail, -bend
        bend += _RESIDUAL_LANE * self.residual
        return Arrow(
            self.places[tail], self.places[head], self.size / 2 + 2, bend, key=key, **style
        )

    def project(self, marks: Sequence[Mark]) -> list[Mark]:
        return [self._projected(mark) for mark in marks]

    def _projected(self, mark: Mark) -> Mark:
        match mark:
            case ArcMark(arc, backward):
                return self.arc(arc, backward, **_style(mark))
            case NodeMark(node, 0):
                return self.node(node, **_style(mark))
            case NodeMark(node, stub):
                at = self.places[node]
                away = at - self.places.mean(axis=0) + (0, 0.3 * np.ptp(self.places) + 1e-9)
                style: dict[str, Any] = _style(mark) | {
                    "label": f"{'to' if stub > 0 else 'from'} root {mark.label}"
                }
                return Direction(at, away, self.size + 8, **style)
            case Bypass(tail, head):
                bow = 150 if self.places[tail, 0] > self.places[head, 0] else 120
                return Arrow(
                    self.places[tail], self.places[head], self.size / 2, bow, **_style(mark)
                )
        return mark

    def node_at(self, point: XY, viewport: Viewport) -> int | None:
        gaps = np.hypot(*(viewport.to_pixels(self.places) - viewport.pixel_of(point)).T)
        return int(gaps.argmin()) if gaps.min() <= max(self.size / 2 + 2, REACH) else None

    def arc_at(self, point: XY, viewport: Viewport, arcs: Sequence[int]) -> int | None:
        if not arcs:
            return None
        pixels = viewport.to_pixels(self.places)
        tails, heads = pixels[np.array([self.network.arcs[a][:2] for a in arcs]).T]
        ways = heads - tails
        lengths = np.maximum(np.hypot(*ways.T), 1e-9)[:, None]
        bows = np.array(self.bends)[arcs, None] * ways[:, ::-1] * (1, -1) / lengths
        curves = tails + _SHARES * ways + 4 * _SHARES * (1 - _SHARES) * bows
        gaps = np.linalg.norm(curves - viewport.pixel_of(point), axis=2).min(axis=0)
        gaps = np.where(lengths[:, 0] < 1, np.abs(gaps - self.size / 2 - 6), gaps)
        reach = REACH + 2 + _RESIDUAL_LANE * self.residual
        return arcs[int(gaps.argmin())] if gaps.min() <= reach else None
