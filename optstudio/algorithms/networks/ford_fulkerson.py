"""Maximum flow by augmenting paths."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from optstudio.algorithms.method import method
from optstudio.algorithms.networks.compiled_search import CompiledSearch, is_worth_compiling
from optstudio.algorithms.networks.form import MANY_ITERATIONS, FlowForm, infeasible
from optstudio.algorithms.networks.residual import Residual, feasible_flow
from optstudio.algorithms.networks.walks import (
    arc_mark,
    ends_of,
    route,
    stuck_step,
    walk_marks,
    walk_table,
)
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.network import NodeMark, arc_table, capacity_cell, cut_marks
from optstudio.display.question import Pick, Question, Ruling
from optstudio.model.claim import Claim
from optstudio.model.networks.problems import MaxFlow
from optstudio.model.numbers import Array, plural, show, show_list


@method(
    "ford-fulkerson",
    "Ford-Fulkerson",
    "Networks and games",
    description="Sends more flow along a path of the residual network, as long as there is one. "
    "It takes a path with the fewest arcs, as Edmonds and Karp do. The nodes that the source "
    "still reaches at the end form a minimum cut.",
    formula="x ← x ⊕ ε(P),  ε = least residual capacity on P",
    rate="At most n·m/2 paths, for n nodes and m arcs.",
    requires=(lambda p: None if isinstance(p, MaxFlow) else "needs a maximum-flow problem",),
    rank=lambda problem: 10,
    max_iterations=MANY_ITERATIONS,
)
def ford_fulkerson(problem: MaxFlow) -> Run:
    form, network = FlowForm(problem), problem.network
    source, target, count = problem.source, problem.target, len(network.arcs)
    start = feasible_flow(form) if network.has_lower_bounds else [0] * count
    if isinstance(start, set):
        yield stuck_step(form, start)
        return infeasible(start)
    residual: Any = Residual.of(form, start[:count])
    cost, paths = form.cost_of(start), 0
    explain = partial(_start, form, form.objective(cost))
    while True:
        if is_worth_compiling(residual, paths):
            residual = CompiledSearch(residual)
        value, path = form.objective(cost), residual.shortest_path(source, target)
        x = form.point(residual.flow) if form.is_due(paths) or path is None else None
        ask = partial(_ask, form, problem, residual.flow, path) if form.is_drawn and path else None
        move = yield Step(x, value, explain, {}, min(paths, 1), is_best=x is not None, ask=ask)
        if path is None:
            cut = residual.reachable([source])
            yield Step(x, value, partial(_cut, problem, x, cut, value), iterations=0)
            return Claim("optimal", x, evidence={"cut": cut})
        if move is not None:
            path = list(move)
            residual.forget_distances()
        amount = residual.bottleneck(path)
        if form.is_drawn:
            room = [residual.room[r] for r in path]
            yield Step(x, value, partial(_found, form, path, room, move is None), iterations=0)
        if form.is_unlimited(amount):
            return form.unbounded(residual.flow, [*(int(r) >> 1 for r in path), count])
        residual.push(path, amount)
        cost, paths = cost - amount, paths + 1
        shown = path if form.is_drawn else ()
        explain = partial(_sent, form, shown, len(path), amount, form.objective(cost))


def _start(form: FlowForm, value: Fraction) -> Detail:
    first = (
        f"A first flow that keeps to the lower bounds has the value {show(value)}."
        if form.network.has_lower_bounds
        else "Start with no flow at all."
    )
    return Detail(
        f"{first} The residual network holds what can still be changed: an arc forward where "
        "there is capacity left, and an arc backward where flow can be taken back."
    )


def _found(form: FlowForm, path: Sequence[int], room: Sequence[int], is_shortest: bool) -> Detail:
    text = f"{route(form, path)} is an augmenting path{' with the fewest arcs' * is_shortest}. "
    if form.is_unlimited(min(room)):
        text += "None of its arcs has a capacity, so the flow can grow without end."
    else:
        narrowest = form.network.route(ends_of(form, path[room.index(min(room))]))
        text += f"Its least residual capacity is {form.amount_text(min(room))}, on {narrowest}."
    if undone := [form.arc_name(r >> 1) for r in path if r & 1]:
        text += f" It runs against {show_list(undone)}, and takes flow back there."
    table = walk_table(form, "Augmenting path", path, room, costs=False)
    return Detail(text, walk_marks(form, path, "focus"), [table])


def _sent(form: FlowForm, path: Sequence[int], length: int, amount: int, value: Fraction) -> Detail:
    way = route(form, path) if path else f"a shortest augmenting path, of {plural(length, 'arc')}"
    sent = form.amount_text(amount)
    marks = [arc_mark(form, r ^ 1 if r & 1 else r, "good") for r in path]
    return Detail(f"Send {sent} along {way}. The flow's value rises to {show(value)}.", marks)


def _cut(problem: MaxFlow, x: Array | None, cut: set[int], value: Fraction) -> Detail:
    assert x is not None
    network, (source, target) = problem.network, problem.terminals
    arcs = network.arcs
    crossing = [a for a, arc in enumerate(arcs) if (arc.tail in cut) != (arc.head in cut)]
    table = arc_table(
        "Arcs across the cut",
        network,
        sorted(crossing, key=lambda a: arcs[a].tail not in cut),
        {
            "way": lambda a: "leaving" if arcs[a].tail in cut else "entering",
            "flow": lambda a: x[a],
            "capacity": lambda a: capacity_cell(arcs[a].capacity),
        },
    )
    names = show_list(network.nodes[node] for node in sorted(cut))
    idle = "is at its lower bound" if network.has_lower_bounds else "is empty"
    return Detail(
        f"No augmenting path is left: in the residual network {source} reaches only {names}, and "
        f"not {target}. Every arc that leaves this set is full, and every arc that enters it "
        f"{idle}. So it is a minimum cut, with the same value as the flow, {show(value)}.",
        cut_marks(network, cut, "model"),
        [table],
    )


def _ask(form: FlowForm, problem: MaxFlow, flow: Sequence[int], path: Sequence[int]) -> Question:
    (source, target), names = problem.terminals, form.network.nodes
    nodes = [problem.source, *(ends_of(form, r)[1] for r in path)]
    return Question(
        f"Click the nodes of an augmenting path, from {source} to {target}.",
        "Go forward along an arc that is not full, or backward along one that carries flow. "
        f"One path starts with {form.network.route(nodes[:2])}.",
        partial(_judge, form, problem, Residual.of(form, flow)),
        Pick("path", tuple(names[node] for node in nodes)),
        situation=Detail("The flow is not yet as large as it can be."),
    )


def _judge(form: FlowForm, problem: MaxFlow, residual: Residual, pick: Pick) -> Ruling:
    names, (source, target) = list(form.network.nodes), problem.terminals
    keys = pick.value if pick.kind == "path" and isinstance(pick.value, tuple) else ()
    if not keys or any(key not in names for key in keys):
        return Ruling("illegal", "Click nodes in the picture, one after the other.")
    if keys[0] != source:
        return Ruling("illegal", f"An augmenting path starts at the source, {source}.")
    if len(set(keys)) < len(keys):
        return Ruling("illegal", "This comes back to a node, and a detour sends nothing more.")
    path: list[int] = []
    for here, there in pairwise(map(names.index, keys)):
        ways = [r for r in residual.leaving[here] if residual.ends[r] == there]
        if not any(residual.room[r] for r in ways):
            marks = [*walk_marks(form, path, "focus"), NodeMark(there, role="bad", bold=True)]
            marks += walk_marks(form, ways, "bad")
            return Ruling("illegal", _obstacle(form, ways, names[here], names[there]), marks=marks)
        path.append(max(ways, key=residual.room.__getitem__))
    marks = [*walk_marks(form, path, "focus"), NodeMark(problem.source, role="focus", bold=True)]
    if keys[-1] != target:
        if target in keys:
            return Ruling("illegal", f"An augmenting path ends at the target, {target}.")
        return Ruling("incomplete", f"Right so far. Go on from {keys[-1]}.", marks=marks)
    text = f"{route(form, path)} can take {form.amount_text(residual.bottleneck(path))} more."
    return Ruling("legal", text, tuple(path), marks)


def _obstacle(form: FlowForm, ways: Sequence[int], here: str, there: str) -> str:
    if not ways:
        return f"No arc joins {here} and {there}, in either direction."
    if all(r & 1 for r in ways):
        floor = "its lower bound" if form.lowers[ways[0] >> 1] else "0"
        return f"{there} → {here} has no flow to take back: it would fall below {floor}."
    return f"{here} → {there} is full: any more flow would exceed its capacity."
