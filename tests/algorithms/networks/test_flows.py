import random
from fractions import Fraction
from itertools import pairwise

import pytest

import optstudio
from optstudio.algorithms.networks import compiled_search, spanning_tree
from optstudio.display.question import Pick
from tests.support.networks import MAX_FLOW, MIN_COST, by_highs, random_network
from tests.support.runs import run

DETOUR = """network
arc s -> a cost 1
arc a -> t cost 1
arc a -> b cost 1
edge b - c cost -2
shortest path s -> t
"""


def counted(steps):
    return [step for step in steps if step.iterations]


def test_augmenting_paths_never_get_shorter():
    _, steps = run(MAX_FLOW, "ford-fulkerson")
    tables = [table for step in steps for table in step.explain().tables]
    assert [len(t.rows) for t in tables if t.title == "Augmenting path"] == [2, 2, 3]
    assert [step.objective for step in counted(steps)] == [2, 4, 5]


def test_a_learner_may_take_a_longer_path_and_then_one_that_runs_backward():
    text = MAX_FLOW.replace("a -> b capacity 1", "a -> b capacity 3")
    first = run(text, "ford-fulkerson")[1][0].ask().judge(Pick("path", tuple("sabt")))
    assert first.verdict == "legal"
    question = run(text, "ford-fulkerson", [first.move])[1][2].ask()
    assert question.answer.value == tuple("sbat")
    for keys, verdict, words in [
        ("sa", "illegal", "s → a is full"),
        ("st", "illegal", "No arc joins"),
        ("b", "illegal", "starts at the source"),
        ("sbs", "illegal", "comes back"),
        ("sb", "incomplete", "Go on from b"),
        ("sbat", "legal", "can take 2"),
    ]:
        ruling = question.judge(Pick("path", tuple(keys)))
        assert ruling.verdict == verdict and words in ruling.text
    assert run(text, "ford-fulkerson", [first.move, ruling.move])[0].exact == 5


def test_the_compiled_search_finds_the_same_maximum(monkeypatch):
    monkeypatch.setattr(compiled_search, "_FEWEST_SEARCHES", 1)
    monkeypatch.setattr(compiled_search, "_FEWEST_ARCS", 0)
    monkeypatch.setattr(compiled_search, "_COST_OF_A_SEARCH", 0)
    for seed in range(4):
        chance = random.Random(seed)
        ends = [chance.sample(range(12), 2) for _ in range(450)]
        arcs = [f"arc {a} -> {b} capacity {chance.randint(0, 9)}" for a, b in ends]
        problem = optstudio.parse("\n".join([*arcs, "maximize flow 0 -> 1"]))
        assert run(problem, "ford-fulkerson")[0].objective == pytest.approx(by_highs(problem)[1])


def test_pricing_in_blocks_reaches_the_same_verdict(monkeypatch):
    monkeypatch.setattr(spanning_tree, "_BLOCK", 3)
    for seed in range(30):
        text = random_network(seed, "minimize cost")
        ours, other = (optstudio.solve(text, m) for m in ("network-simplex", "cycle-canceling"))
        assert (ours.status, ours.exact) == (other.status, other.exact) != ("failed", None)


def test_every_cancelled_cycle_lowers_the_cost():
    _, steps = run(MIN_COST, "cycle-canceling")
    assert len(steps) > 1 and all(a.objective > b.objective for a, b in pairwise(steps))


@pytest.mark.parametrize("method", ["network-simplex", "cycle-canceling"])
def test_decimals_and_huge_numbers_stay_exact(method):
    decimals = "network\nnode k supply 2\nnode i demand 1\nnode j demand 1\n"
    decimals += "edge i - j cost 0.9\nedge j - k cost 0.9"
    assert run(decimals, method)[0].exact == Fraction(27, 10)
    huge = "network\nnode a supply 1e300\nnode b demand 1e300\n"
    huge += "arc a -> b cost 1e300\narc a -> b cost 1e-300 capacity 1e-200"
    small = Fraction(1, 10**200)
    assert run(huge, method)[0].exact == (10**300 - small) * 10**300 + small / 10**300


def test_a_potential_is_the_price_of_one_more_unit():
    duals = optstudio.solve(MIN_COST.replace(" 4 at", " 3 at")).duals
    assert duals["s"] - duals["t"] == 14 - 10


def test_dijkstra_settles_nodes_by_distance_and_refuses_negative_costs():
    text = MIN_COST.replace("minimize cost", "shortest path s -> t")
    _, steps = run(text, "dijkstra")
    assert [step.explain().text[0] for step in counted(steps)] == list("sabt")
    with pytest.raises(optstudio.InputError, match="costs of at least 0"):
        optstudio.solve(DETOUR, "dijkstra")


@pytest.mark.parametrize("method", ["bellman-ford", "network-simplex", "cycle-canceling"])
def test_a_negative_cycle_counts_only_on_the_way_to_the_target(method):
    assert run(DETOUR, method)[0].exact == 2
    result, _ = run(DETOUR + "arc c -> t cost 50", method)
    assert result.status == "unbounded" and set(result.certificate["arcs"]) == {"b->c", "c->b"}


def test_the_cut_names_where_the_supply_is_stuck():
    result, _ = run(MIN_COST.replace(" 4 at", " 7 at"))
    assert (result.status, result.certificate["cut"]) == ("infeasible", ["s"])
    assert "supplies total 7" in run(MIN_COST.replace("supply 4", "supply 7"))[0].message
