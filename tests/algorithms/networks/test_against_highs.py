import pytest

import optstudio
from optstudio.running.auto import applicable
from tests.support.networks import by_highs, random_network, random_table
from tests.support.runs import run

EVERY = {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize(
    ("make", "kind", "statuses"),
    [
        (random_network, "minimize cost", EVERY),
        (random_network, "maximize flow v0 -> v1", EVERY),
        (random_network, "shortest path v0 -> v1", EVERY),
        (random_table, "transport", {"optimal", "infeasible"}),
        (random_table, "assignment", {"optimal", "infeasible"}),
        (random_table, "game", {"optimal"}),
    ],
)
def test_every_method_agrees_with_highs(make, kind, statuses, count=60):
    seen = set()
    for seed in range(count):
        text = make(seed, kind)
        problem = optstudio.parse(text)
        status, value = by_highs(problem)
        seen.add(status)
        for method in applicable(problem):
            starts = ("northwest", "least-cost", "vogel") if method.id == "modi" else (None,)
            for start in starts:
                result, steps = run(problem, method.id, **({"start": start} if start else {}))
                assert result.status == status, f"{method.id}: {result.message}\n{text}"
                if status == "optimal":
                    assert result.objective == pytest.approx(value, abs=1e-7), text
                    assert steps[-1].objective == result.exact, f"{method.id}\n{text}"
    assert seen == statuses
