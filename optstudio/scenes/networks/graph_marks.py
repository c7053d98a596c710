"""What a network's picture shows by itself: the numbers, the flow, the residual network."""

import numpy as np

from optstudio.display.marks import Mark, Point, Text
from optstudio.display.viewport import Viewport
from optstudio.model.networks.graph import Arc, Exact
from optstudio.model.networks.problems import (
    FlowProblem,
    MaxFlow,
    MinCostFlow,
    NetworkLocation,
    OnNetwork,
    ShortestPath,
)
from optstudio.model.numbers import Array, literal, show
from optstudio.scenes.networks.drawing import Drawing

_MOST_LABELLED = 70
_MOST_NOTES = 12


def number_text(value: Exact | None) -> str:
    if value is None:
        return "∞"
    decimal = "" if isinstance(value, int) or abs(value) > 1e9 else literal(value)
    return (decimal if 0 < len(decimal) < 8 else show(value, 4)).replace("-", "−")


def legend(problem: OnNetwork, drawing: Drawing, viewport: Viewport) -> list[Mark]:
    if not isinstance(problem, MinCostFlow | MaxFlow) or not problem.network.arcs:
        return []
    cost = " @ cost" * isinstance(problem, MinCostFlow)
    text = f"arcs: {'residual capacity' if drawing.residual else 'flow/capacity'}{cost}"
    at = viewport.from_pixels(14 + 3.5 * len(text), viewport.height - 12)
    return [Text(at, label=text, role="muted")]


def _arc_label(problem: FlowProblem, arc: Arc, amount: Exact | None) -> str:
    if isinstance(problem, ShortestPath):
        return number_text(arc.cost)
    bounds = f"{number_text(arc.lower)}.." * bool(arc.lower) + number_text(arc.capacity)
    flow = f"{'–' if amount is None else number_text(amount)}/{bounds}"
    return flow if isinstance(problem, MaxFlow) else f"{flow} @ {number_text(arc.cost)}"


def flow_marks(problem: FlowProblem, drawing: Drawing, flow: Array | None) -> list[Mark]:
    network, marks = problem.network, []
    is_labelled = len(network.stated_arcs) <= _MOST_LABELLED
    for stated in network.stated_arcs:
        is_edge = stated in network.edges
        ways = [stated, stated + 1] if is_edge else [stated]
        used = [a for a in ways if flow is not None and flow[a]]
        for a in used or ways[:1]:
            label = _arc_label(problem, network.arcs[a], None if flow is None else flow[a])
            shown = label if is_labelled or used else ""
            role = "plain" if is_labelled or used else "muted"
            tip = bool(used) or not is_edge
            marks.append(drawing.arc(a, role=role, label=shown, bold=bool(used), tip=tip))
    return marks


def residual_marks(problem: FlowProblem, drawing: Drawing, flow: Array | None) -> list[Mark]:
    marks, arcs = [], problem.network.arcs
    for a, arc in enumerate(arcs):
        amount = arc.lower if flow is None else flow[a]
        forward = None if arc.capacity is None else arc.capacity - amount
        for backward, room in ((False, forward), (True, amount - arc.lower)):
            if room != 0:
                cost = number_text(-arc.cost if backward else arc.cost)
                label = number_text(room) + f" @ {cost}" * isinstance(problem, MinCostFlow)
                label *= len(arcs) <= _MOST_LABELLED
                marks.append(drawing.arc(a, backward, label=label, dashed=backward))
    return marks


def node_marks(problem: FlowProblem, drawing: Drawing, viewport: Viewport) -> list[Mark]:
    if isinstance(problem, MaxFlow | ShortestPath):
        notes = {problem.source: "source", problem.target: "target"}
    else:
        notes = {
            node: f"{'supply' if amount > 0 else 'demand'} {number_text(max(amount, -amount))}"
            for node, amount in enumerate(problem.network.supplies)
            if amount
        }
    marks: list[Mark] = []
    for node in range(len(problem.network.nodes)):
        marks.append(drawing.node(node, bold=node in notes))
        is_noted = drawing.size > 20 or len(notes) <= _MOST_NOTES
        caption = drawing.caption(node, notes.get(node, "") * is_noted)
        marks += drawing.captioned(node, caption, viewport)
    return marks


def facility_marks(
    problem: NetworkLocation, drawing: Drawing, x: Array | None, viewport: Viewport
) -> list[Mark]:
    """Each facility has a colour, which it shares with its clients and the ways that they take."""
    network = problem.network
    chosen = list((x is not None and problem.chosen_at(x)) or ())
    colours: dict[int, int] = {}
    ways: dict[int, int] = {}  # the first arc of each client's way
    if chosen:
        distances = problem.distances()[:, chosen]
        nearest = distances.min(axis=1)
        colours = {int(k): int(distances[k].argmin()) for k in np.flatnonzero(nearest < np.inf)}
        for a, (tail, head, cost, _, _) in enumerate(network.arcs):
            is_onward = (
                tail in colours and tail not in chosen and colours[tail] == colours.get(head)
            )
            if is_onward and float(cost) + nearest[head] <= nearest[tail] * (1 + 1e-12):
                ways.setdefault(tail, a)
    used, marks = set(ways.values()), list[Mark]()
    is_labelled = len(network.stated_arcs) <= _MOST_LABELLED
    for a in network.stated_arcs:
        label, is_edge = number_text(network.arcs[a].cost) * is_labelled, a in network.edges
        is_used = a in used or (is_edge and a + 1 in used)
        series = colours[network.arcs[a].tail] if is_used else None
        role = "plain" if is_labelled else "muted"
        marks.append(
            drawing.arc(a, role=role, series=series, bold=is_used, label=label, tip=not is_edge)
        )
    marks += [
        Point(drawing.places[k], "square", drawing.size + 14, series=colours[k]) for k in chosen
    ]
    for node in range(len(network.nodes)):
        weight = f"weight {number_text(network.weights[node])}" if node in network.weights else ""
        marks.append(drawing.node(node, series=colours.get(node)))
        marks += drawing.captioned(node, drawing.caption(node, weight * is_labelled), viewport)
    return marks
