"""First plans for the MODI method. Each fills one cell at a time, and strikes out one line."""

from collections.abc import Generator, Sequence
from functools import partial

import numpy as np

from optstudio.algorithms.networks.board import Board, Place, Plan
from optstudio.algorithms.step import Step
from optstudio.display.detail import Cell, Detail
from optstudio.display.marks import Role
from optstudio.model.numbers import Array

STARTS = ("northwest", "least-cost", "vogel")


def first_plan(board: Board, rule: str) -> Generator[Step | None, None, dict[Place, int]]:
    """A basis of m + n − 1 cells, some of which may hold 0."""
    supplies, demands = board.supplies[:], board.demands[:]
    rows, columns = list(range(len(supplies))), list(range(len(demands)))
    plan: dict[Place, int] = {}
    while rows and columns:
        i, j = _next_cell(board, rule, rows, columns)
        amount = plan[i, j] = min(supplies[i], demands[j])
        supplies[i] -= amount
        demands[j] -= amount
        state = (
            (dict(plan), rows[:], columns[:], supplies[:], demands[:]) if board.is_shown else None
        )
        strikes_row = not supplies[i] and (len(rows) > 1 or len(columns) == 1)
        if strikes_row:
            rows.remove(i)
        else:
            columns.remove(j)
        if state is None:
            yield None
        else:
            explain = partial(_explain, board, rule, (i, j), strikes_row, *state)
            yield Step(board.point(plan), None, explain, iterations=0, is_best=False)
    return plan


def _penalties(costs: Array) -> Array:
    """For each row, the gap between its two least costs."""
    if costs.shape[1] == 1:
        return np.zeros(len(costs), dtype=costs.dtype)
    least = np.partition(costs, 1, axis=1)
    return least[:, 1] - least[:, 0]


def _next_cell(board: Board, rule: str, rows: Sequence[int], columns: Sequence[int]) -> Place:
    if rule == "northwest":
        return rows[0], columns[0]
    costs = board.costs[np.ix_(rows, columns)]
    i, j = divmod(int(costs.argmin()), len(columns))
    if rule == "vogel" and min(costs.shape) > 1:
        across, down = _penalties(costs), _penalties(costs.T)
        if across.max() >= down.max():
            i = int(across.argmax())
            j = int(costs[i].argmin())
        else:
            j = int(down.argmax())
            i = int(costs[:, j].argmin())
    return rows[i], columns[j]


def _explain(
    board: Board,
    rule: str,
    place: Place,
    strikes_row: bool,
    plan: Plan,
    rows: Sequence[int],
    columns: Sequence[int],
    supplies: Sequence[int],
    demands: Sequence[int],
) -> Detail:
    form, (i, j) = board.form, place
    margins = [board.amounts(supplies, demands, " left")]
    why = "the top left open cell" if rule == "northwest" else "the cheapest open cell"
    if rule == "vogel" and min(len(rows), len(columns)) > 1:
        costs = board.costs[np.ix_(rows, columns)]
        gaps = [_penalties(costs).tolist(), _penalties(costs.T).tolist()]
        right: list[Cell] = [None] * len(supplies)
        below: list[Cell] = [None] * len(demands)
        for margin, lines, values in zip((right, below), (rows, columns), gaps, strict=True):
            for line, value in zip(lines, values, strict=True):
                margin[line] = form.price_cell(value)
        margins.append(("penalty", right, "penalty", below))
        line_name = board.row_name(i) if max(gaps[0]) >= max(gaps[1]) else board.column_name(j)
        why += (
            f" of {line_name}, whose two least costs differ the most, by "
            f"{form.price_text(max(gaps[0] + gaps[1]))}"
        )
    text = board.preamble * (len(plan) == 1)
    text += f"{board.name(place)} is {why}. It takes all it can, {form.amount_text(plan[place])}, "
    text += f"and {board.row_name(i) if strikes_row else board.column_name(j)} is struck out."
    if not supplies[i] and not demands[j] and len(rows) + len(columns) > 2:
        text += " Row and column are both used up, but only one goes: a later cell will hold 0."
    highlights: dict[Place, Role] = {
        (r, c): "muted"
        for r, c in np.ndindex(board.costs.shape)
        if r not in rows or c not in columns
    }
    highlights |= dict.fromkeys(plan, "model")
    highlights[place] = "focus"
    table = board.table(
        "Shipments, and (costs)", board.plan_cells(plan, board.costs), highlights, *margins
    )
    return Detail(text, [board.mark(place, "focus")], [table])
