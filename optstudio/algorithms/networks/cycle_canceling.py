"""Minimum-cost flow by cancelling negative cycles of the residual network."""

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
from optstudio.algorithms.networks.residual import Residual, feasible_flow
from optstudio.algorithms.networks.shortest_paths import cycle_among
from optstudio.algorithms.networks.walks import (
    cost_along,
    posing,
    route,
    stuck_step,
    walk_marks,
    walk_table,
)
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.network import NodeMark
from optstudio.model.limits import checkpoint
from optstudio.model.networks.problems import FlowProblem
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import plural, show


@method(
    "cycle-canceling",
    "Cycle canceling",
    "Networks and games",
    description="Starts from any feasible flow. As long as the residual network has a cycle of "
    "negative cost, it sends as much as it can around that cycle. A flow with no such cycle is "
    "optimal.",
    formula="x ← x ⊕ ε(K),  ε = least residual capacity on K",
    rate="Finite, since the cost falls with each cycle; their number can grow with the data.",
    requires=(flow_or_transport,),
    rank=lambda problem: 40,
    max_iterations=MANY_ITERATIONS,
)
def cycle_canceling(problem: FlowProblem | Transport) -> Run:
    form = FlowForm(problem)
    start = feasible_flow(form)
    if isinstance(start, set):
        yield stuck_step(form, start)
        return infeasible(start)
    residual, cost = Residual.of(form, start), form.cost_of(start)
    lengths = [cost_along(form, r) for r in range(len(residual.ends))]
    labels, count = [0] * len(form.supplies), 0
    while cycle := _negative_cycle(residual, lengths, labels):
        room, gain = [residual.room[r] for r in cycle], sum(lengths[r] for r in cycle)
        amount, value = min(room), form.objective(cost)
        x = form.point(residual.flow) if form.is_due(count) else None
        shown = (cycle, room) if form.is_drawn else ((), ())
        explain = partial(_cancel, form, count, value, len(cycle), gain, amount, *shown)
        yield Step(x, value, explain, {}, min(count, 1), is_best=x is not None)
        if form.is_unlimited(amount):
            return form.unbounded(residual.flow, [r >> 1 for r in cycle])
        residual.push(cycle, amount)
        cost, count = cost + gain * amount, count + 1
    # Distances from a fresh start are the smallest potentials, and so the easiest to read.
    labels = [0] * len(labels)
    _negative_cycle(residual, lengths, labels)
    claim = form.optimal(residual.flow, [-label for label in labels])
    value = form.objective(cost)
    yield Step(claim.x, value, partial(_finish, form, count, value, labels), {}, min(count, 1))
    return claim


def _negative_cycle(residual: Residual, lengths: list[int], labels: list[int]) -> list[int]:
    """Bellman-Ford from all nodes at once. Any labels will do to start with; they are lowered."""
    ends, room, leaving = residual.ends, residual.room, residual.leaving
    parents, links = [-1] * len(labels), [-1] * len(labels)
    changed = dict.fromkeys(range(len(labels)))
    while changed:
        checkpoint()
        scanned, changed = changed, {}
        for node in scanned:
            label = labels[node]
            for r in leaving[node]:
                if room[r] and label + lengths[r] < labels[ends[r]]:
                    head = ends[r]
                    labels[head], parents[head], links[head] = label + lengths[r], node, r
                    changed[head] = None
        if nodes := cycle_among(parents, changed):
            return [links[node] for node in nodes]
    return []


def _standing(form: FlowForm, count: int, value: Fraction) -> str:
    worth = f"{'is worth' if form.problem.maximize else 'costs'} {show(value)}"
    if count:
        return f"The flow now {worth}."
    return f"{posing(form)}A first feasible flow is found without regard to costs. It {worth}."


def _cancel(
    form: FlowForm,
    count: int,
    value: Fraction,
    length: int,
    gain: int,
    amount: int,
    cycle: Sequence[int],
    room: Sequence[int],
) -> Detail:
    way = route(form, cycle) if cycle else f"of {plural(length, 'arc')}"
    text = (
        f"{_standing(form, count, value)} In the residual network the cycle {way} costs "
        f"{form.price_text(gain)} a unit. "
    )
    if form.is_unlimited(amount):
        text += "None of its arcs has a capacity, so there is no end to the gain."
    else:
        saving = show(-form.price(gain) * form.amount(amount))
        text += (
            f"Its least residual capacity is {form.amount_text(amount)}, and sending that much "
            f"around it gains {saving}."
        )
    if any(r & 1 for r in cycle):
        text += " A backward arc takes flow back, and refunds its cost."
    tables = [walk_table(form, "Negative cycle", cycle, room, costs=True)] if cycle else []
    return Detail(text, walk_marks(form, cycle, "focus"), tables)


def _finish(form: FlowForm, count: int, value: Fraction, labels: Sequence[int]) -> Detail:
    shown = labels if form.is_drawn else ()
    return Detail(
        f"{_standing(form, count, value)} The residual network has no negative cycle, so this "
        "flow is optimal. Shortest distances in it give potentials π under which every residual "
        "arc has cost − π(tail) + π(head) ≥ 0.",
        [
            NodeMark(node, role="model", label=f"π = {form.price_text(-label)}")
            for node, label in enumerate(shown)
        ],
    )
