import numpy as np
import pytest

import optstudio
from optstudio.analysis.convexity.strength import strength
from optstudio.analysis.inquiry import Inquiry, analyses_for
from tests.support.nonsmooth import parse


def ask(id, text, selected=""):
    program = parse(text)
    (analysis,) = [item for item in analyses_for(program) if item.id == id]
    return program, analysis.run(program, Inquiry(optstudio.solve(program), selected))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("min x^2 + x y + y^2 + abs(x)", "uniformly convex"),
        ("min x^4 + exp(y)", "strictly convex"),
        ("max log(x) + sqrt(y); x^2 + y^2 <= 1", "strictly concave"),
        ("min abs(x) + abs(y)", "not strictly"),
        ("min (x - y)^2", "not strictly"),
        ("min exp(x - y) + (x - y)^4", "strictly so is unknown"),
        ("min x + y; x y >= 1; x, y >= 0", "The problem is convex"),
        ("min exp(x) + sin(x)/9; x >= 0", "Convexity is unknown"),
        ("max x y; x + y = 5", "between feasible points"),
    ],
)
def test_findings(text, words):
    assert words in ask("convexity", text)[1].text


@pytest.mark.parametrize(
    "text",
    [
        "min 3 x^2 + 2 x y + y^2",
        "min max(x^2 + y^2, 2 x^2 + 3 (y - 1)^2)",
        "min cosh(x - y) + exp(x^2 + y^2)/9",
        "min x^3 - log(y) + 1/(x + y); 1 <= x <= 2; 1 <= y <= 2",
    ],
)
def test_the_modulus_holds_on_random_chords(text):
    program = parse(text)
    modulus = strength(program, program.objective).modulus
    a, b = np.random.default_rng(0).uniform(1 if program.constraints else -2, 2, (2, 2, 2000))
    fa, fb, middle = (program.objective_tape(p)[0] for p in (a, b, (a + b) / 2))
    assert modulus > 0
    assert (middle + modulus / 4 * ((a - b) ** 2).sum(axis=0) <= (fa + fb) / 2 + 1e-12).all()


@pytest.mark.parametrize(
    "text",
    [
        "min 100 (y - x^2)^2 + (1 - x)^2",
        "max abs(x); -1 <= x <= 2",
        "min sum(x[i]^2 for i in 1..50) - 2.2 x[1] x[2]",
    ],
)
def test_the_drawn_chord_refutes(text):
    program, detail = ask("convexity", text)
    a, b = detail.marks[0].points
    fa, fb, middle = (program.sign * program.objective_at(p) for p in (a, b, (a + b) / 2))
    assert "not convex" in detail.text and middle > (fa + fb) / 2 and detail.charts


def test_a_chord_leaves_a_circle():
    _, detail = ask("convexity", "min x + y; x^2 + y^2 = 1")
    a, b = detail.marks[0].points
    assert [a @ a, b @ b] == pytest.approx([1, 1]) and np.linalg.norm(a + b) < 1.9


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("min x^2; x >= 1", [2, 1, 1, 0]),
        ("min x^2 - y^2; x^2 + y^2 <= 1; start x = 0.5, y = 0.25", [1, -1, -1, 0]),
        ("max 5 a + 4 b + 3 c; 4 a + 3 b + 2 c <= 6; binary a, b, c", [1.25, 8.25, 8, 0.25]),
        ("min x^2 + y^2; x + y >= 2; x - 2 y >= 1", [22 / 9, 8 / 9, 26 / 9, 26 / 9, 0]),
        ("min x + y; x^2 + y^2 <= 2; y^2 <= x", [0, 1, -0.25, -0.25, 0]),
        ("min abs(x - 3) + abs(y); x^2 + y^2 <= 1", [0.5, 2, 2, 0]),
    ],
)
def test_multipliers_dual_value_primal_value_and_gap(text, column):
    _, detail = ask("dual-function", text)
    assert [row[0] for row in detail.tables[0].rows] == pytest.approx(column, abs=1e-4)
    assert "no sure bound" not in detail.text


def test_a_local_inner_minimum_is_owned_up_to():
    assert "no sure bound" in ask("dual-function", "min x^4 - 3 x^2 + y^2; x + y = 0.2")[1].text


def test_an_infinite_gap():
    assert "infinite" in ask("dual-function", "max x y; x + y = 5")[1].text
