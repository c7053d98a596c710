import math

import pytest

from optstudio import InputError, solve
from optstudio.formats.document import Document

MODEL = """\\ a comment
MAXIMIZE
 gain: 3x + 2 y
   - z + 10
SUBJECT TO
 c1: x + y <= 4
 -2 <= x - y <= 2
 z - 1 >= 2
Bounds
 y free
 -inf <= z <= 1e30
generals
 x
END
"""


def read(text):
    return Document(text, "lp").problem()


def test_a_constant_on_the_left_is_moved_not_dropped():
    program = read(MODEL)
    assert [(row.lower, row.upper) for row in program.rows] == [
        (-math.inf, 4),
        (-2, 2),
        (3, math.inf),
    ]
    assert solve(program).objective == 18


def test_a_quadratic_objective_is_halved():
    terms = read("min\n x + [ 4 x^2 + 2 x * y ] / 2\nend").objective_terms
    assert terms == {("x",): 1, ("x", "x"): 2, ("x", "y"): 1}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("END", "SOS\n s1: S1:: x:1 y:2\nEND", "14:1: the section 'SOS' is not supported"),
        ("generals", "semi-continuous", "'semi-continuous' is not supported"),
        ("<= 4", "<= 4 z", "6:17: only a number can stand on the right"),
        ("<= 4", "<= 4,5", "decimals take a point"),
        ("c1: x", "c1: [ x^2 ]", "quadratic constraints"),
        ("c1: x", "c1: z = 1 -> x", "indicator"),
        ("END\n", "", "cut off"),
    ],
)
def test_errors(old, new, words):
    with pytest.raises(InputError, match=words):
        read(MODEL.replace(old, new))
