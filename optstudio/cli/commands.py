"""What each command does. Each returns the exit status."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from optstudio import api
from optstudio.cli.printing import result_lines, step_lines
from optstudio.cli.request import read_request
from optstudio.gui.system import obstacle
from optstudio.model.errors import InputError, line_and_column
from optstudio.model.problem import Problem
from optstudio.running.driver import Control
from optstudio.running.result import CONFIRMED
from optstudio.running.solving import Solved, run_to_end

UNCONFIRMED = 1
BAD_INPUT = 2


def app(file: Path | None) -> int:
    if reason := obstacle(needs_display=True):
        raise InputError(reason)
    from optstudio.gui.warm_up import warm_up

    warm_up()
    from optstudio.gui.app import run_app

    return run_app(file)


def solve(given: Namespace) -> int:
    """Solve problems and check the answers."""
    return max([_solve_file(file, given) for file in given.files])


def _solve_file(file: str, given: Namespace) -> int:
    try:
        session, problem = read_request(file, given.method, given.set)
        _print_notes(file, problem)
        setup, control = session.setup, Control(given.time_limit)
        solved = run_to_end(problem, setup.method, setup.options, control, record=given.steps)
    except InputError as error:
        error.file = file
        print(error, file=sys.stderr)
        if given.json:
            _print_json({"file": file, "method": given.method or "auto", **_error_record(error)})
        return BAD_INPUT
    result = solved.result
    if given.json:
        record = {"file": file, **result.to_json(), "notes": [n.message for n in problem.notes]}
        _print_json({**record, "steps": _step_records(solved)} if given.steps else record)
    else:
        for number, place in enumerate(solved.trace.outer):
            print(*step_lines(number, solved.trace.entries[place].step.explain()), sep="\n")
        print(*result_lines(file, result), sep="\n", flush=True)
    return 0 if result.status in CONFIRMED else UNCONFIRMED


def _print_notes(file: str, problem: Problem) -> None:
    for note in problem.notes:
        line, column = line_and_column(problem.text, note.span.start) if note.span else (1, 1)
        print(f"{file}:{line}:{column}: note: {note.message}", file=sys.stderr)


def _print_json(record: Any) -> None:
    print(json.dumps(record, allow_nan=False), flush=True)


def _error_record(error: InputError) -> dict[str, Any]:
    empty: dict[str, Any] = {
        "objective": None,
        "exact": None,
        "x": {},
        "duals": {},
        "certificate": {},
    }
    return {"status": "error", "message": str(error), **empty, "iterations": 0, "seconds": 0.0}


def _step_records(solved: Solved) -> list[dict[str, Any]]:
    records = []
    for place in solved.trace.outer:
        step = api.StepRecord(solved.result.problem, solved.trace.entries[place].step)
        record = {"x": step.x, "objective": step.objective, "text": step.text}
        records.append({**record, "table": table} if (table := step.table) else record)
    return records


def methods(given: Namespace) -> int:
    """List the methods, or those that apply to a file."""
    found = api.methods(read_request(given.file, None, given.set)[1] if given.file else None)
    if given.json:
        _print_json([asdict(method) for method in found])
        return 0
    family = ""
    for method in found:
        if method.family != family:
            print(family := method.family)
        options = ", ".join(option["name"] for option in method.options[:-1])
        print(f"  {method.id:24}{method.name}{f' ({options})' if options else ''}")
    return 0


def export(given: Namespace) -> int:
    """Write a worked solution, picture, run or model. The format follows OUT's extension."""
    if reason := obstacle(needs_display=False):
        raise InputError(reason)
    from optstudio.gui.export.headless import export_file

    try:
        session, problem = read_request(given.file, given.method, given.set)
        _print_notes(given.file, problem)
        export_file(given.output, session, problem, given.time_limit, given.picture)
    except InputError as error:
        error.file = error.file or given.file
        raise
    return 0
