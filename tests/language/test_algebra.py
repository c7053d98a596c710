import math
import random
from fractions import Fraction

import numpy as np
import pytest

from optstudio import InputError, parse
from optstudio.language.algebra.typeset import typeset
from optstudio.language.writing import write_constraint, write_expression


def value_at(formula, **point):
    program = parse(f"minimize {formula}")
    return program.objective_at(np.array([point[name] for name in program.variables]))


FORMULAS = [
    ("3x + 3 x + 2(x + y)", 22),
    ("x y + (x + 1)(y - 1)", 12),
    ("1/2 x + 1/2x", 2),
    ("-x^2", -4),
    ("2^3^2 x", 1024),
    ("x^-1 + (-1)^3", -0.5),
    ("x**2 y", 12),
    ("x/y x", 4 / 3),
    ("2e3 x + 1e-1", 4000.1),
    ("e^x", math.e**2),
    ("|x - y| + 2|x| + ||x| - 5|", 8),
    ("norm(x, y, 6) + min(x, y) + MAX(x, y)", 12),
    ("ln(x) - log(x) + log10(50 x) + erf(0 x)", 2),
    ("x² − 2·y × x⁻¹", 1),
    ("0,5 x + sqrt(0,25) y", 2.5),
    ("max(0,x - 1) + max(0,1 - x)", 1),
    ("sum(i x for i in 1..3, j in 1..i) + prod(y for i in 1..2)", 37),
    ("x + sum(y for i in 2..1)", 2),
    ("x\u00a0+ (y +\n 1) -\n pi", 6 - math.pi),
    ("(x^2)^y - (-x)^2 / (y - 1/3)", 62.5),
]


@pytest.mark.parametrize(("formula", "expected"), FORMULAS)
def test_formulas_mean_what_they_do_on_paper_and_survive_writing(formula, expected):
    assert value_at(formula, x=2, y=3) == pytest.approx(expected)
    written = write_expression(parse(f"minimize {formula}").objective)
    assert value_at(written, x=2, y=3) == pytest.approx(expected)


@pytest.mark.parametrize(
    "head", ["max", "Maximise:", "MAXIMIZE z =", "max f(x, y) =", "max: z =", "maximize\n"]
)
@pytest.mark.parametrize("middle", ["", "subject to\n", "s.t. ", "st\n", "u.d.N. ", "S.D.:\n"])
def test_headings(head, middle):
    program = parse(f"{head} x + y\n{middle}x + y =< 1")
    assert program.maximize and program.variables == ("x", "y") and len(program.rows) == 1


def test_constraints_are_named_by_position_and_bounds_are_recognised():
    program = parse(
        "min x\ncap: x + y <= 4\n0 <= x <= 1\n2 >= -2y\nz[i] >= i for i in 1..2\nmax(x, y) <= 3"
    )
    assert [c.name for c in program.constraints] == [
        "cap",
        "c2_1",
        "c2_2",
        "c3",
        "c4[1]",
        "c4[2]",
        "c5",
    ]
    assert [row.name for row in program.rows] == ["cap", "c5"]
    assert program.box == ([0, -1, 1, 2], [1, math.inf, math.inf, math.inf])


def test_a_constant_on_the_left_moves_to_the_right_exactly():
    assert write_constraint(parse("min x\n x - 0.1 >= 1/3").constraints[0]) == "x >= 13/30"


def test_params_lets_domains_and_start():
    program = parse(
        """param A = [[1, 2], [3, 4]]
        param n = 2 in 1..5
        let r[i] = sum(A[i, j] x[j] for j in 1..n) for i in 1..n
        let unused = q
        min r[2] + x10 + x2 + b
        integer x
        binary b
        start x[2*i - 1] = i/4 for i in 1..n/2"""
    )
    assert program.variables == ("b", "x2", "x10", "x[1]", "x[2]")
    assert program.integers == {"b", "x[1]", "x[2]"} and program.upper[0] == 1
    assert program.start == {"x[1]": Fraction(1, 4)}
    assert program.objective_terms[("x[2]",)] == 4
    assert [(p.name, p.range, p.counts) for p in program.params] == [("n", (1, 5), True)]


def test_e_is_a_variable_where_it_is_used_as_one():
    assert parse("min e^2 + e").variables == ("e",)
    assert parse("min x₁ + x_1").variables == ("x1", "x_1")


