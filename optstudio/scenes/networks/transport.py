"""A transport table as a graph."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from optstudio.display.marks import Mark, Text
from optstudio.display.network import NodeMark
from optstudio.display.viewport import XY, Box
from optstudio.language.networks.writing import write_number
from optstudio.model.errors import Span
from optstudio.model.networks.graph import Exact
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.scenes.networks.drawing import Drawing
from optstudio.scenes.networks.graph_marks import number_text
from optstudio.scenes.networks.table_sheet import table_sheet
from optstudio.scenes.scene import SCENES, Change, Handle, Scene, Sheet, Stage, View


class TransportScene(Scene):
    """The rows run along the top and the columns along the bottom, as the picture is wide."""

    title = "Graph"
    shows_axes = False

    def __init__(self, problem: Transport) -> None:
        self._problem, self._sheet = problem, table_sheet(problem)
        self.has_picture = problem.is_drawable
        word = "profit" if problem.maximize else "cost"
        self.hint = (
            f"Arcs in use show amount × {word}. Double-click a node or an arc to edit it, "
            "or paste a table into its sheet."
        )

    @cached_property
    def _drawing(self) -> Drawing:
        problem, (m, n) = self._problem, self._problem.shape
        rows = [*range(m), *[m + n] * problem.has_spare_columns]
        columns = [*range(m, m + n), *[m + n] * (problem.surplus > 0)]
        places = np.zeros((len(rows) + len(columns), 2))
        for height, nodes in ((1, rows), (0, columns)):
            places[nodes] = [((k + 0.5) / len(nodes), height) for k in range(len(nodes))]
        return Drawing(problem.network, places, size=32 if max(m, n) <= 10 else 26)

    def frame(self, trail: Array) -> Box:
        return (-0.03, 1.03, -0.27, 1.27)

    def equal_scales(self, box: Box) -> bool:
        return False

    def _flow(self, x: Array) -> list[Exact]:
        """With what the dummy takes or gives, once the plan is whole."""
        problem, plan = self._problem, x.reshape(self._problem.shape)
        unused = (np.array(problem.supplies, dtype=object) - plan.sum(axis=1)).tolist()
        unmet = (np.array(problem.demands, dtype=object) - plan.sum(axis=0)).tolist()
        rest, needed = (unmet, unused) if problem.has_spare_columns else (unused, unmet)
        return [*x, *(0 if any(needed) else amount for amount in rest)]

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        problem, drawing, network = self._problem, self._drawing, self._problem.network
        flow = [0] * len(network.arcs) if stage.at is None else self._flow(stage.at)
        marks = [drawing.arc(a, role="muted", tip=False) for a in self._open_arcs if not flow[a]]
        for a, arc in enumerate(network.arcs):
            if flow[a]:
                cost = "M" if arc.capacity == 0 else number_text(problem.sign * arc.cost)
                label = cost if problem.is_assignment else f"{number_text(flow[a])} × {cost}"
                # Halfway down is where the arcs cross, and a label there could be anyone's.
                marks.append(drawing.arc(a, bold=True, label=label, label_at=0.7))
        for node, supply in enumerate(network.supplies):
            word = ("supply " if drawing.places[node, 1] else "demand ") * (max(problem.shape) <= 7)
            amount = "" if problem.is_assignment else word + number_text(max(supply, -supply))
            marks.append(drawing.node(node))
            marks.append(Text(self._outside(node, 0.21), label=drawing.caption(node, amount)))
        return marks

    @cached_property
    def _open_arcs(self) -> list[int]:
        return [a for a, arc in enumerate(self._problem.network.arcs) if arc.capacity is None]

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        """A node's label goes to its outer side, where no arc runs."""
        if not self.has_picture:
            return ()
        placed: list[Mark] = []
        for mark in marks:
            if isinstance(mark, NodeMark) and not mark.stub:
                placed.append(
                    Text(self._outside(mark.node, 0.135), role=mark.role, label=mark.label)
                )
                placed.append(replace(mark, label=""))
            else:
                placed.append(mark)
        return self._drawing.project(placed)

    def _outside(self, node: int, gap: float) -> XY:
        x, y = self._drawing.places[node]
        return x, y + gap if y else -gap

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        problem, network, (m, n) = self._problem, self._problem.network, self._problem.shape
        node = self._drawing.node_at(point, stage.viewport)
        if node is not None:
            if problem.is_assignment or node == m + n:
                return None
            place, what = ((node, n), "supply") if node < m else ((m, node - m), "demand")
            amount = [*problem.supplies, *problem.demands][node]
            return self._handle(network.nodes[node], what, place, amount)
        a = self._drawing.arc_at(point, stage.viewport, [a for a in self._open_arcs if a < m * n])
        if a is None:
            return None
        what = "profit" if problem.maximize else "cost"
        return self._handle(
            network.arc_names[a], what, divmod(a, n), problem.sign * network.arcs[a].cost
        )

    def _handle(self, key: str, what: str, place: tuple[int, int], value: Exact) -> Handle:
        def enter(text: str) -> Change:
            return self._sheet.edit(*place, [[text]])

        return Handle(
            f"Double-click to edit the {what}, or turn the wheel.",
            (key,),
            f"{key}: {what} {number_text(value)}",
            wheel=lambda turn: enter(write_number(value + turn)),
            edit=(write_number(value), enter),
        )

    def sheets(self) -> Sequence[Sheet]:
        return [self._sheet]

    def statements(self) -> Mapping[str, Span]:
        return dict(zip(self._problem.row_names, self._problem.row_spans, strict=True))


@SCENES.add
def _transport_scene(problem: Problem, view: View) -> Scene | None:
    return TransportScene(problem) if isinstance(problem, Transport) else None
