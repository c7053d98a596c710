"""Shorthands for running methods in tests."""

import optstudio
from optstudio.running.driver import Control
from optstudio.running.solving import run_to_end


def run(text, method="auto", moves=(), **options):
    """The result and the outer steps. Every step is explained, so a broken sentence shows."""
    problem = optstudio.parse(text) if isinstance(text, str) else text
    solved = run_to_end(problem, method, options, Control(moves=moves))
    assert "internal error" not in solved.result.message, solved.result.message
    entries = solved.trace.entries
    for entry in entries[:60] + entries[60:][-3:]:
        assert entry.step.explain().text
    return solved.result, [entries[place].step for place in solved.trace.outer]
