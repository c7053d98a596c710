import math

import pytest

from optstudio import InputError, solve
from optstudio.formats.document import Document

MODEL = """NAME          small
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  order
 E  blend
COLUMNS
    chair     profit    3              wood      1
    chair     order     1              blend     1
    table     profit    5              wood      2
    table     blend     -1
RHS
    rhs       wood      17             order     1
    rhs       profit    -10
RANGES
    rng       order     9              blend     -2
BOUNDS
 UP bnd       table     6
ENDATA
"""


def read(text):
    return Document(text, "mps").problem()


def test_sense_constant_ranges_and_bounds():
    program = read(MODEL)
    assert [(row.lower, row.upper) for row in program.rows] == [(-math.inf, 17), (1, 10), (-2, 0)]
    assert solve(program).objective == pytest.approx(8 * 17 / 3 + 10)


def test_fixed_names_may_hold_spaces():
    assert read(MODEL.replace("chair", "ch ir")).variables == ("ch ir", "table")


def test_disputed_defaults_get_a_note():
    marked = MODEL.replace("COLUMNS\n", "COLUMNS\n m 'MARKER' 'INTORG'\n").replace(
        "table     6", "table     -6"
    )
    program = read(marked)
    assert program.box == ([0, -math.inf], [1, -6]) and len(program.notes) == 2


def test_both_quadratic_sections_mean_half_x_q_x():
    triangle = MODEL.replace("ENDATA", "QUADOBJ\n chair chair 2\n chair table 3\nENDATA")
    whole = triangle.replace("QUADOBJ", "QMATRIX\n table chair 3")
    for terms in (read(triangle).objective_terms, read(whole).objective_terms):
        assert (terms["chair", "chair"], terms["chair", "table"]) == (1, 3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("BOUNDS", "SOS", "19:1: the section 'SOS'"),
        ("ENDATA\n", "", "without ENDATA"),
        ("table     blend", "table     blond", "13:15: the row 'blond'"),
        ("wood      17", "wood      1x", "15:25: '1x' is not a number"),
        (" UP", " SC", "type 'SC'"),
    ],
)
def test_errors(old, new, words):
    with pytest.raises(InputError, match=words):
        read(MODEL.replace(old, new))
