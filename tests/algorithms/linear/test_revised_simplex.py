from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csc_array

from optstudio import parse
from optstudio.algorithms.linear.pivot_rules import RULES
from optstudio.algorithms.linear.revised.factors import MOST_UPDATES, Factors
from optstudio.algorithms.linear.revised.form import scaled_form
from optstudio.algorithms.linear.revised.sparse_basis import SparseBasis
from optstudio.model.matrices import sparse_data
from tests.support.linear import BEALE, PRODUCTION, klee_minty
from tests.support.runs import run
from tests.support.sparse import awkward_lp, transport

# The tableau makes a row of an upper bound, so this one has none.
ROWS_ONLY = PRODUCTION.replace("3 x2 <= 180", "3 x2 - x1 <= 180")


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("text", [ROWS_ONLY, klee_minty(4).replace("x[i] <=", "x[i] + x[4] <=")])
def test_it_visits_the_vertices_of_the_tableau_method(rule, text):
    paths = [
        [list(s.x) for s in run(text, m, rule=rule)[1]] for m in ("revised-simplex", "simplex")
    ]
    assert paths[0] == paths[1]


def test_a_small_problem_shows_the_inverse_and_the_prices_in_fractions():
    result, steps = run(ROWS_ONLY, "revised-simplex")
    assert result.exact == 490
    basis = steps[1].explain().tables[0]
    assert list(basis.row_labels) == ["s1", "s2", "x2", "y"]
    third = Fraction(1, 3)
    inverse_and_prices = [[1, 0, -2 * third], [0, 1, -third], [0, 0, third], [0, 0, -5 * third]]
    assert [row[:3] for row in basis.rows] == inverse_and_prices


def test_a_variable_goes_to_its_other_bound_without_a_pivot():
    _, steps = run("max 2 x + y\n x + y <= 10\n 0 <= x <= 3\n y >= 0", "revised-simplex")
    assert [list(step.x) for step in steps] == [[0, 0], [3, 0], [3, 7]]
    assert "the basis stays" in steps[0].explain().text


def test_a_cycle_is_named_and_left():
    result, steps = run(BEALE, "revised-simplex")
    assert result.exact == Fraction(-1, 20)
    assert any("a cycle" in step.explain().text for step in steps)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_works_in_floating_point(rule):
    case = awkward_lp(1)
    result, _ = run(case.text, "revised-simplex", rule=rule)
    assert (result.status, result.objective) == (case.status, pytest.approx(case.objective))


def test_updated_factors_solve_with_the_current_basis():
    random = np.random.default_rng(0)
    matrix, factors = np.eye(9) + 0.1 * random.normal(size=(9, 9)), Factors(9)
    assert factors.factor(csc_array(matrix))
    for _ in range(MOST_UPDATES):
        column, vector = random.normal(size=(2, 9))
        d = factors.solve(column)
        factors.exchange(row := int(np.abs(d).argmax()), d)
        matrix[:, row] = column
        assert matrix @ factors.solve(vector) == pytest.approx(vector)
        assert matrix.T @ factors.solve_transposed(vector) == pytest.approx(vector)


def test_a_singular_basis_is_repaired():
    form = scaled_form(sparse_data(parse(transport(3))))
    basis = SparseBasis(form)
    basis.basic = np.arange(6)  # two sources, each linked to all sinks: cycles
    basis._refactor()
    assert np.linalg.matrix_rank(form.transposed[basis.basic].toarray()) == 6
    assert (basis.basic < 6).sum() == 4
    assert basis.x @ form.transposed == pytest.approx(0)
