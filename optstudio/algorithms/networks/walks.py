"""Paths and cycles of the residual network, as words, marks and tables."""

from collections.abc import Sequence
from functools import partial

from optstudio.algorithms.networks.form import FlowForm
from optstudio.algorithms.step import Step
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Mark, Role
from optstudio.display.network import ArcMark, Bypass, cut_marks
from optstudio.model.networks.problems import MaxFlow, ShortestPath
from optstudio.model.numbers import show, show_list


def ends_of(form: FlowForm, r: int) -> tuple[int, int]:
    tail, head = form.tails[r >> 1], form.heads[r >> 1]
    return (head, tail) if r & 1 else (tail, head)


def cost_along(form: FlowForm, r: int) -> int:
    return -form.costs[r >> 1] if r & 1 else form.costs[r >> 1]


def route(form: FlowForm, walk: Sequence[int]) -> str:
    return form.network.route([ends_of(form, walk[0])[0], *(ends_of(form, r)[1] for r in walk)])


def arc_mark(form: FlowForm, r: int, role: Role, label: str = "", dashed: bool = False) -> Mark:
    a = r >> 1
    if a < len(form.network.arcs):
        return ArcMark(a, bool(r & 1), role=role, label=label, bold=True, dashed=dashed)
    return Bypass(form.tails[a], form.heads[a], role=role, label=label or "return", dashed=True)


def walk_marks(form: FlowForm, walk: Sequence[int], role: Role) -> list[Mark]:
    return [arc_mark(form, r, role, dashed=bool(r & 1)) for r in walk]


def walk_table(
    form: FlowForm, title: str, walk: Sequence[int], room: Sequence[int], *, costs: bool
) -> Table:
    """`room` has an entry for each arc of the walk. The least is marked."""
    rows: list[list[Cell]] = [
        [
            "backward" if r & 1 else "forward",
            "∞" if form.is_unlimited(left) else form.amount(left),
            *[form.price(cost_along(form, r))] * costs,
        ]
        for r, left in zip(walk, room, strict=True)
    ]
    least, names = min(room), form.network.arc_names
    return Table(
        title,
        ["use", "residual capacity", *["cost"] * costs],
        rows,
        [form.network.route(ends_of(form, r)) for r in walk],
        {(i, 1): "path" for i, left in enumerate(room) if left == least},
        row_keys=[names[r >> 1] if r >> 1 < len(names) else "" for r in walk],
    )


def posing(form: FlowForm) -> str:
    """How a problem of another kind has become a minimum-cost flow."""
    match form.problem:
        case MaxFlow():
            return "A return arc from the target to the source, of cost −1, rewards all flow. "
        case ShortestPath():
            return "One unit is to flow from the source to the target. "
    return "The profits count as negative costs. " * form.problem.maximize


def stuck_step(form: FlowForm, cut: set[int]) -> Step:
    return Step(None, None, partial(_explain_stuck, form, cut), iterations=0)


def _explain_stuck(form: FlowForm, cut: set[int]) -> Detail:
    if excess := sum(form.supplies):
        side = "supplies exceed the demands" if excess > 0 else "demands exceed the supplies"
        return Detail(f"The {side} by {show(form.amount(abs(excess)))}, so no flow meets them all.")
    names = show_list(form.network.nodes[node] for node in sorted(cut))
    return Detail(
        f"No feasible flow exists. What is left over can reach only {names}, and every arc "
        "that leaves this set is full.",
        cut_marks(form.network, cut, "bad"),
    )
