import pytest

from tests.support.linear import PRODUCTION, random_lp
from tests.support.runs import run


def test_agrees_with_highs_on_random_programs():
    for seed in range(300):
        case = random_lp(seed, variables=2)
        result, _ = run(case.text, "graphical")
        assert (result.status, result.objective) == (case.status, pytest.approx(case.objective)), (
            case.text
        )


def test_the_line_passes_the_vertices_in_order_of_value():
    assert [step.objective for step in run(PRODUCTION, "graphical")[1]] == [0, 300, 450, 490]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max x + y\n x + y <= 2\n x, y >= 0", "whole edge"),
        ("min y\n x, y >= 0", "whole ray"),
        ("min x + y\n x + y >= 1", "whole line"),
    ],
)
def test_the_whole_optimal_face_is_named(text, words):
    assert words in run(text, "graphical")[1][-1].explain().text
