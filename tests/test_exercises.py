import pytest

from optstudio.exercises import KINDS, exercise
from tests.support.runs import run


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.method)
def test_exercises_are_repeatable_varied_and_ask_for_moves(kind):
    texts = [exercise(kind, seed) for seed in range(8)]
    assert texts[3] == exercise(kind, 3)
    assert len({text.partition("\n")[2] for text in texts}) == len(texts)
    for text in texts:
        result, steps = run(text, kind.method, **dict(kind.options))
        assert result.status == "optimal" and sum(step.ask is not None for step in steps) >= 2
