import contextlib
import random
from fractions import Fraction

import pytest

import optstudio
from optstudio.language.dialects import dialect_of
from optstudio.language.networks.writing import write_network
from tests.support.networks import MAX_FLOW, MIN_COST, TRANSPORT, random_network


def test_forms_that_people_type():
    problem = optstudio.parse(
        '# roads\nNetwork:\nArc "New #1"→2, cost = −1/2, cap 1e2 # wide\nedge 2-c length 0.1\n'
        'arc "New #1" -> 2 capacity inf\nmaximise flow from "New #1" to c'
    )
    assert problem.variables == ("New #1->2", "2->c", "c->2", "New #1->2 (2)")
    assert problem.network.arcs[0][2:] == (Fraction(-1, 2), 100, 0)
    assert problem.network.arcs[2][:3] == (2, 1, Fraction(1, 10))
    assert optstudio.parse(write_network(problem)).variables == problem.variables


def test_a_variable_may_have_a_keyword_as_its_name():
    assert optstudio.solve("transport: game + node <= 4\nmax game\nnode >= 1").exact == 3


def test_a_written_network_reads_back():
    for seed in range(20):
        problem = optstudio.parse(random_network(seed, "maximize flow v1 -> v0"))
        again = optstudio.parse(write_network(problem))
        assert again.variables == problem.variables and again.terminals == problem.terminals
        assert [a[2:] for a in again.network.arcs] == [a[2:] for a in problem.network.arcs]


@pytest.mark.parametrize("others", [0, 200])
def test_facilities_use_shortest_ways(others):
    text = "arc a -> b\narc b -> c cost 5\narc b -> c cost 2\nlocate 1"
    problem = optstudio.parse(text + "".join(f"\nnode {k}" for k in range(others)))
    assert problem.distances()[0, :3].tolist() == [0, 0, 2] and problem.distances()[2, 0] > 1e300


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("network", 1, "is empty"),
        ("network\narc a b", 2, "expected '->'"),
        ("network\nedge a -> b", 2, "both ways"),
        ("network\narc a -> b cost 0,5", 2, "comma"),
        ("network\narc a -> b cost 1/0", 2, "divides by zero"),
        ("network\narc a -> b cost 1e999", 2, "too large"),
        ("network\narc a -> b cost 1 cost 2", 2, "already"),
        ("network\narc a -> b lower 3 capacity 2", 2, "exceeds"),
        ("network\nnode a\nnode a", 3, "twice"),
        ("network\narc a -> b\nshortest path a -> c", 3, "no node c"),
        ("network\narc a -> b\nmaximize flow a -> a", 3, "two different"),
        ("network\narc a -> b\nlocate 3", 3, "only 2 facilities"),
        ("network\narc a -> b cost -1\nlocate 1", 2, "a length"),
        ("transport\nsupply 1\ncosts\n1", 1, "'demand'"),
        ("transport\nsupply 1 2\ndemand 1\n1", 2, "2 entries"),
        ("transport\nsupply -1\ndemand 1\n1", 2, "negative"),
        ("assignment\n1 2\n3", 3, "1 entry"),
        ("game\n1,5 2,5", 2, "comma"),
        ("game\n1 -", 2, "not a number"),
        ("game", 1, "missing"),
    ],
)
def test_errors_name_their_line(text, line, words):
    with pytest.raises(optstudio.InputError, match=words) as caught:
        optstudio.parse(text)
    assert caught.value.line == line


def test_damaged_texts_are_read_or_refused():
    chance, read = random.Random(1), 0
    for _ in range(1500):
        text = chance.choice([MIN_COST, MAX_FLOW, TRANSPORT, "game\nrows a b\n1 2\n3 4"])
        at = chance.randrange(len(text))
        piece = chance.choice([*'-/,"()#\n\\.e²٣\u2028\u200b', "", "inf", "nan", "locate 2\n"])
        text = text[:at] + piece + text[at + chance.randrange(4) :]
        with contextlib.suppress(optstudio.InputError):
            optstudio.parse(text)
            assert dialect_of(text).typeset(text)
            read += 1
    assert 100 < read < 1400