@pytest.mark.parametrize(
    ("text", "words"),
    [("min xy + x + y", "x*y"), ("min x\nx > 1", "read as '>='"), ("min 0,5 x", "read as 0.5")],
)
def test_notes(text, words):
    assert words in parse(text).notes[0].message


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        ("min abs(-2) x + (x + 1)(y + 1) - x y", "LP"),
        ("min 5\nx >= 0\ninteger x", "Integer LP"),
        ("min x y", "QP"),
        ("min (x - 1)^2 + 3 (x y)^2", "Least squares"),
        ("min x^2 - x y + y^2", "QP, convex"),
        ("min sin(x)", "Smooth"),
        ("min -|x|", "Nonsmooth"),
    ],
)
def test_the_class_is_found(text, summary):
    assert parse(text).summary.split(" · ")[0] == summary


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("min x +", "1:7", "after '+'"),
        ("min (x\nx >= 1", "1:5", "never closed"),
        ("min x\n  x + y", "2:3", "needs <="),
        ("minimze x", "1:1", "minimize"),
        ("min x\nmax y", "2:1", "second objective"),
        ("min sqr(x)", "1:5", "sqrt"),
        ("min sin x", "1:5", "brackets"),
        ("min x 2", "1:7", "operator is missing"),
        ("min x\nx <= 1,000", "2:6", "1.000 or 1000"),
        ("min max(x, 0,5)", "1:12", "decimal comma"),
        ("param c = [1,5, 2,5]\nmin x", "1:12", "decimal comma"),
        ("min sum(0,5 x[i] for i in 1..2)", "1:9", "decimal comma"),
        ("min x\nx <= 1, y <= 2", "2:1", "two constraints"),
        ("param c = [1, 2]\nmin c[3] x", "2:5", "c[1] to c[2]"),
        ("min sum(x[i] for i in 1..n)", "1:26", "param"),
        ("min x[1/2]", "1:7", "whole number"),
        ("min x + x[1]", "1:9", "indices"),
        ("min x/(1 - 1)", "1:5", "zero"),
        ("min x + log(-1)", "1:9", "not defined"),
        ("min x\nstart y = 1", "2:7", "not a variable"),
        ("min x\na: x >= 0\na: x <= 1", "3:1", "two constraints are named"),
        ("min x $", "1:7", "no meaning"),
        ("# nothing", "1:1", "no problem"),
        ("min 9^9^9^9 x", "1:7", "too large"),
        ("min 1e999999999 x", "1:5", "too large"),
        ("min sum(x for i in 1..10^12)", "1:15", "limit"),
        ("min sum(x for i in 1..10^6, j in 1..10^6)", "1:29", "limit"),
        pytest.param("min " + "(" * 100_000, "1:105", "nested", id="brackets"),
        pytest.param("min " + "-" * 100_000 + "x", "1:107", "nested", id="signs"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, place, words):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert str(caught.value).startswith(f"{place}: ") and words in caught.value.message


def test_damaged_text_gives_an_input_error_or_a_problem():
    sound = (
        "param c = [1, 2]\nparam a = 2 in 0..3\nlet r[i] = c[i] x[i]^2 for i in 1..2\n"
        "min sum(r[i] for i in 1..2) + |y|/a\n k: 0 <= x[1], y <= 1.5e1\nstart y = 1\nbinary y"
    )
    chance, outcomes = random.Random(1), set()
    for _ in range(1500):
        characters = list(sound)
        for _ in range(chance.randint(1, 3)):
            characters[chance.randrange(len(sound))] = chance.choice(["", *"()[],.|^=<:\n 09xe²-/"])
        text = "".join(characters)
        try:
            outcomes.add(bool(parse(text).summary and typeset(text)))
        except InputError as error:
            outcomes.add(error.line is None)
    assert outcomes == {True, False}


def test_typesetting():
    html = typeset("min 3 x1^2 - alpha\nx1 <= 2")
    assert "<i>x</i><sub>1</sub><sup>2</sup> − <i>α</i>" in html and "≤ 2" in html


def test_a_slider_may_be_written_as_an_interval():
    assert parse("param a = 2 in [0, 5]\nmin a x").params[0].range == (0, 5)
