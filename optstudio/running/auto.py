"""Choose methods for a problem, and fall back on the next when an answer fails the check."""

from collections.abc import Generator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from optstudio.algorithms.method import Method, all_methods, find_method
from optstudio.algorithms.options import Value
from optstudio.algorithms.step import Step
from optstudio.frozen import frozen
from optstudio.model.building import collector_paused
from optstudio.model.errors import InputError
from optstudio.model.numbers import show, show_point
from optstudio.model.problem import Problem, per_problem
from optstudio.model.program import Program
from optstudio.running.driver import Control, Driver
from optstudio.running.result import CONFIRMED, Result
from optstudio.running.scouting import promising_starts

AUTO = "auto"
_SCOUTING_SECONDS = 1.0
_STRENGTH = {
    "optimal": 4,
    "infeasible": 4,
    "unbounded": 4,
    "local": 3,
    "stationary": 2,
    "feasible": 2,
}


@frozen
class Attempt:
    """A method with its settled options. In a run, it announces the steps that follow."""

    method: Method
    options: Mapping[str, Value]


def applicable(problem: Problem) -> list[Method]:
    return [method for method in all_methods() if method.refusal(problem) is None]


@per_problem
def recommended(problem: Problem) -> list[Method]:
    """The methods that `auto` tries, in order."""
    with collector_paused():  # the questions classify the problem, and the answers are kept
        ranks = [(m.rank(problem), m) for m in all_methods() if m.rank and not m.refusal(problem)]
    ranked = [(rank, method) for rank, method in ranks if rank is not None]
    return [method for _, method in sorted(ranked, key=lambda pair: pair[0])]


def plan(problem: Problem, method_id: str, options: Mapping[str, Any]) -> list[Attempt]:
    """Raises InputError for a method that does not apply, and for a bad option."""
    if method_id != AUTO:
        method = find_method(method_id)
        if reason := method.refusal(problem):
            raise InputError(reason)
        return [Attempt(method, method.settle(options))]
    methods = recommended(problem)
    if not methods:
        if isinstance(problem, Program) and problem.integers and not problem.is_linear:
            raise InputError("Integer variables need a linear objective and linear constraints.")
        raise InputError(f"No method takes this problem ({problem.summary}).")
    for name in options:
        if not any(option.name == name for method in methods for option in method.options):
            raise InputError(f"'{name}' is neither a param nor an option of {methods[0].id}")
    return [
        Attempt(m, m.settle({o.name: options[o.name] for o in m.options if o.name in options}))
        for m in methods
    ]


def execute(
    problem: Problem, attempts: list[Attempt], control: Control
) -> Generator[Attempt | Step | None, None, Result]:
    """Run attempts until one is conclusive. The result is the best, with the time of all."""
    results: list[Result] = []
    spent = 0.0
    for position, attempt in enumerate(attempts):
        limit = control.time_limit
        if limit is not None and position:
            limit -= spent
        is_leading_engine = attempt.method.family == "Engines" and not position
        if limit is not None and position < len(attempts) - 1 and not is_leading_engine:
            limit /= 2  # leaves time for the fallback
        yield attempt
        driver = Driver(
            problem, attempt.method, attempt.options, replace(control, time_limit=limit)
        )
        result = yield from driver.run()
        results.append(result)
        spent += result.seconds
        conclusive = result.status in CONFIRMED and not result.verdict.improvable
        out_of_time = control.time_limit is not None and spent >= control.time_limit
        if conclusive or out_of_time or control.should_stop():
            break
    best, attempt = min(zip(results, attempts, strict=False), key=lambda pair: _weakness(pair[0]))
    best = replace(best, seconds=spent)
    return (yield from _try_other_starts(best, attempt, control)) if len(attempts) > 1 else best


def _try_other_starts(
    best: Result, attempt: Attempt, control: Control
) -> Generator[Attempt | Step | None, None, Result]:
    """Runs from other starts are silent. The first that does better is run again, to be shown."""
    program, spent = best.problem, best.seconds
    for start in [] if control.moves or control.waits_for_moves else promising_starts(best):
        assert isinstance(program, Program)
        left = _SCOUTING_SECONDS if control.time_limit is None else control.time_limit - spent
        driver = partial(Driver, program.started_at(start), attempt.method, attempt.options)
        trial = driver(replace(control, time_limit=min(left, _SCOUTING_SECONDS))).run()
        try:
            while True:
                next(trial)
                yield None
        except StopIteration as ended:
            found: Result = ended.value
        spent += found.seconds
        if _does_better(found, best):
            yield attempt
            found = yield from driver(control).run()
            remark = (
                f"No start was given, and the usual one leads only to {show(best.objective)}, so "
                f"this run begins at {show_point(start)}."
            )
            verdict = replace(found.verdict, proof=f"{found.verdict.proof} {remark}".strip())
            return replace(found, problem=program, verdict=verdict, seconds=spent + found.seconds)
    return replace(best, seconds=spent)


def _does_better(found: Result, best: Result) -> bool:
    if found.status not in ("optimal", "local", "stationary") or found.verdict.improvable:
        return False
    assert found.objective is not None and best.objective is not None
    gain = best.problem.sign * (best.objective - found.objective)
    return gain > 1e-9 + 1e-6 * abs(best.objective)


def _weakness(result: Result) -> tuple[bool, bool, int, float]:
    confirmed = result.status in CONFIRMED
    value = result.problem.sign * (result.objective or 0.0) if confirmed else 0.0
    return not confirmed, result.verdict.improvable, -_STRENGTH.get(result.status, 0), value
