from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.integer.gomory import gomory
from optstudio.algorithms.integer.sources import SOURCES
from optstudio.display.question import Pick
from tests.support.integer import LATTICE, WITHOUT_OPTIMUM, random_ip
from tests.support.runs import run


def test_it_makes_the_known_cuts():
    result, steps = run(LATTICE, "gomory")
    assert [step.objective for step in steps] == [Fraction(59, 7), Fraction(15, 2), 7]
    first, second = (step.explain() for step in steps[:2])
    assert "1/7 s1 + 2/7 s2 ≥ 6/7" in first.text and first.text.endswith("x1 ≤ 2.")
    assert second.text.endswith("x1 - x2 ≤ 1.")
    assert first.tables[0].rows[1] == [1, 0, Fraction(1, 7), Fraction(2, 7), 0, Fraction(20, 7)]
    assert result.certificate["cuts"] == 2 and result.certificate["bound_verified"]


@pytest.mark.parametrize("source", SOURCES)
def test_it_ends_on_bounded_pure_problems_and_agrees_with_highs(source):
    for seed in range(25):
        case = random_ip(seed)
        result = optstudio.solve(optstudio.parse(case.text), "gomory", source=source)
        assert result.status == case.status, case.text
        assert result.objective == pytest.approx(case.objective, abs=1e-5), case.text


def test_mixed_problems_agree_with_highs_and_every_step_is_explained():
    for seed in (*range(20), 52, 179, 194):  # the last three stall on single rows
        case = random_ip(seed, mixed=True)
        result, _ = run(case.text, "gomory")
        assert result.status == case.status, case.text
        assert result.objective == pytest.approx(case.objective, abs=1e-5), case.text


def test_each_cut_removes_the_vertex_and_no_integer_point():
    text = "max 5 x + 8 y\n7 x + 11 y <= 53\n9 x - 4 y <= 20\n3 y - 8 x <= 9\ninteger x, y"
    steps, vertices = gomory(optstudio.parse(text), source="lexicographic"), []
    with pytest.raises(StopIteration) as ended:
        while True:
            step = next(steps)
            vertices += [step.x] * (not step.inner)
    cuts = ended.value.value.evidence["proof"].cuts
    grid = np.array([*product(range(-30, 9), repeat=2)])
    inside = grid[(grid @ [[7, 9, -8], [11, -4, 3]] <= [53, 20, 9]).all(axis=1)]
    assert len(cuts) > 2
    for cut, vertex in zip(cuts, vertices, strict=False):
        assert cut.weights @ vertex < cut.limit <= (inside @ cut.weights).min()
    assert all(a @ [5, 8] >= b @ [5, 8] for a, b in pairwise(vertices))


@pytest.mark.parametrize(("text", "status"), WITHOUT_OPTIMUM)
def test_problems_without_an_optimum(text, status):
    assert run(text, "gomory")[0].status == status


def test_a_region_that_holds_a_line_may_give_no_cut():
    result, _ = run("min 0 x\n2 x - 3 y = 1\ninteger x, y", "gomory")
    assert result.status == "failed" and "bound the variables" in result.message


def test_a_learner_picks_the_row():
    _, steps = run(LATTICE, "gomory")
    question = steps[0].ask()
    rulings = [question.judge(Pick("cell", (row, 0))) for row in range(5)]
    assert [r.verdict == "legal" for r in rulings] == [True, True, False, True, False]
    for ruling in (rulings[0], rulings[3]):
        result, own = run(LATTICE, "gomory", moves=[ruling.move])
        assert result.exact == 7 and own[1].objective != steps[1].objective
