from dataclasses import replace

import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry
from optstudio.analysis.linear.clash import clash, minimal_clash
from optstudio.display.marks import Line, Point
from tests.support.linear import PRODUCTION, random_lp
from tests.support.sparse import transport


def is_infeasible(program, constraints):
    part = replace(program, constraints=tuple(constraints))
    return optstudio.solve(part, "revised-simplex").status == "infeasible"


def assert_minimal(program):
    found = minimal_clash(program)
    members = list(found.weights)
    assert found.is_proved_minimal and is_infeasible(program, members)
    for spared in members:
        assert not is_infeasible(program, [c for c in members if c is not spared])
    detail = clash(program, Inquiry())
    for derived in detail.derived:
        assert optstudio.solve(optstudio.parse(derived.text)).status == "infeasible"
    return detail


def test_random_clashes_are_minimal():
    cases = [case for case in map(random_lp, range(0, 90, 3)) if case.status == "infeasible"]
    assert len(cases) > 8
    for case in cases:
        assert_minimal(optstudio.parse(case.text))


def test_of_two_clashes_one_is_named_and_drawn():
    text = "min x\n a: x + y <= 1\n b: x - y >= 3\n c: y - x >= 3\n d: x >= 0\n e: y >= 0"
    detail = assert_minimal(optstudio.parse(text))
    keys = set(detail.tables[0].row_keys)
    assert keys in ({"a", "b", "e"}, {"a", "c", "d"}, {"b", "c"})
    assert {mark.key for mark in detail.marks if isinstance(mark, Line)} == keys
    assert sum(isinstance(mark, Point) for mark in detail.marks) == len(keys)


@pytest.mark.parametrize("extra", ["", "a: x[1,1] + x[1,2] >= 2\nb: x[2,1] + x[2,2] >= 3"])
def test_a_large_model(extra):
    assert_minimal(optstudio.parse(transport(11, shortage=0 if extra else 1) + extra))


def test_crossed_bounds_have_weights_too():
    detail = assert_minimal(optstudio.parse("min x + y\n a: 2 x >= 6\n b: -x >= -1"))
    assert [str(row[0]) for row in detail.tables[0].rows] == ["1/2", "1"]
    assert "0 ≥ 2" in detail.text


def test_a_feasible_problem_has_none():
    assert "no constraints clash" in clash(optstudio.parse(PRODUCTION), Inquiry()).text
