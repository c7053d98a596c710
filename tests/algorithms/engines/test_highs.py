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


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("max x\n 2 x + 2 y = 3\n integer x, y", "infeasible"),
        ("max x\n 2 x - 2 y = 4\n integer x, y", "unbounded"),
        ("max x\n 1/3 <= x + y <= 2/3\n 0 <= x, y <= 5\n integer x, y", "infeasible"),
    ],
)
def test_integrality_counts_where_there_is_no_optimum(text, status):
    assert run(text, "highs")[0].status == status
