"""The primal-dual method for transport tables; on an assignment, the Hungarian method."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.networks.board import Board, Place, Plan, places_where, transport_table
from optstudio.algorithms.networks.form import MANY_ITERATIONS, infeasible
from optstudio.algorithms.networks.residual import feasible_flow
from optstudio.algorithms.networks.walks import stuck_step
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Mark, Role
from optstudio.display.network import ArcMark
from optstudio.model.limits import checkpoint
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import Array, show, show_list


class _State(NamedTuple):
    plan: Plan
    u: Array
    v: Array
    supplies: Sequence[int]  # what is still to be shipped
    demands: Sequence[int]


@method(
    "transport-primal-dual",
    "Transport primal-dual (Hungarian)",
    "Networks and games",
    description="Keeps prices u and v with u + v ≤ cost, and ships only through the admissible "
    "cells, where the two are equal. When a maximum flow through those falls short, the prices "
    "change so that another cell becomes admissible. On an assignment it is the Hungarian method.",
    formula="J = {(i, j): cᵢⱼ − uᵢ − vⱼ = 0};  δ = least cᵢⱼ − uᵢ − vⱼ from a labelled row to an "
    "unlabelled column",
    rate="Finite; at most n² changes of price for an assignment of size n.",
    requires=(transport_table,),
    rank=lambda p: None if len(p.variables) > 900 else 10 if p.is_assignment else 15,
    max_iterations=MANY_ITERATIONS,
)
def transport_primal_dual(problem: Transport) -> Run:
    board = Board(problem)
    may_fail = sum(board.form.supplies) or 0 in board.form.room
    if may_fail and isinstance(cut := feasible_flow(board.form), set):
        yield stuck_step(board.form, cut)
        return infeasible(cut)
    u = board.costs.min(axis=1)
    v = (board.costs - u[:, None]).min(axis=0)
    state = _State({}, u, v, board.supplies, board.demands)
    yield _step(board, state, partial(_start, board), 0)
    while True:
        reduced = board.reduced(state.u, state.v)
        state, rows, columns = _ship(reduced == 0, state)
        if not any(state.supplies):
            yield _step(board, state, partial(_finish, board), 0)
            return board.optimal(state.plan, state.u, state.v)
        delta = int(reduced[np.ix_(rows, ~columns)].min())
        lines = (rows, columns) if board.is_shown else None
        yield _step(board, state, partial(_stuck, board, sum(state.supplies), delta), 0, lines)
        u, v = state.u.copy(), state.v.copy()
        u[rows] += delta
        v[columns] -= delta
        state = state._replace(u=u, v=v)
        yield _step(board, state, partial(_changed, board, delta), 1)


def _ship(admissible: Array, state: _State) -> tuple[_State, Array, Array]:
    """A maximum flow through the admissible cells, and the rows and columns labelled last."""
    plan, supplies, demands = dict(state.plan), list(state.supplies), list(state.demands)
    cells = [np.flatnonzero(row).tolist() for row in admissible]
    while True:
        checkpoint()
        senders: list[list[int]] = [[] for _ in demands]
        for i, j in plan:
            senders[j].append(i)
        row_from, column_from, end = _label(cells, senders, supplies, demands)
        if end is None:
            break
        gaining, losing = [(column_from[end], end)], []
        while (j := row_from[gaining[-1][0]]) >= 0:
            losing.append((gaining[-1][0], j))
            gaining.append((column_from[j], j))
        first = gaining[-1][0]
        amount = min(supplies[first], demands[end], *(plan[place] for place in losing))
        supplies[first] -= amount
        demands[end] -= amount
        plan |= {place: plan.get(place, 0) + amount for place in gaining}
        plan |= {place: plan[place] - amount for place in losing}
        plan = {place: held for place, held in plan.items() if held}
    rows = np.isin(np.arange(len(supplies)), list(row_from))
    columns = np.isin(np.arange(len(demands)), list(column_from))
    return _State(plan, state.u, state.v, supplies, demands), rows, columns


def _label(
    cells: list[list[int]], senders: list[list[int]], supplies: list[int], demands: list[int]
) -> tuple[dict[int, int], dict[int, int], int | None]:
    """Search from the rows with supply left to a column with demand left, if one is in reach."""
    queue = [i for i, left in enumerate(supplies) if left]
    row_from, column_from = dict.fromkeys(queue, -1), dict[int, int]()
    for i in queue:
        for j in cells[i]:
            if j not in column_from:
                column_from[j] = i
                if demands[j]:
                    return row_from, column_from, j
                fresh = [k for k in senders[j] if k not in row_from]
                row_from |= dict.fromkeys(fresh, j)
                queue += fresh
    return row_from, column_from, None


def _bound(board: Board, state: _State) -> Fraction | None:
    """The dual objective Σ a·u + Σ b·v, which no plan can beat; None while it holds an M."""
    pairs = zip(board.supplies + board.demands, state.u.tolist() + state.v.tolist(), strict=True)
    parts = [(amount, *board.form.split(price)) for amount, price in pairs]
    if sum(amount * multiple for amount, multiple, _ in parts):
        return None
    return board.form.objective(sum(amount * rest for amount, _, rest in parts))


Lines = tuple[Array, Array]


def _step(
    board: Board,
    state: _State,
    tell: Callable[[Fraction | None, Lines | None], str],
    iterations: int,
    lines: Lines | None = None,
) -> Step:
    bound, is_done = _bound(board, state), not any(state.supplies)
    x = board.point(state.plan) if board.is_shown or is_done else None
    explain = partial(
        _explain, board, state if board.is_shown else None, partial(tell, bound, lines), lines
    )
    return Step(x, bound, explain, iterations=iterations, is_best=is_done)


def _bound_text(bound: Fraction | None) -> str:
    return "" if bound is None else f" No plan can do better than Σ a·u + Σ b·v = {show(bound)}."


def _start(board: Board, bound: Fraction | None, lines: Lines | None) -> str:
    return (
        f"{board.preamble}u is the least cost of each row, and v the least of what then remains "
        "in each column. Cells whose reduced cost, cost − u − v, is 0 are admissible."
        + _bound_text(bound)
    )


def _stuck(board: Board, left: int, delta: int, bound: Fraction | None, lines: Lines | None) -> str:
    amount = board.form.amount_text(left)
    text = f"A maximum flow through the admissible cells leaves {amount} unshipped. "
    if lines is not None:
        rows = show_list(map(board.row_name, np.flatnonzero(lines[0]).tolist()))
        columns = show_list(map(board.column_name, np.flatnonzero(lines[1]).tolist()))
        text += (
            "Labelling starts from the rows with supply left. Labelled rows: "
            f"{rows}. Labelled columns: {columns or 'none'}. The other rows and these columns "
            "cover all zeros. "
        )
    return f"{text}The least uncovered reduced cost is δ = {board.form.price_text(delta)}."


def _changed(board: Board, delta: int, bound: Fraction | None, lines: Lines | None) -> str:
    return (
        f"u rises by {board.form.price_text(delta)} in the labelled rows, and v falls by as much "
        "in the labelled columns. The cells in use stay admissible, and a new one joins them."
        + _bound_text(bound)
    )


def _finish(board: Board, bound: Fraction | None, lines: Lines | None) -> str:
    return (
        "A maximum flow through the admissible cells ships everything. So the plan meets the "
        f"bound that u and v give, {show(bound or 0)}, and is optimal."
    )


def _explain(
    board: Board, state: _State | None, tell: Callable[[], str], lines: Lines | None
) -> Detail:
    if state is None:
        return Detail(tell())
    reduced = board.reduced(state.u, state.v)
    zeros = places_where(reduced == 0)
    highlights: dict[Place, Role] = dict.fromkeys(zeros, "good")
    marks: list[Mark] = [
        ArcMark(int(board.arcs[place]), role="good", dashed=True) for place in zeros
    ]
    if lines is not None:
        uncovered = np.outer(lines[0], ~lines[1])
        least = places_where(uncovered & (reduced == reduced[uncovered].min()))
        covered: dict[Place, Role] = dict.fromkeys(places_where(~uncovered), "muted")
        highlights = covered | highlights
        highlights |= dict.fromkeys(least, "focus")
        marks += [board.mark(place, "focus", "δ", dashed=True) for place in least]
    highlights |= dict.fromkeys(state.plan, "model")
    marks += [board.mark(place, "model") for place in state.plan]
    table = board.table(
        "Shipments, and (reduced costs)",
        board.plan_cells(state.plan, reduced),
        highlights,
        board.prices(state.u, state.v),
        *[board.amounts(state.supplies, state.demands, " left")]
        * (not board.problem.is_assignment),
    )
    marks += board.price_marks(state.u, state.v)
    return Detail(tell(), marks, [table])
