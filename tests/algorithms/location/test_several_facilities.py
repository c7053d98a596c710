import itertools
from dataclasses import dataclass

import numpy as np
import pytest

from optstudio.model.location.discrete import DiscreteLocation
from tests.support.location import GAUGE, lengths, points_line, text_of
from tests.support.runs import run

CLUSTERS = np.array([(x + k, y) for k in (0, 20, 50) for x, y in [(0, 0), (4, 0), (0, 3)]])


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FromMatrix(DiscreteLocation):
    matrix: np.ndarray
    summary, is_large = "a matrix", False
    client_names = candidate_names = tuple(map(str, range(99)))

    def distances(self):
        return self.matrix

    def point_of(self, chosen):
        return np.isin(range(self.matrix.shape[1]), chosen) * 1.0

    def chosen_at(self, x):
        return np.flatnonzero(x).tolist()

    def places(self):
        return np.zeros((24, 2)), np.zeros((12, 2))


@pytest.mark.parametrize("is_centre", [False, True])
def test_the_choice_is_that_of_full_enumeration(is_centre):
    """Distances without any geometry leave gaps in the bounds, and so force branching."""
    random, outcomes, nodes = np.random.default_rng(0), set(), 0
    for trial in range(40):
        count, matrix = int(random.integers(1, 6)), random.uniform(10, 30, (24, 12))
        matrix = matrix.round() if trial % 2 else matrix
        matrix[random.random(matrix.shape) < trial % 3 * 0.3] = np.inf
        names, weights = tuple(map(str, range(12))), random.integers(1, 3, 24) * 1.0
        problem = FromMatrix(
            variables=names, count=count, is_centre=is_centre, weights=weights, matrix=matrix
        )
        choices = list(itertools.combinations(range(12), count))
        paid = matrix[:, choices].min(axis=2) * weights[:, None]
        least = (paid.max(axis=0) if is_centre else paid.sum(axis=0)).min()
        result, _ = run(problem)
        wanted = ("infeasible", None) if least == np.inf else ("optimal", pytest.approx(least))
        assert (result.status, result.objective) == wanted
        outcomes.add(result.status)
        nodes = max(nodes, result.certificate["nodes"])
    assert outcomes == {"optimal", "infeasible"} and nodes > 2


def test_candidates_on_the_plane_keep_out_of_regions_and_measure_from_the_site():
    candidates = np.array([(1, 1), (8, 0), (-8, 0), (21, 1), (51, 1), (21, 1)])
    more = [*(points_line("candidate", [c]) for c in candidates), "forbid (0, 0) (3, 0) (0, 3)"]
    result, _ = run(text_of(CLUSTERS, None, GAUGE, "sum", 3, more))
    assert list(result.x.values()) == [8, 0, 21, 1, 51, 1] and result.status == "optimal"
    paid = lengths(GAUGE, candidates[[1, 3, 4], None] - CLUSTERS).min(axis=0)
    assert result.objective == pytest.approx(paid.sum())


@pytest.mark.parametrize(
    ("distance", "objective", "value"),
    [
        ("l2", "sum", 3 * (25 + 12 * 3**0.5) ** 0.5),
        ("l1", "sum", 21),
        ("l2^2", "sum", 50),
        ("l2", "max", 2.5),
    ],
)
def test_location_allocation_finds_plain_clusters_and_says_feasible(distance, objective, value):
    result, _ = run(text_of(CLUSTERS, None, distance, objective, 3))
    assert (result.status, result.objective) == ("feasible", pytest.approx(value))
    assert list(result.x) == ["x[1]", "y[1]", "x[2]", "y[2]", "x[3]", "y[3]"]


def test_each_start_descends_and_the_seed_settles_the_run():
    text = text_of(np.random.default_rng(1).normal(size=(30, 2)), locate=4)
    paths = [
        [step.objective for step in run(text, "location-allocation", restarts=1, seed=seed)[1]]
        for seed in (1, 1, 2)
    ]
    assert paths[0] == paths[1] != paths[2] and paths[0] == sorted(paths[0], reverse=True)


def test_several_facilities_keep_out_of_regions():
    result, _ = run("locate 2\nsite (0, 0)\nsite (9, 0)\nforbid (-1, -2) (3, -2) (3, 2) (-1, 2)")
    assert (result.status, result.objective) == ("feasible", pytest.approx(1))


def test_more_facilities_than_sites_cost_nothing():
    result, _ = run("locate 4\nsite (0, 0)\nsite (9, 0)\nsite (9, 0)")
    assert (result.status, result.objective) == ("optimal", 0)
