"""The simplex method on a network, where a basis is a spanning tree."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from optstudio.algorithms.method import method
from optstudio.algorithms.networks.form import (
    MANY_ITERATIONS,
    FlowForm,
    flow_or_transport,
    infeasible,
)
from optstudio.algorithms.networks.residual import feasible_flow, imbalance
from optstudio.algorithms.networks.spanning_tree import Pivot, SpanningTree
from optstudio.algorithms.networks.walks import arc_mark, posing, stuck_step
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Mark, Role
from optstudio.display.network import NodeMark
from optstudio.model.networks.problems import FlowProblem, MinCostFlow
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import show

_SAFE_FOR_FLOATS = 10**300


@method(
    "network-simplex",
    "Network simplex",
    "Networks and games",
    description="The simplex method for flows. A basis is a spanning tree, which fixes a potential "
    "at every node. An arc with a favourable reduced cost closes a cycle with the tree; flow goes "
    "around it until an arc blocks and leaves. It starts from artificial arcs of a large cost M.",
    formula="reduced cost = cᵢⱼ − πᵢ + πⱼ, which is 0 on the tree",
    rate="Finite, as the tree is kept strongly feasible; usually a few pivots a node.",
    requires=(flow_or_transport,),
    rank=lambda problem: 10 if isinstance(problem, MinCostFlow) else 20,
    max_iterations=MANY_ITERATIONS,
)
def network_simplex(problem: FlowProblem | Transport) -> Run:
    form = FlowForm(problem)
    if (cut := imbalance(form)) is not None:
        yield stuck_step(form, cut)
        return infeasible(cut)
    tree, pivots = SpanningTree(form), list[Pivot]()  # the pivots are kept only to be drawn
    cost, count = 0, 0
    missing = sum(-supply for supply in form.supplies if supply < 0)  # what costs M a unit
    while True:
        choice = tree.entering_arc()
        pivot = choice and tree.ratio_test(*choice)
        value = None if missing else form.objective(cost)
        x = form.point(tree.flow) if form.is_due(count) or not pivot else None
        if pivot and form.is_drawn:
            pivots.append(pivot)
        shown = pivot if form.is_drawn or not pivot else Pivot(*pivot[:2], [], *pivot[3:])
        measures = {"unmet demand": min(missing, _SAFE_FOR_FLOATS) / form.flow_scale}
        explain = partial(_explain, form, count, value, missing, shown, pivots)
        yield Step(
            x, value, explain, measures, min(count, 1), is_best=x is not None and not missing
        )
        if not pivot or form.is_unlimited(pivot.amount):
            break
        tree.pivot(pivot)
        artificial, real = form.split(-abs(pivot.reduced_cost))
        cost, missing = cost + real * pivot.amount, missing + artificial * pivot.amount
        count += 1
    flow = feasible_flow(form) if missing else tree.flow
    if isinstance(flow, set):
        yield stuck_step(form, flow)
        return infeasible(flow)
    if pivot:
        return form.unbounded(flow, [r >> 1 for r in pivot.cycle])
    return form.optimal(flow, tree.potentials.tolist())


def _name(form: FlowForm, a: int) -> str:
    count = len(form.tails)
    return (
        form.arc_name(a) if a < count else f"the artificial arc at {form.network.nodes[a - count]}"
    )


def _explain(
    form: FlowForm,
    count: int,
    value: Fraction | None,
    missing: int,
    pivot: Pivot | None,
    pivots: Sequence[Pivot],
) -> Detail:
    if not count:
        text = f"{posing(form)}At first each node hangs from an added root by an artificial arc. "
        text += "Those that feed a demand cost M a unit. " * bool(missing)
    elif value is None:
        text = f"Artificial arcs still feed a demand of {form.amount_text(missing)}. "
    else:
        text = f"The flow is feasible, with objective {show(value)}. "
    if pivot is not None:
        text += _pivot_story(form, pivot)
    elif missing:
        text += "No arc can take their place."
    else:
        text += (
            "No empty arc has a negative reduced cost, and no full arc a positive one, so this "
            "tree is optimal."
        )
    if not form.is_drawn:
        return Detail(text)
    basis = SpanningTree(form)
    for earlier in pivots[:count]:
        basis.pivot(earlier)
    return Detail(text, _marks(form, pivot, basis), [_table(form, pivot, basis)])


def _pivot_story(form: FlowForm, pivot: Pivot) -> str:
    state, change = ("full", "less") if pivot.reduced_cost > 0 else ("empty", "more")
    if state == "empty" and form.lowers[pivot.entering]:
        state = "at its lower bound"
    text = (
        f"Now {form.arc_name(pivot.entering)} enters: it is {state} and has the reduced cost "
        f"{form.price_text(pivot.reduced_cost)}, so it should carry {change}. "
    )
    leaving, amount = _name(form, pivot.leaving), form.amount_text(pivot.amount)
    if form.is_unlimited(pivot.amount):
        return text + "No arc limits the flow around the cycle that it closes."
    if pivot.leaving == pivot.entering:
        return (
            text + f"After θ = {amount} around its cycle it meets its other bound; the tree stays."
        )
    if not pivot.amount:
        return text + f"Its cycle is blocked at θ = 0, so only the tree changes: {leaving} leaves."
    return (
        text + f"The cycle that it closes can take θ = {amount}; then {leaving} blocks, and leaves."
    )


def _marks(form: FlowForm, pivot: Pivot | None, basis: SpanningTree) -> list[Mark]:
    roles: dict[int, Role] = dict.fromkeys(basis.links, "model")
    changes = {}
    if pivot is not None:
        roles |= {r >> 1: "path" for r in pivot.cycle}
        roles |= {pivot.leaving: "bad", pivot.entering: "good"}
        changes = {r >> 1: "−θ" if r & 1 else "+θ" for r in pivot.cycle}
    count, marks = len(form.tails), list[Mark]()
    for a, role in roles.items():
        if a < count:
            is_new = pivot is not None and a == pivot.entering
            marks.append(arc_mark(form, 2 * a, role, changes.get(a, ""), dashed=is_new))
        elif basis.flow[a] or a in changes:
            label = f"{form.amount_text(basis.flow[a])} {changes.get(a, '')}".strip()
            stub = 1 if form.supplies[a - count] >= 0 else -1
            marks.append(NodeMark(a - count, stub, role=role, label=label, dashed=True))
    return marks + [
        NodeMark(node, role="model", label=f"π = {form.price_text(potential)}")
        for node, potential in enumerate(basis.potentials.tolist())
    ]


def _table(form: FlowForm, pivot: Pivot | None, basis: SpanningTree) -> Table:
    """The entering arc first, then the rest of those outside the tree."""
    tree, potentials, names = set(basis.links), basis.potentials.tolist(), form.network.arc_names
    entering = pivot.entering if pivot else -1
    arcs = [a for a, room in enumerate(form.room) if room and a not in tree]
    arcs.sort(key=lambda a: a != entering)
    rows: list[list[Cell]] = []
    highlights: dict[tuple[int, int], Role] = {}
    for place, a in enumerate(arcs):
        ends = potentials[form.tails[a]], potentials[form.heads[a]]
        reduced = form.costs[a] - ends[0] + ends[1]
        bound = "full" if basis.flow[a] else "lower bound" if form.lowers[a] else "empty"
        rows.append([bound, *map(form.price_cell, (form.costs[a], *ends, reduced))])
        if reduced > 0 if basis.flow[a] else reduced < 0:
            highlights[place, 4] = "focus" if a == entering else "path"
    return Table(
        "Arcs outside the tree",
        ["flow", "cost", "π(tail)", "π(head)", "reduced cost"],
        rows,
        [form.arc_name(a) for a in arcs],
        highlights,
        row_keys=[names[a] if a < len(names) else "" for a in arcs],
    )
