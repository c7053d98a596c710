import random
from fractions import Fraction

import pytest
from scipy.optimize import linear_sum_assignment

import optstudio
from optstudio.display.question import Pick
from tests.support.networks import TRANSPORT, by_highs
from tests.support.runs import run

MILLS = "transport\nsupply 30 45 25\ndemand 20 35 15 30\ncosts\n7 4 9 3\n5 11 6 8\n10 6 12 9"


def random_rows(m, n):
    chance = random.Random(m)
    return [[chance.randint(-99, 99) for _ in range(n)] for _ in range(m)]


def written(kind, rows):
    return "\n".join([kind, *(" ".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("start", "plan"),
    [
        ("northwest", [20, 10, 0, 0, 0, 25, 15, 5, 0, 0, 0, 25]),
        ("least-cost", [0, 0, 0, 30, 20, 10, 15, 0, 0, 25, 0, 0]),
        ("vogel", [0, 0, 0, 30, 20, 10, 15, 0, 0, 25, 0, 0]),
    ],
)
def test_the_first_plans(start, plan):
    _, steps = run(MILLS, "modi", start=start)
    assert steps[5].x.tolist() == plan and steps[5].objective is None
    assert steps[6].objective is not None


def test_any_cell_with_a_negative_reduced_cost_may_enter():
    question = next(step for step in run(MILLS, "modi")[1] if step.ask).ask()
    assert "path" not in question.situation.tables[0].highlights.values()
    rulings = {(i, j): question.judge(Pick("cell", (i, j))) for i in range(4) for j in range(5)}
    legal = {cell for cell, ruling in rulings.items() if ruling.verdict == "legal"}
    assert legal == {(1, 0), (2, 0), (2, 1)} and question.answer.value in legal
    assert "already" in rulings[0, 0].text and "worse" in rulings[0, 2].text
    for cell in legal:
        result, steps = run(MILLS, "modi", [rulings[cell].move])
        assert result.exact == 520 and steps[8].x[4 * cell[0] + cell[1]] > 0


def test_the_dual_bound_rises_to_the_optimum():
    result, steps = run(written("assignment", random_rows(8, 8)), "transport-primal-dual")
    bounds = [steps[0].objective, *(step.objective for step in steps if step.iterations)]
    assert len(bounds) > 1 and bounds == sorted(set(bounds)) and bounds[-1] == result.exact


@pytest.mark.parametrize("method", ["modi", "transport-primal-dual", "network-simplex"])
def test_a_large_and_degenerate_assignment(method):
    rows = random_rows(32, 36)
    least = sum(rows[i][j] for i, j in zip(*linear_sum_assignment(rows), strict=True))
    assert run(written("assignment", rows), method)[0].exact == least


def test_shadow_prices_are_those_of_the_table_without_its_dummy():
    duals = optstudio.solve(TRANSPORT).duals
    assert duals["supply1"] == optstudio.solve(TRANSPORT.replace("20", "21")).exact - 465 == -6
    assert duals["demand2"] == optstudio.solve(TRANSPORT.replace("25", "26")).exact - 465


def test_a_saddle_point_needs_no_pivot_and_mixes_are_exact():
    result, _ = run("game\n-4 2 3 -1\n5 -1 2 -2\n1 2 3 0")
    assert (result.exact, result.iterations, result.x["row[3]"]) == (0, 0, 1)
    result, _ = run("game\n-1 -4\n-3 -2")
    assert result.exact == Fraction(-5, 2) and list(result.x.values()) == [0.25, 0.75, 0.5, 0.5]


def test_a_large_game_is_solved_in_floating_point():
    game = optstudio.parse(written("game", random_rows(61, 62)))
    result, _ = run(game)
    assert result.certificate["arithmetic"] == "floating point"
    assert result.objective == pytest.approx(by_highs(game)[1])
