import math

import pytest

import optstudio
from tests.support.runs import run


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("max x^3 - 3x\n -3 <= x <= 3", 18),
        ("min 3x^4 + 4x^3 - 12x^2 + 5", -27),
        ("max x^2 y\n x^2 + y^2 = 1", 2 / math.sqrt(27)),
        ("max x^2 - 2x y + 2y\n 0 <= x <= 3\n 0 <= y <= 2", 9),
    ],
)
def test_auto_looks_beyond_the_first_local_optimum(text, best):
    result, steps = run(text)
    assert (result.status, result.objective) == ("local", pytest.approx(best))
    assert steps[-1].objective == pytest.approx(best)
    assert "No start was given" in result.verdict.proof and not result.problem.start


def test_a_given_start_and_a_chosen_method_are_respected():
    text = "max x^3 - 3x\n -3 <= x <= 3"
    assert run(f"{text}\n start x = 0")[0].objective == pytest.approx(2)
    assert run(text, "sqp")[0].objective == pytest.approx(2)


def test_a_start_outside_the_domain_is_replaced():
    text = "min x - log(x) + y - log(y)\n x + y <= 5\n start x = -1, y = 0"
    assert optstudio.solve(optstudio.parse(text), "sqp").objective == pytest.approx(2)
