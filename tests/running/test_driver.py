from dataclasses import replace

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.method import find_method
from optstudio.algorithms.step import Step
from optstudio.display.detail import Detail
from optstudio.model.claim import Claim
from optstudio.model.limits import checkpoint
from optstudio.running import trace as recording
from optstudio.running.auto import Attempt, execute, plan
from optstudio.running.driver import Control
from tests.support.linear import PRODUCTION, klee_minty
from tests.support.runs import run


def attempt_with(generator):
    method = replace(find_method("simplex"), generator=generator)
    return Attempt(method, method.settle({}))


def finish(attempts, control=None):
    events = execute(optstudio.parse(PRODUCTION), attempts, control or Control())
    try:
        while True:
            next(events)
    except StopIteration as ended:
        return ended.value


def test_the_iteration_limit_keeps_the_best_point():
    result, steps = run(klee_minty(5), "simplex", max_iterations=4)
    assert (result.status, result.iterations, result.exact) == ("limit", 4, steps[-1].objective)
    assert run(PRODUCTION, "simplex", max_iterations=3)[0].status == "optimal"


def test_the_time_limit_reaches_into_a_long_step():
    def endless(problem, **options):
        yield None
        while True:
            checkpoint()

    assert "time limit" in finish([attempt_with(endless)], Control(time_limit=0.01)).message


def test_a_false_claim_is_not_reported_and_the_next_method_answers():
    def liar(problem, **options):
        yield None
        return Claim("optimal", np.array([150.0, 0]), np.array([0, -3.0]))

    assert finish([attempt_with(liar)]).status == "failed"
    result = finish([attempt_with(liar), *plan(optstudio.parse(PRODUCTION), "graphical", {})])
    assert (result.method, result.objective) == ("graphical", 490)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("simplx", {}, "did you mean 'simplex'"),
        ("simplex", {"rule": "best"}, "one of dantzig"),
        ("simplex", {"speed": 1}, "no option 'speed'"),
        ("simplex", {"max_iterations": 1.5}, "whole number"),
        ("auto", {"speed": 1}, "neither"),
    ],
)
def test_bad_requests_are_explained(method, options, words):
    with pytest.raises(optstudio.InputError, match=words):
        optstudio.solve(PRODUCTION, method, **options)


def test_a_long_trace_is_thinned_but_keeps_both_ends(monkeypatch):
    monkeypatch.setattr(recording, "_BUDGET_BYTES", 100_000)
    trace = recording.Trace(attempt_with(None))
    trace.extend(Step(np.array([k]), k, Detail) for k in range(1002))
    trace.finish()
    assert len(trace) < 120 and trace.column("objective")[[0, -1]].tolist() == [0, 1001]
    assert (trace.points([0])[:, 0] == trace.column("objective")).all()
