"""The public functions. docs/api.md lists which attributes of their results are public."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from optstudio.algorithms.method import all_methods
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail, cell_text
from optstudio.formats.document import Document, import_settings
from optstudio.formats.session import open_session
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.running.auto import AUTO, applicable, execute, plan
from optstudio.running.driver import Control
from optstudio.running.result import Result, named, plain
from optstudio.running.solving import run_to_end

__all__ = ["InputError", "load", "methods", "parse", "solve", "steps"]


def parse(text: str, /, **params: Any) -> Problem:
    """Read a problem in the .opt language. Keywords replace the values of its params."""
    return _problem(Document(text), params)


def load(path: str | PathLike[str], /, **params: Any) -> Problem:
    """Read a problem file. Keywords set its params, or what the file leaves open."""
    try:
        session = open_session(Path(path), {name: str(value) for name, value in params.items()})
        return _problem(session.setup.document, params, import_settings(Path(path)))
    except InputError as error:
        error.file = str(path)
        raise


def _problem(document: Document, params: dict[str, Any], consumed: Iterable[str] = ()) -> Problem:
    settings = {**document.settings, **{name: str(value) for name, value in params.items()}}
    problem = replace(document, settings=settings).problem()
    if unknown := params.keys() - {*document.setting_names(problem), *consumed}:
        raise InputError(f"the problem has no param '{min(unknown)}'")
    return problem


def solve(
    problem: Problem | str, method: str = AUTO, *, time_limit: float | None = None, **options: Any
) -> Result:
    """Solve a problem, or the text of one, and check the answer."""
    parsed = parse(problem) if isinstance(problem, str) else problem
    return run_to_end(parsed, method, options, Control(time_limit), record=False).result


@dataclass(frozen=True, eq=False)
class StepRecord:
    """One step. Its text and table are made when they are first read."""

    _problem: Problem
    _step: Step

    @cached_property
    def _detail(self) -> Detail:
        return self._step.explain()

    @property
    def x(self) -> dict[str, float]:
        return named(self._problem, self._detail.x if self._step.x is None else self._step.x)

    @property
    def objective(self) -> float | None:
        value: float | None = plain(self._step.objective)
        return value

    @property
    def text(self) -> str:
        return self._detail.text

    @property
    def table(self) -> dict[str, Any] | None:
        for table in self._detail.tables:
            return {
                "title": table.title,
                "columns": list(table.columns),
                "row_labels": list(table.row_labels),
                "rows": [[cell_text(cell) for cell in row] for row in table.rows],
                "pivot": next(
                    (list(at) for at, role in table.highlights.items() if role == "focus"), None
                ),
            }
        return None


def steps(
    problem: Problem | str, method: str = AUTO, *, time_limit: float | None = None, **options: Any
) -> Iterator[StepRecord]:
    """The steps of a run, made as they are asked for. `auto` gives those of its first choice."""
    parsed = parse(problem) if isinstance(problem, str) else problem
    run = execute(parsed, plan(parsed, method, options)[:1], Control(time_limit))
    return (
        StepRecord(parsed, event) for event in run if isinstance(event, Step) and not event.inner
    )


@dataclass(frozen=True)
class MethodInfo:
    id: str
    name: str
    family: str
    description: str
    options: list[dict[str, Any]]


def methods(problem: Problem | str | None = None) -> list[MethodInfo]:
    """All methods, or those that apply to a problem."""
    parsed = parse(problem) if isinstance(problem, str) else problem
    return [
        MethodInfo(
            method.id,
            method.name,
            method.family,
            method.description,
            [
                {"name": o.name, "default": o.default, "allowed": o.allowed, "help": o.help}
                for o in method.options
            ],
        )
        for method in (all_methods() if parsed is None else applicable(parsed))
    ]
