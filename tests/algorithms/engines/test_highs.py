import threading

import pytest

from optstudio.algorithms.engines.bridge import streamed
from tests.support.linear import random_lp
from tests.support.runs import run


def test_every_verdict_comes_with_evidence_that_passes_the_check():
    for seed in range(150):
        case = random_lp(seed)
        result, _ = run(case.text, "highs")
        assert (result.status, result.objective) == (case.status, pytest.approx(case.objective)), (
            case.text
        )


def test_tiny_costs_are_not_taken_for_zero():
    assert run("max 1e-12 x\n x - y <= 1\n x, y >= 0", "highs")[0].status == "unbounded"


def test_closing_the_generator_stops_the_engine():
    stopped = threading.Event()

    def engine(report):
        while report("step"):
            pass
        stopped.set()

    steps = streamed(engine)
    assert "step" in steps
    steps.close()
    assert stopped.wait(10)
