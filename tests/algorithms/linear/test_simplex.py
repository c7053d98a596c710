from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest

from optstudio.algorithms.linear.pivot_rules import RULES
from optstudio.display.question import Pick
from tests.support.linear import BEALE, PRODUCTION, klee_minty, random_lp
from tests.support.runs import run

case_of = cache(random_lp)


@pytest.mark.parametrize("rule", RULES)
def test_agrees_with_highs_on_random_programs(rule):
    statuses = set()
    for seed in range(120):
        case = case_of(seed)
        result, _ = run(case.text, "simplex", rule=rule)
        assert (result.status, result.objective) == (case.status, pytest.approx(case.objective)), (
            case.text
        )
        assert result.certificate.get("arithmetic", "exact") == "exact"
        statuses.add(case.status)
    assert len(statuses) == 3


def test_the_known_path_and_prices():
    result, steps = run(PRODUCTION, "simplex")
    assert [step.x.tolist() for step in steps] == [[0, 0], [0, 60], [50, 60], [130, 20]]
    assert result.duals == {"a": 2, "b": 1, "c": 0, "c4_1": 0, "c4_2": 0}
    assert [row[-1] for row in steps[0].explain().tables[0].rows] == [None, 85, 150, 60]


def test_a_shadow_price_is_the_rate_of_change_also_for_a_bound():
    text = "min 2x + 3y\n need: x + y >= {}\n cap: 2x <= {}"
    base, _ = run(text.format(5, 4), "simplex")
    assert run(text.format(6, 4), "simplex")[0].exact - base.exact == base.duals["need"] == 3
    assert run(text.format(5, 5), "simplex")[0].exact - base.exact == base.duals["cap"] == -0.5


def test_klee_minty_visits_every_vertex_under_dantzigs_rule():
    result, steps = run(klee_minty(5), "simplex", rule="dantzig")
    assert result.iterations == 31 and result.exact == 100**4
    assert all(a.objective < b.objective for a, b in pairwise(steps))
    assert run(klee_minty(5), "simplex", rule="greatest-improvement")[0].iterations == 1


def test_a_late_tableau_is_rebuilt_correctly():
    _, steps = run(klee_minty(7), "simplex")
    assert all(step.explain().tables[0].rows[0][14] == step.objective for step in steps)


def test_beales_cycle_is_shown_and_left():
    result, steps = run(BEALE, "simplex", rule="dantzig")
    bases = [step.explain().tables[0].row_labels for step in steps]
    assert bases[0] == bases[6] and "cycle" in steps[6].explain().text
    assert result.exact == Fraction(-1, 20)
    assert not any("cycle" in s.explain().text for s in run(BEALE, "simplex", rule="bland")[1])


def test_free_variables_prompt_the_question_about_signs():
    result, _ = run("min x + y\n x + y <= 4", "simplex")
    assert result.status == "unbounded" and ">= 0?" in result.message
    assert "?" not in run("max x\n x >= 0", "simplex")[0].message


def test_only_the_clashing_constraints_are_named():
    result, _ = run("max x\n a: x + y <= 1\n b: x - y <= 9\n c: x + y >= 2", "simplex")
    assert result.certificate["clashing"] == ["a", "c"]


def test_a_learners_pivot_is_judged_and_followed():
    question = run(PRODUCTION, "simplex")[1][0].ask()
    assert "s2 = -20" in question.judge(Pick("cell", (1, 0))).text
    ruling = question.judge(Pick("cell", (2, 0)))
    result, steps = run(PRODUCTION, "simplex", moves=[ruling.move])
    assert steps[1].x.tolist() == [150, 0] and result.exact == 490
