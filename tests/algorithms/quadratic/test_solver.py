import numpy as np
import pytest

from optstudio.algorithms.quadratic.solver import solve_qp


def assert_certified(hessian, cost, matrix, low, high, lower, upper, **hints):
    """Each outcome carries its own proof, so no second solver is needed."""
    found = solve_qp(hessian, cost, matrix, low, high, lower, upper, **hints)
    normals = np.vstack([matrix, np.eye(len(cost))])
    low, high = np.concatenate([low, lower]), np.concatenate([high, upper])
    duals, values = np.concatenate([found.duals, found.bound_duals]), normals @ found.x
    levels = np.where(duals > 0, low, np.where(duals < 0, high, 0))
    weight = (np.abs(duals) @ np.abs(normals)).max()
    if found.status == "infeasible":
        assert np.abs(duals @ normals).max() <= 1e-9 * weight
        assert duals @ levels > 0
        return found
    room = 1e-8 * np.abs(normals).sum(axis=1) * (1 + np.abs(found.x).max())
    assert (values >= low - room).all() and (values <= high + room).all()
    gradient = cost + hessian @ found.x
    if found.status == "unbounded":
        rates = normals @ found.ray
        assert (rates >= -room)[np.isfinite(low)].all() and (rates <= room)[np.isfinite(high)].all()
        assert gradient @ found.ray < 0 and np.allclose(hessian @ found.ray, 0, atol=1e-6)
        return found
    assert found.status == "optimal"
    size = weight + (np.abs(cost) + np.abs(hessian) @ (1e-6 + np.abs(found.x))).max()
    assert np.abs(gradient - duals @ normals).max() <= 1e-8 * size
    assert (np.abs(values - levels) <= room)[duals != 0].all()
    return found


def degenerate_problem(random):
    """Small whole numbers give ties, repeated rows and singular Hessians."""
    n, m = random.integers(1, 8), random.integers(0, 12)
    root = random.integers(-2, 3, (random.integers(0, n + 1), n)).astype(float)
    matrix = random.integers(-2, 3, (m, n)) * 10.0 ** random.integers(-4, 5, (m, 1))
    point = random.integers(-1, 2, n).astype(float)
    low = matrix @ point + (random.random(m) < 0.05)
    high = np.where(random.random(m) < 0.2, low, np.inf)
    lower = np.where(random.random(n) < 0.4, point, -np.inf)
    upper = np.where(random.random(n) < 0.3, point + random.integers(0, 2, n), np.inf)
    return root.T @ root, random.integers(-3, 4, n).astype(float), matrix, low, high, lower, upper


def test_degenerate_and_semidefinite_problems_end_with_a_certificate(count=300):
    random, outcomes = np.random.default_rng(0), set()
    for _ in range(count):
        problem = degenerate_problem(random)
        cold = assert_certified(*problem)
        guess = random.integers(-1, 2, len(cold.working))
        warm = assert_certified(*problem, working=guess, start=random.normal(size=len(cold.x)))
        assert warm.status == cold.status
        outcomes.add(cold.status)
    assert outcomes == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("size", [1e-6, 1.0, 1e6])
def test_both_forms_of_a_bundle_subproblem_agree(size, count=10):
    random = np.random.default_rng(1)
    for _ in range(count):
        n, k = random.integers(2, 10), random.integers(1, 30)
        slopes = size * random.normal(size=(3, n))[random.integers(0, 3, k)]
        slopes += size * 10.0 ** random.integers(-10, 1) * random.normal(size=(k, n))
        errors = size**2 * random.random(k) * 10.0 ** random.integers(-10, 1, k)
        dual = solve_qp(slopes @ slopes.T, errors, np.ones((1, k)), 1, 1, 0)
        rows = np.column_stack([slopes, -np.ones(k)])
        primal = solve_qp(np.diag([1.0] * n + [0]), np.eye(n + 1)[n], rows, row_upper=errors)
        assert dual.status == primal.status == "optimal"
        assert primal.x[:n] == pytest.approx(-dual.x @ slopes, abs=1e-6 * size)


def test_an_indefinite_problem_leaves_its_saddle():
    found = solve_qp(np.diag([2.0, -2.0]), np.zeros(2), lower=-1, upper=1)
    assert np.abs(found.x) == pytest.approx([0, 1])


def test_small_curvature_is_not_taken_for_none():
    found = solve_qp(np.diag([1e10, 1e-8]), np.array([-1e10, -1e-8]))
    assert found.x == pytest.approx([1, 1])


def test_data_that_is_not_finite_fails():
    assert solve_qp(np.eye(1), np.array([np.nan])).status == "failed"
