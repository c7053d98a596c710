import numpy as np
import pytest

from optstudio import InputError, parse
from optstudio.language.algebra.data import data_block, with_data
from optstudio.language.algebra.typeset import typeset

DATA = "\ndata x y\n  1 2\n  2 5\n"


def test_a_fit_is_the_sum_of_squares_over_its_rows():
    program = parse(
        "param p = 2\nlet m = a x^p + b\nFIT log(y) = m\n"
        "data x, y, unused  # metres\n 1, 2, 0\n\n # gap\n −2;1/4;0\r\n+3e0\t.5\t0 # last\n"
        "0 <= a <= 9\nstart a = 1"
    )
    assert program.variables == ("a", "b") and len(program.constraints) == 2
    residuals = np.log([2, 0.25, 0.5]) - (3 * np.array([1, 4, 9]) + 1)
    assert program.fit.residuals(np.array([3, 1])) == pytest.approx(residuals)
    assert program.objective_at(np.array([3, 1])) == pytest.approx(residuals @ residuals)
    assert "3 rows" in typeset(program.text) and "3 rows" in program.summary


def test_fit_and_data_remain_usable_as_names():
    assert parse("min fit + data\nfit >= 1\ndata >= 2\nfit + data <= 9").variables == (
        "data",
        "fit",
    )


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("fit y = a x", 1, "needs data"),
        ("min a^2" + DATA, 2, "need a model"),
        ("fit z = a x" + DATA, 1, "z is no column"),
        ("fit y = 2 x" + DATA, 1, "no parameter"),
        ("fit y a x" + DATA, 1, "expected '='"),
        ("fit y = a log(x - 1)" + DATA, 1, "row 1"),
        ("fit y = a x" + DATA + "3", 5, "1 number for 2 columns"),
        ("fit y = a x" + DATA + "3 n/a", 5, "not a number"),
        ("fit y = a x" + DATA + "3,5 4,5", 5, "decimal comma"),
        ("fit y = a x" + DATA + "3 1/0", 5, "divides by zero"),
        ("fit y = a x" + DATA + "3 1e999", 5, "too large"),
        ("fit y = a x" + DATA + "a <= x", 5, "is a column"),
        ("fit y = a x" + DATA + "param x = 1", 5, "is a column"),
        ("fit y = a x" + DATA + "min a", 5, "second objective"),
        ("fit y = a x" + DATA + DATA, 6, "second data block"),
        ("fit y = a x\ndata x y", 2, "no rows"),
        ("fit y = a x\ndata\n1 2", 2, "name the columns"),
        ("fit y = a x\ndata x x\n1 2", 2, "two columns"),
        ("fit y = a x\ndata 1 2\n1 2", 2, "cannot name"),
    ],
)
def test_mistakes_are_named_in_place(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(text)
    assert caught.value.line == line


def test_new_data_replace_only_the_block():
    block = data_block(["x", "y"], [["7", "8"]])
    assert with_data(f"fit y = a x{DATA}start a = 1", block) == f"fit y = a x\n{block}\nstart a = 1"
    assert with_data("fit y = a x", block) == f"fit y = a x\n{block}\n"
