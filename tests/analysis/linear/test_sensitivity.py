import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry
from optstudio.analysis.linear.large import float_optimum
from optstudio.analysis.linear.optimum import exact_optimum
from optstudio.analysis.linear.sensitivity import report_on, sensitivity
from optstudio.display.marks import Line
from optstudio.model import build
from optstudio.model.errors import InputError
from optstudio.model.expressions import Variable
from tests.support.linear import PRODUCTION, random_lp

INF = math.inf


def ranges(entries):
    return [(entry.rate, entry.low, entry.high) for entry in entries]


def report(text, method=None):
    program = optstudio.parse(text)
    return report_on(exact_optimum(program, method and optstudio.solve(program, method)))


@pytest.mark.parametrize("method", [None, "simplex", "highs", "karmarkar"])
def test_a_row_with_slack_ranges_from_its_activity_to_infinity(method):
    found = report("max x + 9y + z\n x + 2y + 3z <= 9\n 3x + 2y + 2z <= 15\n x, y, z >= 0", method)
    assert ranges(found.constraints) == [(Fraction(9, 2), 0, 15), (0, 9, INF)]
    assert ranges(found.variables) == [(0, -INF, 4.5), (4.5, 2, INF), (0, -INF, 13.5)]
    assert [row[0] for row in found.table.rows[3:]] == [-3.5, 0, -12.5]
    assert isinstance(found.constraints[0].rate, Fraction)


def test_a_free_variable_that_changes_sign_ends_no_range():
    found = report("min x\n a: x - y >= 1\n b: x + y >= 3")
    assert ranges(found.constraints) == [(0.5, -INF, INF)] * 2


def changed(program, entry, amount):
    if isinstance(entry.parameter, int):
        terms = [(Fraction(1), program.objective), (amount, Variable(entry.label))]
        return replace(program, objective=build.combine(terms))
    old = entry.parameter.constraint
    new = replace(old, lower=old.lower + amount, upper=old.upper + amount)
    return replace(program, constraints=tuple(new if c is old else c for c in program.constraints))


def test_each_range_is_exactly_where_solving_again_confirms_the_rate():
    for case in (random_lp(seed) for seed in range(40)):
        if case.status != "optimal":
            continue
        program = optstudio.parse(case.text)
        optimum = exact_optimum(program, None)
        found = report_on(optimum)
        for entry in found.constraints + found.variables:
            assert sensitivity(program, Inquiry(selected=entry.key)).charts
            for way, room in ((1, entry.rise), (-1, entry.fall)):
                for step in [Fraction(999)] if room == INF else [room, room + Fraction(1, 999)]:
                    value = optstudio.solve(changed(program, entry, way * step), "simplex").exact
                    holds = value == optimum.value + way * step * entry.rate
                    assert holds == (step <= room), (case.text, entry.label)


def test_degeneracy_and_other_optima_are_pointed_out():
    def text(problem, selected=""):
        return sensitivity(optstudio.parse(problem), Inquiry(selected=selected)).text

    assert "Degenerate" not in text(PRODUCTION) and "other optima" not in text(PRODUCTION)
    assert "other optima" in text(PRODUCTION.replace("5 x2", "6 x2"))
    assert "Degenerate" in text(PRODUCTION.replace("180", "60"))
    assert "Below 150, the price is 3. Above 210, the price is 0." in text(PRODUCTION, "a")
    assert "Above 3, (130, 20)" not in text(PRODUCTION, "cost of x1")
    assert "Below 5/2, (50, 60) takes over" in text(PRODUCTION, "cost of x1")


def test_a_selected_row_shows_its_range_and_the_value_function():
    detail = sensitivity(optstudio.parse(PRODUCTION), Inquiry(selected="a"))
    assert sorted(mark.offset for mark in detail.marks if isinstance(mark, Line)) == [150, 210]
    knots = {knot for mark in detail.charts[0].marks for knot in getattr(mark, "points", ())}
    assert {(0, 0), (150, 450), (170, 490), (210, 570)} <= knots


@pytest.mark.parametrize(
    ("text", "word"),
    [("max x\n x >= 0", "unbounded"), ("max x\n x + y <= 0\n x + y >= 1", "feasible")],
)
def test_without_an_optimum_the_reason_is_given(text, word):
    for find in (float_optimum, lambda program: exact_optimum(program, None)):
        with pytest.raises(InputError, match=word):
            find(optstudio.parse(text))


def generic_program(seed):
    """With such data no vertex is degenerate, so that a basis's ranges are the true ones."""
    random = np.random.default_rng(seed)
    x = random.uniform(1, 2, 6)
    lines = [
        f"{'min' if seed % 2 else 'max'} "
        + " + ".join(f"({c:.3f}) x{j}" for j, c in enumerate(random.normal(size=6)))
    ]
    for relation, room in (("<=", 1), (">=", -1), ("=", 0), ("<=", 3), (">=", -2)):
        row = random.normal(size=6).round(3)
        terms = " + ".join(f"({a}) x{j}" for j, a in enumerate(row))
        lines.append(f"{terms} {relation} {row @ x + room:.3f}")
    bounds = "x0, x1, x2 >= 0\n x3 >= 0.5\n -2 x4 <= 3\n x5 >= -1"
    return optstudio.parse("\n".join([*lines, bounds, *(f"3 x{j} <= 1{j}" for j in range(6))]))


@pytest.mark.parametrize("seed", range(12))
def test_floating_point_ranges_match_the_exact_ones(seed):
    program = generic_program(seed)
    exact, rough = exact_optimum(program, None), float_optimum(program)
    wanted, found = report_on(exact), report_on(rough)
    for a, b in zip(
        wanted.constraints + wanted.variables, found.constraints + found.variables, strict=True
    ):
        assert (b.rate, b.low, b.high) == pytest.approx((a.rate, a.low, a.high), abs=1e-7), a.label


def test_a_large_model_is_charted_by_solving_again():
    program = optstudio.parse(
        "max sum(i x[i] for i in 1..130)\n cap: sum(x[i] for i in 1..130) <= 2.5\n"
        " 0 <= x[i] <= 1 for i in 1..130"
    )
    detail = sensitivity(program, Inquiry(selected="cap"))
    assert detail.tables[0].rows[0] == [128, 2, 3, 2.5, 0.5, 0.5, 2.5, 0]
    knots = [knot for mark in detail.charts[0].marks for knot in getattr(mark, "points", ())]
    assert len(knots) > 8
    for rhs, value in knots:
        assert value == pytest.approx(sum(min(max(rhs - k, 0), 1) * (130 - k) for k in range(130)))
