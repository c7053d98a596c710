"""The MODI method: the simplex method in the transport table."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.networks.board import Board, Place, Plan, places_where, transport_table
from optstudio.algorithms.networks.form import MANY_ITERATIONS, infeasible
from optstudio.algorithms.networks.modi_start import STARTS, first_plan
from optstudio.algorithms.networks.residual import feasible_flow, imbalance
from optstudio.algorithms.networks.walks import stuck_step
from optstudio.algorithms.options import Choice
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail, Table
from optstudio.display.marks import Role
from optstudio.display.question import Pick, Question, Ruling
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import Array, plural, show

_TITLE = "Shipments, and (reduced costs)"


class _Basis(NamedTuple):
    """The plan's cells as a tree on the rows 0..m−1 and the columns m.., rooted at row 0."""

    plan: Plan
    u: Array
    v: Array
    parents: dict[int, int]


@method(
    "modi",
    "MODI (transport simplex)",
    "Networks and games",
    description="Prices the cells of a plan with a number u for each row and v for each column. "
    "An unused cell with a negative reduced cost enters, and as much as possible is shifted around "
    "the cycle that it forms with the cells in use.",
    formula="uᵢ + vⱼ = cᵢⱼ on the basis;  reduced cost = cᵢⱼ − uᵢ − vⱼ",
    rate="Finite: after a long run of degenerate steps it turns to Bland's rule.",
    requires=(transport_table,),
    options=(Choice("start", STARTS, "The rule that makes the first plan."),),
    rank=lambda p: None if len(p.variables) > 900 else 15 if p.is_assignment else 10,
    max_iterations=MANY_ITERATIONS,
)
def modi(problem: Transport, *, start: str) -> Run:
    board = Board(problem)
    if (cut := imbalance(board.form)) is not None:
        yield stuck_step(board.form, cut)
        return infeasible(cut)
    plan = yield from first_plan(board, start)
    count = stalled = 0
    while True:
        basis = _priced(board, plan)
        reduced, value = board.reduced(basis.u, basis.v), board.objective(plan)
        improving, is_bland = int((reduced < 0).sum()), stalled > 2 * len(plan)
        best = (reduced < 0).argmax() if is_bland else reduced.argmin()
        entering = divmod(int(best), reduced.shape[1])
        x = board.point(plan) if board.is_shown or board.form.is_due(count) else None
        shown = basis if board.is_shown else None
        explain = partial(_explain_prices, board, shown, value, improving)
        ask = partial(_ask, board, basis, entering) if shown and improving else None
        is_best = x is not None and value is not None
        move = yield Step(x, value, explain, {}, min(count, 1), is_best=is_best, ask=ask)
        if not improving:
            break
        cycle = _cycle(basis, move or entering)
        amount, leaving = min((plan[place], place) for place in cycle[1::2])
        if shown:
            why = "" if move else "first" if is_bland else "most"
            yield Step(
                x,
                value,
                partial(_explain_shift, board, basis, cycle, leaving, why),
                {},
                0,
                is_best=is_best,
            )
        plan = {**plan, cycle[0]: 0}
        for k, place in enumerate(cycle):
            plan[place] += -amount if k % 2 else amount
        del plan[leaving]
        count, stalled = count + 1, 0 if amount else stalled + 1
    if value is None and isinstance(stuck := feasible_flow(board.form), set):
        return infeasible(stuck)
    return board.optimal(plan, basis.u, basis.v)


def _priced(board: Board, plan: Plan) -> _Basis:
    """Solve u + v = cost on the plan's cells, from u = 0 in the first row."""
    m, n = board.costs.shape
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(m + n)]
    for i, j in plan:
        cost = int(board.costs[i, j])
        neighbours[i].append((m + j, cost))
        neighbours[m + j].append((i, cost))
    prices, parents, queue = [0] * (m + n), {0: 0}, [0]
    for line in queue:
        for other, cost in neighbours[line]:
            if other not in parents:
                prices[other], parents[other] = cost - prices[line], line
                queue.append(other)
    values = np.array(prices, dtype=board.costs.dtype)
    return _Basis(plan, values[:m], values[m:], parents)


def _cycle(basis: _Basis, entering: Place) -> list[Place]:
    """The entering cell, then cells of the plan that in turn lose and gain."""
    m = len(basis.u)
    from_row, from_column = [entering[0]], [m + entering[1]]
    for way in (from_row, from_column):
        while way[-1]:
            way.append(basis.parents[way[-1]])
    while len(from_row) > 1 and len(from_column) > 1 and from_row[-2] == from_column[-2]:
        del from_row[-1], from_column[-1]
    lines = from_row + from_column[-2::-1]
    return [entering, *((min(pair), max(pair) - m) for pair in pairwise(lines))]


