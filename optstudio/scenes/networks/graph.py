"""The picture of a network, which can be drawn, dragged and edited in place."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from optstudio.display.marks import Arrow, Mark, Point
from optstudio.display.network import ArcMark, Bypass, NodeMark
from optstudio.display.viewport import XY, Box, box_around
from optstudio.geometry.graph_layout import lay_out
from optstudio.language.editing import add_lines
from optstudio.language.networks.writing import arc_line, node_line, terminal_line, write_place
from optstudio.model.errors import Span
from optstudio.model.networks.problems import (
    FlowProblem,
    MaxFlow,
    MinCostFlow,
    NetworkLocation,
    OnNetwork,
    ShortestPath,
    TerminalProblem,
)
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem
from optstudio.scenes.networks import graph_marks
from optstudio.scenes.networks.drawing import Drawing
from optstudio.scenes.networks.graph_edits import GraphEdits
from optstudio.scenes.networks.graph_sheets import READ_ONLY, graph_sheets
from optstudio.scenes.scene import (
    FIRST_TOOLS,
    SCENES,
    Change,
    Handle,
    Scene,
    Setting,
    Sheet,
    Stage,
    Tool,
    View,
)

Apply = Callable[[Sequence[XY], Stage], Change]
_GOALS = ("minimum cost", "maximum flow", "shortest path", "median", "centre")
_SHORTEST_ARC = 24  # pixels
_TOO_SHORT = Change(message="Drag from one node, or from an empty place, to another.")


class GraphScene(Scene):
    title = "Graph"
    shows_axes = False

    def __init__(self, problem: OnNetwork, view: View) -> None:
        self._problem, self._network = problem, problem.network
        self.has_picture = problem.network.is_drawable
        self._is_residual = isinstance(problem, MinCostFlow | MaxFlow) and bool(
            view.get("residual")
        )
        editable = "Drag a node, or double-click a node or an arc to edit it."
        self.hint = editable if problem.text else READ_ONLY

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(self._network, self._places(), residual=self._is_residual)

    def _places(self) -> Array:
        problem, network, count = self._problem, self._network, len(self._network.nodes)
        pins = tuple((k, (float(x), float(y))) for k, (x, y) in sorted(network.places.items()))
        if len(pins) == count:
            return np.array([place for _, place in pins])
        if isinstance(problem, TerminalProblem):
            drift = [(k == problem.target) - (k == problem.source) for k in range(count)]
        else:
            drift = [(supply < 0) - (supply > 0) for supply in network.supplies]
        return lay_out(count, tuple(arc[:2] for arc in network.arcs), tuple(drift), pins)

    @property
    def _edits(self) -> GraphEdits:
        return GraphEdits(self._problem, self._drawing.places if self.has_picture else None)

    def frame(self, trail: Array) -> Box:
        count = len(self._network.nodes)
        left, right, bottom, top = box_around(self._drawing.places, 0.17 if count < 16 else 0.09)
        if count > 3:
            return left, right, bottom, top
        return box_around([(left, bottom), (right, top)], 0.3)  # room to draw on

    def backdrop(self, stage: Stage) -> Sequence[Mark]:
        problem, drawing = self._problem, self._drawing
        if isinstance(problem, NetworkLocation):
            return graph_marks.facility_marks(problem, drawing, stage.at, stage.viewport)
        arcs = graph_marks.residual_marks if self._is_residual else graph_marks.flow_marks
        return [
            *arcs(problem, drawing, stage.at),
            *graph_marks.node_marks(problem, drawing, stage.viewport),
            *graph_marks.legend(problem, drawing, stage.viewport),
        ]

    def project(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        if not self.has_picture:
            return ()
        if isinstance(self._problem, NetworkLocation):  # the backdrop shows the choice
            marks = [mark for mark in marks if isinstance(mark, ArcMark | NodeMark | Bypass)]
        return self._drawing.project(marks)

    def handle_at(self, point: XY, stage: Stage) -> Handle | None:
        if (node := self._drawing.node_at(point, stage.viewport)) is not None:
            return self._node_handle(node, stage)
        a = self._drawing.arc_at(point, stage.viewport, self._network.stated_arcs)
        return None if a is None else self._arc_handle(a)

    def _node_handle(self, node: int, stage: Stage) -> Handle:
        keys, edits = (self._network.nodes[node],), self._edits
        tooltip = node_line(self._network, node).partition(" at (")[0]
        if not self._problem.text:
            return Handle(READ_ONLY, keys, tooltip)
        x, y = self._drawing.places[node]

        def drag(start: XY, end: XY) -> Change:
            place = (x + end[0] - start[0], y + end[1] - start[1])
            return edits.move(node, stage.viewport.snap(place))

        has_number = not isinstance(self._problem, TerminalProblem)
        return Handle(
            "Drag to move, double-click to edit, Delete to remove."
            + " The wheel changes its number." * has_number,
            keys,
            tooltip,
            drag=drag,
            delete=partial(edits.delete_node, node),
            wheel=partial(edits.turn_node, node) if has_number else None,
            edit=(edits.node_entry(node), partial(edits.set_node, node)),
        )

    def _arc_handle(self, a: int) -> Handle:
        network, edits = self._network, self._edits
        keys, tooltip = network.arc_names[a : a + 1 + (a in network.edges)], arc_line(network, a)
        if not self._problem.text:
            return Handle(READ_ONLY, keys, tooltip)
        return Handle(
            f"Double-click to edit, Delete to remove. The wheel changes the {edits.main_number}.",
            keys,
            tooltip,
            delete=partial(edits.delete_arc, a),
            wheel=partial(edits.turn_arc, a),
            edit=(edits.arc_entry(a), partial(edits.set_arc, a)),
        )

    def tools(self) -> Sequence[Tool]:
        if not (self._problem.text and self.has_picture):
            return ()
        edge = Tool(
            "edge",
            "Edge",
            "Drag from node to node for a link that runs both ways.",
            "drag",
            partial(self._add_arc, True),
            partial(_arc_preview, tip=False),
            repeats=True,
        )
        return [*_tools(self._add_node, partial(self._add_arc, False)), edge]

    def _add_node(self, points: Sequence[XY], stage: Stage) -> Change:
        if self._drawing.node_at(points[0], stage.viewport) is not None:
            return Change(message="There is a node here already.")
        return self._edits.add_node(stage.viewport.snap(points[0]))

    def _add_arc(self, is_edge: bool, points: Sequence[XY], stage: Stage) -> Change:
        viewport = stage.viewport
        nodes = [self._drawing.node_at(point, viewport) for point in points]
        is_short = viewport.pixels_between(*points) < _SHORTEST_ARC
        if is_short if None in nodes else nodes[0] == nodes[1]:
            return _TOO_SHORT
        ends = [viewport.snap(p) if k is None else k for k, p in zip(nodes, points, strict=True)]
        return self._edits.add_arc(ends, is_edge)

    def settings(self) -> Sequence[Setting]:
        problem, names = self._problem, self._network.nodes
        settings = []
        if problem.text:
            settings.append(Setting("goal", "Goal", self._goal, _GOALS, self._choose("goal")))
        # A DIMACS file of roads leaves the ends open; one of a maximum flow states them.
        if isinstance(problem, TerminalProblem if problem.text else ShortestPath):
            source, target = problem.terminals
            settings.append(Setting("source", "from", source, names, self._choose("source")))
            settings.append(Setting("target", "to", target, names, self._choose("target")))
        if isinstance(problem, NetworkLocation):
            counts = [str(k + 1) for k in range(len(names))]
            choose = self._choose("count")
            settings.append(Setting("count", "Facilities", str(problem.count), counts, choose))
        if isinstance(problem, MinCostFlow | MaxFlow) and self.has_picture:
            settings.append(Setting("residual", "Residual network", self._is_residual))
        return settings

    @property
    def _goal(self) -> str:
        if isinstance(self._problem, NetworkLocation):
            return _GOALS[3 + self._problem.is_centre]
        return _GOALS[0 if isinstance(self._problem, MinCostFlow) else 2 - self._problem.maximize]

    def _choose(self, key: str) -> Callable[[str], Change]:
        if not self._problem.text:
            return lambda value: Change(settings={key: value})
        return lambda value: self._set_goal({key: value})

    def _set_goal(self, chosen: Mapping[str, str]) -> Change:
        problem, names, supplies = self._problem, self._network.nodes, self._network.supplies
        ends = (
            names[supplies.index(max(supplies))],
            names[-1 - supplies[::-1].index(min(supplies))],
        )
        source, target = problem.terminals if isinstance(problem, TerminalProblem) else ends
        source, target = chosen.get("source", source), chosen.get("target", target)
        count = chosen.get("count", problem.count if isinstance(problem, NetworkLocation) else 1)
        goals = [
            ["minimize cost"],
            [terminal_line("maximize flow", source, target)],
            [terminal_line("shortest path", source, target)],
            [f"locate {count}"],
            [f"locate {count}", "objective max"],
        ]
        change = self._edits.set_goal(goals[_GOALS.index(chosen.get("goal", self._goal))])
        return replace(change, message=change.message or self._missing(chosen.get("goal")))

    def _missing(self, goal: str | None) -> str:
        """What the drawing still lacks for the goal to mean anything."""
        network = self._network
        if goal == "maximum flow" and all(arc.capacity is None for arc in network.arcs):
            return "No arc has a capacity yet. Double-click an arc to give it one."
        if goal == "minimum cost" and not any(network.supplies):
            return "No node has a supply yet. Double-click a node to give it a supply or a demand."
        return ""

    def sheets(self) -> Sequence[Sheet]:
        return self._sheets

    @cached_property
    def _sheets(self) -> Sequence[Sheet]:
        return graph_sheets(self._problem, self._edits)

    def statements(self) -> Mapping[str, Span]:
        return self._statements

    @cached_property
    def _statements(self) -> Mapping[str, Span]:
        network = self._network
        spans = dict(zip(network.arc_names, network.arc_spans, strict=False))
        return spans | {network.nodes[node]: span for node, span in network.node_spans.items()}


def _arc_preview(points: Sequence[XY], stage: Stage, tip: bool = True) -> Sequence[Mark]:
    return (
        [Arrow(points[0], points[1], tip=tip, role="focus", dashed=True)]
        if len(points) == 2
        else ()
    )


def _node_preview(points: Sequence[XY], stage: Stage) -> Sequence[Mark]:
    return [Point(stage.viewport.snap(points[-1]), "ring", 32, role="muted")]


def _tools(add_node: Apply, add_arc: Apply) -> list[Tool]:
    arc_hint = "Drag from node to node for an arc. An empty place gets a new node."
    return [
        Tool(
            "node",
            "Node",
            "Click to place a node. Double-click one to edit it.",
            "click",
            add_node,
            _node_preview,
            True,
        ),
        Tool("arc", "Arc", arc_hint, "drag", add_arc, _arc_preview, True),
    ]


@FIRST_TOOLS.add
def _first_tools(text: str) -> Sequence[Tool]:
    def begin(points: Sequence[XY], stage: Stage) -> Change:
        if len(points) == 2 and stage.viewport.pixels_between(*points) < _SHORTEST_ARC:
            return _TOO_SHORT
        places = [write_place(stage.viewport.snap(point)) for point in points]
        nodes = [f"node {name} {place}" for name, place in zip("ab", places, strict=False)]
        arcs = ["arc a -> b cost 1"] * (len(points) == 2)
        return Change(add_lines(text, ["network", *nodes, *arcs, "minimize cost"]))

    return _tools(begin, begin)


@SCENES.add
def _graph_scene(problem: Problem, view: View) -> Scene | None:
    return GraphScene(problem, view) if isinstance(problem, FlowProblem | NetworkLocation) else None
