import highspy
import pytest

from optstudio import parse, solve
from optstudio.formats.document import Document
from optstudio.formats.models import model_text
from optstudio.formats.writers import lp_text, mps_text, opt_text
from tests.support.linear import random_lp

WRITERS = {"opt": opt_text, "mps": mps_text, "lp": lp_text}
AWKWARD = """maximize 2 x[1] - end/4 + größe + 0 unused - 7.5
  range: -3 <= x[1] + end <= 8
  cap: x[1] + größe + x_1 = 4
  end >= -20
  größe <= -1
  0 <= x_1 <= 2
integer x, x_1
"""


def through_all(program):
    for syntax in ("mps", "lp", "opt", "lp", "mps", "opt"):
        program = Document(WRITERS[syntax](program), syntax).problem()
        yield program


def test_random_programs_keep_their_verdict():
    for seed in range(40):
        case = random_lp(seed)
        *_, last = through_all(parse(case.text))
        result = solve(last)
        assert (result.status, result.objective) == (case.status, pytest.approx(case.objective))


def test_sense_constant_ranges_and_domains_survive():
    original = parse(AWKWARD)
    expected = solve(original, "highs").objective
    for program in through_all(original):
        assert program.maximize and program.objective_terms[()] == -7.5
        assert (len(program.variables), len(program.integers)) == (5, 2)
        assert sorted(zip(*program.box, strict=True)) == sorted(zip(*original.box, strict=True))
        assert solve(program, "highs").objective == pytest.approx(expected)


def test_a_quadratic_objective_survives():
    for program in through_all(parse("min (x - y)^2 + 3 y^2 - x\n x + y >= 1")):
        assert program.objective_terms == {("x",): -1, ("x", "x"): 1, ("x", "y"): -2, ("y", "y"): 4}


@pytest.mark.parametrize("syntax", ["mps", "lp"])
def test_highs_reads_the_files_alike(tmp_path, syntax):
    program = parse(AWKWARD)
    (tmp_path / f"model.{syntax}").write_text(WRITERS[syntax](program))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / f"model.{syntax}"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(program, "highs").objective)


def test_a_network_is_written_as_its_lp():
    document = Document(
        "network\narc s -> a capacity 3\narc a -> t capacity 2\nmaximize flow s -> t"
    )
    assert (
        solve(Document(model_text(document, document.problem(), ".mps"), "mps").problem()).objective
        == 2
    )