def _table(
    board: Board, basis: _Basis, marked: dict[Place, Role], cycle: Sequence[Place] = ()
) -> Table:
    cells = board.plan_cells(basis.plan, board.reduced(basis.u, basis.v))
    for k, (i, j) in enumerate(cycle):
        held = board.form.amount_text(basis.plan[i, j]) if k else cells[i][j]
        cells[i][j] = f"{held} {'−θ' if k % 2 else '+θ'}"
    highlights: dict[Place, Role] = dict.fromkeys(basis.plan, "model")
    return board.table(_TITLE, cells, highlights | marked, board.prices(basis.u, basis.v))


def _situation(board: Board, basis: _Basis, text: str, marked: dict[Place, Role]) -> Detail:
    marks = [board.mark(place, "model", dashed=not amount) for place, amount in basis.plan.items()]
    tables = [_table(board, basis, marked)]
    return Detail(text, marks + board.price_marks(basis.u, basis.v), tables)


def _explain_prices(
    board: Board, basis: _Basis | None, value: Fraction | None, improving: int
) -> Detail:
    worth = "earns" if board.problem.maximize else "costs"
    text = "The plan uses a closed cell." if value is None else f"The plan {worth} {show(value)}."
    text += (
        " Its cells fix u and v by u + v = cost, with u = 0 in the first row. The reduced cost of "
        "any other cell is cost − u − v. "
    )
    if improving:
        text += f"It is negative in {plural(improving, 'cell')}, so a step can be made."
    elif value is None:
        text += "None is negative, so no plan does without closed cells."
    else:
        text += "None is negative, so the plan is optimal."
    if basis is None:
        return Detail(text)
    negative = places_where(board.reduced(basis.u, basis.v) < 0)
    return _situation(board, basis, text, dict.fromkeys(negative, "path"))


def _explain_shift(
    board: Board, basis: _Basis, cycle: Sequence[Place], leaving: Place, why: str
) -> Detail:
    form, amount = board.form, basis.plan[leaving]
    gain = form.price_text(int(board.reduced(basis.u, basis.v)[cycle[0]]))
    reason = {
        "most": f"the most negative reduced cost, {gain}",
        "first": f"the first negative reduced cost, {gain} (Bland's rule, against cycling)",
    }.get(why, f"the reduced cost {gain}")
    text = (
        f"{board.name(cycle[0])} enters with {reason}. Around its cycle, cells gain and lose θ in "
        "turn, which keeps every total. The least shipment among those that lose is "
        f"θ = {form.amount_text(amount)}, in {board.name(leaving)}, and that cell leaves."
    )
    text += " The step is degenerate: only the basis changes." * (not amount)
    roles: dict[Place, Role] = {p: "bad" if k % 2 else "good" for k, p in enumerate(cycle)}
    marks = [
        board.mark(place, role, "+θ" if role == "good" else "−θ", dashed=place == cycle[0])
        for place, role in roles.items()
    ]
    table = _table(board, basis, roles | {cycle[0]: "focus"}, cycle)
    return Detail(text, marks, [table])


def _ask(board: Board, basis: _Basis, entering: Place) -> Question:
    situation = _situation(board, basis, "The shaded cells are the plan's basis.", {})
    return Question(
        "Click the cell that should enter the plan.",
        "A number in brackets is cost − u − v: what one unit through that cell would add to the "
        "total cost. Any negative one will do.",
        partial(_judge, board, basis),
        Pick("cell", entering),
        situation=situation,
    )


def _judge(board: Board, basis: _Basis, pick: Pick) -> Ruling:
    i, j = pick.value if pick.kind == "cell" and isinstance(pick.value, tuple) else (-1, -1)
    if not (0 <= i < len(basis.u) and 0 <= j < len(basis.v)):
        return Ruling("illegal", "Choose a cell of the table itself, not of its margin.")
    name, cost = board.name((i, j)), int(board.reduced(basis.u, basis.v)[i, j])
    if (i, j) in basis.plan:
        return Ruling("illegal", f"{name} is in the basis already.")
    text = f"The reduced cost of {name} is {board.form.price_text(cost)}: "
    cycle = _cycle(basis, (i, j))
    amount = board.form.amount_text(min(basis.plan[place] for place in cycle[1::2]))
    if cost < 0:
        return Ruling("legal", f"{text}it enters, and takes {amount}.", (i, j))
    effect = "make the plan worse by that much a unit" if cost else "gain nothing"
    marks = [board.mark(place, "bad", dashed=True) for place in cycle]
    return Ruling(
        "illegal", f"{text}shifting {amount} around its cycle would {effect}.", marks=marks
    )
