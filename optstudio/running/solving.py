"""Run to the end in the caller's thread."""

from collections.abc import Mapping
from typing import Any

from optstudio.algorithms.step import Step
from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.problem import Problem
from optstudio.running.auto import AUTO, Attempt, execute, plan
from optstudio.running.driver import Control
from optstudio.running.result import Result
from optstudio.running.trace import Trace


@frozen(eq=False)
class Solved:
    result: Result
    trace: Trace  # of the method that answered; empty unless it was recorded


def run_to_end(
    problem: Problem,
    method: str = AUTO,
    options: Mapping[str, Any] | None = None,
    control: Control | None = None,
    *,
    record: bool = True,
) -> Solved:
    run = execute(problem, plan(problem, method, options or {}), control or Control())
    traces: dict[str, Trace] = {}
    try:
        while True:
            event = next(run)
            checkpoint()
            if isinstance(event, Attempt):
                trace = traces[event.method.id] = Trace(event)
            elif record and isinstance(event, Step):
                trace.extend([event])
    except StopIteration as ended:
        result: Result = ended.value
    finally:
        run.close()
    traces[result.method].finish()
    return Solved(result, traces[result.method])
