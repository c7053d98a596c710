"""A balanced transport table in whole numbers, and the form in which courses write it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from optstudio.algorithms.networks.form import FlowForm
from optstudio.algorithms.networks.walks import posing
from optstudio.display.detail import Cell, Table
from optstudio.display.marks import Mark, Role
from optstudio.display.network import ArcMark, NodeMark
from optstudio.model.claim import Claim
from optstudio.model.networks.tables import Transport
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem

Place: TypeAlias = tuple[int, int]
Plan: TypeAlias = Mapping[Place, int]


def places_where(condition: Array) -> list[Place]:
    return [(int(i), int(j)) for i, j in np.argwhere(condition)]


def transport_table(problem: Problem) -> str | None:
    return None if isinstance(problem, Transport) else "needs a transport or assignment table"


class Board:
    """A dummy column takes a surplus, and a dummy row fills an assignment. Closed cells cost M."""

    def __init__(self, problem: Transport) -> None:
        self.problem, self.form = problem, FlowForm(problem)
        form, (m, n) = self.form, problem.shape
        self.rows = [*range(m), *[m + n] * problem.has_spare_columns]
        self.columns = [*range(m, m + n), *[m + n] * (problem.surplus > 0)]
        self.supplies = [form.supplies[node] for node in self.rows]
        self.demands = [-form.supplies[node] for node in self.columns]
        self.arcs = np.empty((len(self.rows), len(self.columns)), dtype=int)
        self.arcs[:m, :n] = np.arange(m * n).reshape(m, n)
        self.arcs[m:, :] = m * n + np.arange(len(self.columns))
        self.arcs[:, n:] = m * n + np.arange(len(self.rows))[:, None]
        costs = [c if room else form.big_m for c, room in zip(form.costs, form.room, strict=True)]
        self.costs: Array = np.array(costs, dtype=form.number_type)[self.arcs]
        self.is_shown = self.costs.size <= 1000

    def row_name(self, i: int) -> str:
        return self.form.network.nodes[self.rows[i]]

    def column_name(self, j: int) -> str:
        return self.form.network.nodes[self.columns[j]]

    def name(self, place: Place) -> str:
        return f"({self.row_name(place[0])}, {self.column_name(place[1])})"

    @property
    def preamble(self) -> str:
        text = posing(self.form)
        extra = self.form.amount_text(abs(self.form.supplies[-1]))
        if self.problem.surplus > 0:
            text += f"A dummy column takes the surplus of {extra} at no cost. "
        elif self.problem.has_spare_columns:
            text += f"A dummy row takes the {extra} left over, at no cost. "
        return text + "A closed cell costs M, more than any plan. " * (0 in self.form.room)

    def flow(self, plan: Plan) -> list[int]:
        flow = [0] * len(self.form.tails)
        for place, amount in plan.items():
            flow[self.arcs[place]] = amount
        return flow

    def point(self, plan: Plan) -> Array:
        return self.form.point(self.flow(plan))

    def objective(self, plan: Plan) -> Fraction | None:
        """None while a closed cell is in use."""
        costs = [(int(self.costs[place]), amount) for place, amount in plan.items() if amount]
        if any(cost == self.form.big_m for cost, _ in costs):
            return None
        return self.form.objective(sum(cost * amount for cost, amount in costs))

    def optimal(self, plan: Plan, u: Array, v: Array) -> Claim:
        potentials = dict(zip([*self.rows, *self.columns], u.tolist() + (-v).tolist(), strict=True))
        return self.form.optimal(self.flow(plan), [potentials[k] for k in sorted(potentials)])

    def reduced(self, u: Array, v: Array) -> Array:
        return self.costs - u[:, None] - v

    def mark(self, place: Place, role: Role, label: str = "", dashed: bool = False) -> Mark:
        return ArcMark(int(self.arcs[place]), role=role, bold=True, label=label, dashed=dashed)

    def price_marks(self, u: Array, v: Array) -> list[Mark]:
        return [
            NodeMark(node, role="model", label=f"{letter} = {self.form.price_text(value)}")
            for letter, nodes, values in (("u", self.rows, u), ("v", self.columns, v))
            for node, value in zip(nodes, values.tolist(), strict=True)
        ]

    def table(
        self,
        title: str,
        cells: Sequence[Sequence[Cell]],
        highlights: Mapping[Place, Role],
        *margins: tuple[str, Sequence[Cell], str, Sequence[Cell]],
    ) -> Table:
        """Each margin is a column on the right with its heading, and a row below with its own."""
        m, n = self.costs.shape
        rows = [[*row, *(margin[1][i] for margin in margins)] for i, row in enumerate(cells)]
        rows += [[*margin[3], *[None] * len(margins)] for margin in margins]
        return Table(
            title,
            [*map(self.column_name, range(n)), *(margin[0] for margin in margins)],
            rows,
            [*map(self.row_name, range(m)), *(margin[2] for margin in margins)],
            highlights,
            rules_below=(m - 1,),
            rules_before=(n,),
        )

    def plan_cells(self, plan: Plan, others: Array) -> list[list[Cell]]:
        """The shipments, and in brackets another number for the cells without one."""
        text, amount = self.form.price_text, self.form.amount
        return [
            [amount(plan[i, j]) if (i, j) in plan else f"({text(c)})" for j, c in enumerate(row)]
            for i, row in enumerate(others.tolist())
        ]

    def amounts(
        self, supplies: Sequence[int], demands: Sequence[int], suffix: str = ""
    ) -> tuple[str, Sequence[Cell], str, Sequence[Cell]]:
        right, below = ([self.form.amount(a) for a in side] for side in (supplies, demands))
        return f"supply{suffix}", right, f"demand{suffix}", below

    def prices(self, u: Array, v: Array) -> tuple[str, Sequence[Cell], str, Sequence[Cell]]:
        right, below = ([self.form.price_cell(p) for p in side.tolist()] for side in (u, v))
        return "u", right, "v", below
