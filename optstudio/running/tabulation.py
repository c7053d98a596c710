"""Traces and answers as tables. Rows are made when they are read."""

from collections.abc import Sequence
from typing import Any

from optstudio.checks.verdict import Verdict
from optstudio.display.detail import Cell, Table
from optstudio.language.writing import display_name
from optstudio.model.program import Constraint, Program
from optstudio.running.result import Result
from optstudio.running.trace import Trace


class _Rows(Sequence[list[Cell]]):
    def __init__(self, trace: Trace, places: Sequence[int], variables: int) -> None:
        self._entries, self._places, self._count = trace.entries, places, len(places)
        self._variables, self._measures = variables, trace.measures

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        entry = self._entries[self._places[range(self._count)[index]]]
        step = entry.step
        x = [None] * self._variables if step.x is None else list(step.x[: self._variables])
        iteration = f"{entry.iteration + 1} inner" if step.inner else entry.iteration
        return [iteration, step.objective, *x, *map(step.measures.get, self._measures)]


def iteration_table(
    trace: Trace, variables: Sequence[str], places: Sequence[int] | None = None
) -> Table:
    """`variables` are the first of the problem's: those that get a column."""
    rows = _Rows(trace, trace.outer if places is None else places, len(variables))
    return Table("Iterations", ["iteration", "objective", *variables, *trace.measures], rows)


def answer_tables(result: Result) -> Sequence[Table]:
    """The verdict's own tables, or else the values and the shadow prices."""
    verdict, problem = result.verdict, result.problem
    if verdict.tables or verdict.x is None:
        return verdict.tables
    tables = [Table("", ["value"], verdict.x[:, None], problem.variables)]  # type: ignore[arg-type]
    if verdict.duals and isinstance(problem, Program):
        stated = [c for c in problem.constraints if c.name in verdict.duals]
        names = [constraint.name for constraint in stated]
        labels = [display_name(constraint) for constraint in stated]
        rows = _Prices(problem, stated, verdict)
        tables.append(Table("", ["shadow price", "slack"], rows, labels, row_keys=names))
    return tables


class _Prices(Sequence[list[Cell]]):
    def __init__(self, program: Program, constraints: list[Constraint], verdict: Verdict) -> None:
        self._program, self._constraints, self._verdict = program, constraints, verdict

    def __len__(self) -> int:
        return len(self._constraints)

    def __getitem__(self, index: Any) -> Any:
        constraint, x = self._constraints[index], self._verdict.x
        assert x is not None
        value = self._program.value_of(constraint.body, x)
        slack = min(value - constraint.lower, constraint.upper - value)
        is_rounding = isinstance(slack, float) and abs(slack) <= 1e-9 * max(1, abs(float(value)))
        return [self._verdict.duals[constraint.name], 0 if is_rounding else slack]
