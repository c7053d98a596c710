from itertools import combinations

import numpy as np
import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry
from optstudio.analysis.unimodular_matrices import total_unimodularity
from optstudio.analysis.unimodularity import unimodularity


def by_definition(matrix):
    height, width = matrix.shape
    return all(
        abs(np.linalg.det(matrix[np.ix_(rows, columns)])) < 1.5
        for size in range(1, min(height, width) + 1)
        for rows in combinations(range(height), size)
        for columns in combinations(range(width), size)
    )


def violates(matrix, found):
    return abs(np.linalg.det(matrix[np.ix_(found.rows, found.columns)])) > 1.5


def test_it_agrees_with_the_definition():
    outcomes = set()
    for seed in range(400):
        random = np.random.default_rng(seed)
        matrix = random.choice([0, 1, -1], random.integers(1, 7, 2), p=[0.5, 0.4, 0.1])
        found = total_unimodularity(matrix)
        assert found.holds == by_definition(matrix), matrix
        assert found.holds or violates(matrix, found), matrix
        outcomes.add(found.holds)
    assert outcomes == {True, False}


def test_a_matrix_without_a_pattern_gets_the_full_test():
    r10 = sum(sign * np.roll(np.eye(5), k, axis=1) for k, sign in ((0, 1), (1, -1), (4, -1)))
    found = total_unimodularity(r10)
    assert found.holds and "Ghouila-Houri" in found.reason


@pytest.mark.parametrize("size", [40, 41])
def test_a_long_cycle_is_a_violator_if_it_is_odd(size):
    cycle = np.eye(size) + np.roll(np.eye(size), 1, axis=1)
    found = total_unimodularity(cycle)
    assert (found.holds, len(found.rows)) == ((False, size) if size % 2 else (True, 0))


def test_a_large_matrix_is_refuted_by_pivoting_and_never_falsely():
    for seed in range(8):
        random = np.random.default_rng(seed)
        matrix = (random.random((25, 40)) < 0.15).astype(int)
        found = total_unimodularity(matrix)
        assert found.holds is False and violates(matrix, found)
    ends = np.sort(random.integers(0, 40, (2, 90)), axis=0)
    rows = random.permutation(40)[:, None]
    assert total_unimodularity((ends[0] <= rows) & (rows <= ends[1])).holds is not False


def test_the_analysis_names_the_submatrix_or_the_consequence():
    def detail(text):
        return unimodularity(optstudio.parse(text), Inquiry())

    odd = detail("min a + b + c\nab: a + b >= 1\nbc: b + c >= 1\nca: c + a >= 1")
    assert "determinant 2" in odd.text and odd.tables[0].row_labels == ["ab", "bc", "ca"]
    assert "coefficient 2 in c1" in detail("max x\n2 x + y <= 3").text
    assert "every vertex is an integer point" in detail("max x\nx + y <= 3\nx, y >= 0").text
    assert "need not be" in detail("max x\nx + y <= 3.5\nx, y >= 0").text
