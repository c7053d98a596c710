from fractions import Fraction
from itertools import pairwise

import pytest

import optstudio
from optstudio.algorithms.integer import relaxation
from optstudio.algorithms.integer.branching import BRANCHINGS
from optstudio.algorithms.integer.tree import SEARCHES
from optstudio.display.question import Pick
from tests.support.integer import LATTICE, NO_LATTICE_POINT, WITHOUT_OPTIMUM, random_ip
from tests.support.runs import run

METHOD = "branch-and-bound"
KNAPSACK = """param c = [44, 37, 32, 28, 21, 13, 33, 41, 27, 19, 30, 25]
max sum((c[i] + 10) * x[i] for i in 1..12)
sum(c[i] * x[i] for i in 1..12) <= 171.5
binary x"""


@pytest.fixture(params=["exact", "floating point"])
def arithmetic(request, monkeypatch):
    if request.param != "exact":
        monkeypatch.setattr(relaxation, "_MOST_EXACT_ENTRIES", 0)
    return request.param


def test_it_takes_the_known_way_through_a_small_problem():
    result, steps = run(LATTICE, METHOD)
    assert (result.exact, result.x) == (7, {"x1": 2, "x2": 1})
    solved = [step.objective for step in steps if step.iterations]
    assert solved == [Fraction(59, 7), Fraction(15, 2), None, 6, 7]
    assert result.certificate["bound_verified"] and result.certificate["leaves"] == 4
    tree = {node.id: node for node in steps[-1].explain().tree}
    assert (tree[2].edge_label, tree[2].note) == ("x1 ≥ 3", "infeasible")
    assert tree[4].note == "incumbent" and steps[tree[4].step].objective == 7


def test_a_step_shows_the_tree_as_it_stood():
    _, steps = run(LATTICE, METHOD)
    assert [len(step.explain().tree) for step in steps[:5]] == [1, 1, 3, 3, 5]
    assert [node.note for node in steps[2].explain().tree] == ["", "open", "open"]


def test_it_agrees_with_highs(arithmetic):
    for seed in range(45):
        case = random_ip(seed, mixed=seed % 2)
        options = {"branching": BRANCHINGS[seed % 3], "search": SEARCHES[seed // 3 % 3]}
        result = optstudio.solve(
            optstudio.parse(case.text), METHOD, rounding=seed % 5 > 0, **options
        )
        assert result.status == case.status, case.text
        assert result.objective == pytest.approx(case.objective, abs=1e-5), case.text
        assert result.certificate.get("arithmetic", arithmetic) == arithmetic


def test_bound_and_incumbent_close_in(arithmetic):
    result, steps = run(KNAPSACK, METHOD, search="depth-first")
    bounds, bests = (
        [s.measures[k] for s in steps if k in s.measures] for k in ("bound", "incumbent")
    )
    assert all(a >= b for a, b in pairwise(bounds)) and all(a <= b for a, b in pairwise(bests))
    assert bounds[0] > bounds[-1] == bests[-1] == result.objective > bests[0]


def test_rounding_the_bounds_saves_nodes():
    counts = [run(KNAPSACK, METHOD, rounding=way)[0].iterations for way in (True, False)]
    assert counts[0] < counts[1]


def test_a_run_that_is_cut_short_gives_its_incumbent():
    result, _ = run(KNAPSACK, METHOD, search="depth-first", max_iterations=30)
    assert result.status == "limit" and set(result.x.values()) == {0, 1}


@pytest.mark.parametrize(("text", "status"), WITHOUT_OPTIMUM[:-1])
def test_problems_without_an_optimum(text, status, arithmetic):
    assert run(text, METHOD)[0].status == status


def test_an_endless_tree_is_ended_by_divisibility_or_by_a_limit():
    assert optstudio.solve(optstudio.parse(WITHOUT_OPTIMUM[-1][0]), METHOD).status == "infeasible"
    band = "min x\n1 <= 4 x - 4 y <= 3\nx, y >= 0\ninteger x, y"
    result = optstudio.solve(optstudio.parse(band), METHOD)
    assert result.status == "limit" and "tighter bounds" in result.message
    assert optstudio.solve(optstudio.parse(band)).status == "infeasible"


def test_a_tiny_value_beside_a_large_coefficient_is_not_taken_for_zero(arithmetic):
    text = "min 1000 y + x\nx <= 1e9 y\nx >= 1\nbinary y"
    assert run(text, METHOD)[0].objective == pytest.approx(1001)


def test_irrational_data_run_in_floating_point():
    result, _ = run("max x + y\nsqrt(2) x + pi y <= 10\nx, y >= 0\ninteger x, y", METHOD)
    assert (result.status, result.objective) == ("optimal", 7)


def test_a_nonlinear_integer_problem_is_refused():
    problem = optstudio.parse("min x^2\nx >= 0.5\ninteger x")
    for method in ("auto", METHOD, "gomory", "highs"):
        with pytest.raises(optstudio.InputError, match=r"linear|integer"):
            optstudio.solve(problem, method)


def test_a_learner_picks_the_variable_and_the_node():
    _, steps = run(LATTICE, METHOD)
    variable, node = steps[1].ask(), steps[2].ask()
    assert "whole already" in variable.judge(Pick("option", 1)).text
    assert variable.judge(Pick("cell", (0, 0))).move == variable.judge(variable.answer).move == 0
    assert not variable.situation.tables[0].highlights and "proposes" not in node.situation.text
    verdicts = [node.judge(Pick("tree", id)).verdict for id in range(4)]
    assert verdicts == ["illegal", "legal", "legal", "illegal"]
    result, own = run(LATTICE, METHOD, moves=[0, 2])
    assert own[3].explain().text.startswith("Node 2") and result.exact == 7


def test_the_method_s_own_answers_are_legal_and_change_nothing():
    result, steps = run(NO_LATTICE_POINT, METHOD)
    questions = [step.ask() for step in steps if step.ask]
    moves = [question.judge(question.answer).move for question in questions]
    assert None not in moves
    assert run(NO_LATTICE_POINT, METHOD, moves=moves)[0].iterations == result.iterations


def test_a_large_tree_is_shown_in_part():
    text = "max y\n2 sum(x[i] for i in 1..9) + y = 9\ny <= 0\nbinary x, y"
    result, steps = run(text, METHOD)
    assert result.status == "infeasible" and result.iterations > 400
    for step in steps[::97]:
        tree = step.explain().tree
        ids = {node.id for node in tree}
        assert len(ids) < 300 and all(node.parent in ids for node in tree[1:])
