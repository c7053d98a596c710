"""Problems that are given as a table: transport, assignment and matrix games."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from optstudio.model.errors import Span
from optstudio.model.networks.graph import Arc, Exact, Network
from optstudio.model.problem import Problem

DUMMY = "dummy"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class TableProblem(Problem):
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    row_spans: Sequence[Span] = ()
    list_spans: Mapping[str, Span] = field(default_factory=dict)  # 'supply', 'rows' and the like

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_names), len(self.column_names)

    @property
    def is_drawable(self) -> bool:
        return max(self.shape) <= 16


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Transport(TableProblem):
    """Every demand is met exactly, and no supply is exceeded. x runs through the rows in turn.

    In an assignment with fewer rows than columns the roles swap: every row is used up.
    With `maximize`, the entries are profits.
    """

    entries: Sequence[Sequence[Exact | None]]  # None closes a route
    supplies: Sequence[Exact]
    demands: Sequence[Exact]
    is_assignment: bool = False

    @cached_property
    def surplus(self) -> Exact:
        return sum(self.supplies) - sum(self.demands)

    @property
    def has_spare_columns(self) -> bool:
        return self.is_assignment and self.surplus < 0

    @cached_property
    def network(self) -> Network:
        """Rows, columns and perhaps a dummy as nodes; an arc for each cell, then the dummy's."""
        (m, n), sign = self.shape, self.sign
        arcs = [
            Arc(i, m + j, 0, 0) if entry is None else Arc(i, m + j, sign * entry)
            for i, row in enumerate(self.entries)
            for j, entry in enumerate(row)
        ]
        nodes = [*self.row_names, *self.column_names]
        supplies = [*self.supplies, *(-demand for demand in self.demands)]
        if self.surplus > 0:
            arcs += [Arc(i, m + n) for i in range(m)]
        elif self.has_spare_columns:
            arcs += [Arc(m + n, m + j) for j in range(n)]
        if len(arcs) > m * n:
            nodes.append(DUMMY)
            supplies.append(-self.surplus)
        return Network(nodes=nodes, arcs=arcs, supplies=supplies)

    @property
    def summary(self) -> str:
        m, n = self.shape
        if self.is_assignment:
            return f"Assignment · {m:,} × {n:,}"
        return f"Transport · {m:,} × {n:,} · {'unbalanced' if self.surplus else 'balanced'}"

    @property
    def is_large(self) -> bool:
        return len(self.variables) > 3000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Game(TableProblem):
    """A zero-sum game. x holds the row player's probabilities, then the column player's."""

    entries: Sequence[Sequence[Exact]]  # what the column player pays the row player
    maximize: bool = True

    @property
    def summary(self) -> str:
        return "Zero-sum game · {:,} × {:,}".format(*self.shape)

    @property
    def is_large(self) -> bool:
        return self.shape[0] * self.shape[1] > 900
