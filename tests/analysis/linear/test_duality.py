from dataclasses import replace
from functools import cache

import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry
from optstudio.analysis.linear.dual import complementary_slackness, dual
from optstudio.analysis.linear.face import optimal_face
from optstudio.analysis.linear.redundancy import redundancy, redundant_sides
from optstudio.analysis.linear.sides import sides_of
from optstudio.analysis.linear.standard import standard
from optstudio.geometry.generators import generators
from optstudio.model.matrices import exact_data
from tests.support.linear import PRODUCTION, random_lp

AWKWARD_MPS = """NAME awkward
ROWS
 N cost
 L 1st.row
 G min
 E c1
COLUMNS
 2.x cost -1 1st.row 1
 2.x min 1
 2-x cost -2 1st.row 1
 2-x c1 1
 sin cost 1 c1 -1
 c1 cost 1 min 1
RHS
 rhs 1st.row 8 min 1
 rhs c1 2
RANGES
 range 1st.row 3
BOUNDS
 UP b 2.x 4
 FR b sin
 LO b c1 -1
ENDATA
"""


@cache
def cases():
    return [(optstudio.parse(case.text), case) for case in map(random_lp, range(60))]


def opened(analysis, program):
    return optstudio.parse(analysis(program, Inquiry()).derived[0].text)


def test_the_dual_of_a_production_plan():
    text = dual(optstudio.parse(PRODUCTION), Inquiry()).derived[0].text
    assert text.splitlines()[:4] == [
        "minimize 170 y1 + 150 y2 + 180 y3",
        "  x1: y1 + y2 >= 3",
        "  x2: 2 y1 + y2 + 3 y3 >= 5",
        "  y1, y2, y3 >= 0",
    ]
    assert optstudio.solve(optstudio.parse(text)).x == {"y1": 2, "y2": 1, "y3": 0}


def test_the_dual_and_the_standard_form_keep_the_duality_theorem():
    allowed = {
        "optimal": {"optimal"},
        "unbounded": {"infeasible"},
        "infeasible": {"infeasible", "unbounded"},
    }
    for program, case in cases():
        result = optstudio.solve(opened(dual, program), "simplex")
        assert result.status in allowed[case.status], case.text
        assert result.objective == pytest.approx(case.objective)
        result = optstudio.solve(opened(standard, program), "simplex")
        assert result.status == case.status
        assert result.objective == pytest.approx(case.objective and program.sign * case.objective)


def test_names_and_ranges_of_an_mps_file_give_valid_text(tmp_path):
    (tmp_path / "awkward.mps").write_text(AWKWARD_MPS)
    program = optstudio.load(tmp_path / "awkward.mps")
    value = optstudio.solve(program).exact
    twice = opened(dual, opened(dual, program))
    for derived in (opened(dual, program), twice, opened(standard, program)):
        assert optstudio.solve(derived).exact == value is not None


def test_one_of_each_complementary_pair_is_zero():
    rows = complementary_slackness(optstudio.parse(PRODUCTION), Inquiry()).tables[0].rows
    assert [(row[1], row[3]) for row in rows] == [(0, 2), (0, 1), (120, 0), (130, 0), (20, 0)]
    for program, case in cases():
        if case.status == "optimal":
            rows = complementary_slackness(program, Inquiry()).tables[0].rows
            assert not any(row[1] and row[3] for row in rows), case.text


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        (PRODUCTION, "(130, 20) is the only optimal point"),
        (PRODUCTION.replace("5 x2", "6 x2"), "edge from (50, 60) to (130, 20)"),
        ("min y\n x, y >= 0", "ray from (0, 0) along (1, 0)"),
        ("min x + y\n x + y >= 1", "whole line"),
        ("max x + y + w\n x + y + w <= 1\n x, y, w >= 0", "dimension 2: any weighted mean of 3"),
        ("min 0 x\n 0 <= x, y <= 1", "Every feasible point"),
    ],
)
def test_the_optimal_face(text, sentence):
    assert sentence in optimal_face(optstudio.parse(text), Inquiry()).text


def test_the_face_holds_just_the_optimal_vertices():
    for program, case in cases():
        region = generators(exact_data(program), 1000)
        if case.status == "optimal" and not region.lines:
            table = optimal_face(program, Inquiry()).tables[0]
            found = [
                tuple(r)
                for r, name in zip(table.rows, table.row_labels, strict=True)
                if "vertex" in name
            ]
            values = {p: program.value_of(program.objective, p) for p in region.points}
            assert found == [p for p in values if values[p] == pytest.approx(case.objective)]


def test_redundant_constraints_are_named_with_their_causes():
    text = PRODUCTION + " far: x1 <= 200\n twin: 2 x1 + 2 x2 <= 300\n touch: 2 x1 + 3 x2 <= 320"
    table = redundancy(optstudio.parse(text), Inquiry()).tables[0]
    assert table.row_labels == ["far", "twin", "touch"]
    assert [row[0] for row in table.rows] == [50, 0, 0]
    assert [row[1] for row in table.rows[:2]] == ["b and x2 ≥ 0", "b"]
    assert "No constraint" in redundancy(optstudio.parse(PRODUCTION), Inquiry()).text
    twice = optstudio.parse("min x\n a: x + y = 1\n b: 2x + 2y = 2")
    assert redundancy(twice, Inquiry()).tables[0].rows == [[0, "a"]]


def test_the_redundant_ones_follow_from_the_rest_and_no_other_inequality_does():
    def follows(program, side, others):
        kept = tuple(other.constraint for other in others if other is not side)
        probe = replace(
            program,
            objective=side.constraint.body,
            constraints=kept,
            maximize=side.relation == "<=",
        )
        value = optstudio.solve(probe, "simplex").exact
        return value is not None and probe.sign * (value - side.rhs) >= 0

    for program, case in cases():
        if case.status != "infeasible":
            found = redundant_sides(program)
            kept = [side for side in sides_of(program) if side not in found]
            for side in sides_of(program):
                if side in found:
                    assert follows(program, side, kept), case.text
                    assert follows(program, side, found[side].causes), case.text
                elif side.relation != "=":
                    assert not follows(program, side, kept), case.text
