from fractions import Fraction
from itertools import pairwise

import pytest

import optstudio
from optstudio.algorithms.linear.bases import slack_basis
from optstudio.algorithms.linear.dual.dual_pivoting import dual_pivots
from optstudio.algorithms.linear.standard_form import standard_form
from optstudio.analysis.linear.dual import dual_lines
from optstudio.display.detail import cell_text
from optstudio.display.question import Pick
from tests.support.linear import BEALE, PRODUCTION
from tests.support.runs import run

DIET = """min 10 x1 + 7 x2
  20 x1 + 20 x2 >= 60
  15 x1 + 3 x2 >= 15
  5 x1 + 10 x2 >= 20
  x1, x2 >= 0
"""


def test_the_dual_simplex_method_walks_outside_with_rising_bounds():
    result, steps = run(DIET, "dual-simplex")
    assert [step.x.tolist() for step in steps] == [[0, 0], [0, 3], [0.5, 2.5]]
    assert [step.measures["infeasibility"] for step in steps] == [95, 6, 0]
    assert result.exact == Fraction(45, 2)
    table = steps[0].explain().tables[0]
    assert table.rows[-1][:2] == [Fraction(1, 2), Fraction(7, 20)]
    assert table.highlights[1, 1] == "focus"


def test_the_artificial_constraint_makes_every_later_tableau_dual_feasible():
    result, steps = run(PRODUCTION, "dual-simplex")
    assert "x1 + x2 ≤ M" in steps[0].explain().text and result.exact == 490
    assert all(min(step.explain().tables[0].rows[0][:-1]) >= 0 for step in steps[1:])
    assert all(a.objective >= b.objective for a, b in pairwise(steps[1:]))


@pytest.mark.parametrize("method", ["dual-simplex", "primal-dual-simplex"])
@pytest.mark.parametrize(("relation", "status"), [("<=", "optimal"), (">=", "unbounded")])
def test_a_bound_that_is_too_small_is_raised(method, relation, status):
    result, steps = run(f"max x\n x - 500 y {relation} 0\n y = 1\n x, y >= 0", method)
    assert result.status == status
    assert any("M rises" in step.explain().text for step in steps)


def test_the_dual_of_beales_program_cycles_and_is_left():
    dual = optstudio.parse("\n".join(dual_lines(optstudio.parse(BEALE))))
    assert run(dual, "dual-simplex")[0].exact == Fraction(-1, 20)
    pivots = list(dual_pivots(slack_basis(standard_form(dual)).tableau))
    assert set(pivots[0].tableau.basis) == set(pivots[6].tableau.basis) and pivots[6].is_bland


def test_a_learners_dual_pivot_is_judged_and_followed():
    question = run(DIET, "dual-simplex")[1][0].ask()
    assert not question.situation.tables[0].highlights
    assert "x2 (-3)" in question.judge(Pick("cell", (1, 0))).text
    assert question.judge(Pick("cell", (0, 0))).verdict == "illegal"
    assert question.judge(Pick("cell", (1, 3))).verdict == "illegal"
    assert question.judge(question.answer).move == (0, 1)
    ruling = question.judge(Pick("cell", (2, 0)))
    result, steps = run(DIET, "dual-simplex", moves=[ruling.move])
    assert steps[1].x.tolist() == [1, 0] and result.exact == Fraction(45, 2)


@pytest.mark.parametrize("text", [DIET, PRODUCTION, BEALE])
def test_the_primal_dual_method_keeps_dual_feasibility_and_complementary_slackness(text):
    _, steps = run(text, "primal-dual-simplex")
    for step in steps:
        table = step.explain().tables[0]
        reduced = dict(
            zip(table.columns, table.rows[table.row_labels.index("c − Aᵀπ")], strict=True)
        )
        assert all(value is None or value >= 0 for value in reduced.values())
        assert not any(reduced.get(name) for name in table.row_labels)
    shortfalls = [step.measures["infeasibility"] for step in steps]
    assert shortfalls == sorted(shortfalls, reverse=True) and shortfalls[-1] == 0


def dictionary_lines(step):
    table = step.explain().tables[0].dictionary()
    rows = [" ".join(filter(None, map(cell_text, row))) for row in table.rows]
    return [
        f"{label} {row}".replace("−", "-")
        for label, row in zip(table.row_labels, rows, strict=True)
    ]


def test_a_dictionary_reads_as_in_print():
    assert dictionary_lines(run(PRODUCTION, "simplex")[1][1]) == [
        "s1 = 50 - x1 + 2/3 s3",
        "s2 = 90 - x1 + 1/3 s3",
        "x2 = 60 - 1/3 s3",
        "z = 300 + 3 x1 - 5/3 s3",
    ]
    assert dictionary_lines(run(DIET, "dual-simplex")[1][1])[-1] == "z = 21 + 3 x1 + 7/20 s1"
