import numpy as np
import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry
from optstudio.analysis.kkt.faces import snap
from optstudio.analysis.kkt.points import all_kkt_points, kkt_points
from optstudio.analysis.kkt.probe import kkt_at_probe
from optstudio.scenes.algebraic.curved_extent import curved_extent

PARABOLA = "min (x1 - 3)^2 + (x2 - 2)^2\n a: x1^2 - x2 <= 3\n b: x2 <= 1\n x1 >= 0"
CIRCLE = "min 4x^2 - 3x y\n x^2 + y^2 = 1"
CUSP = "min -x1\n x2 + x1^3 <= 0\n x2 >= 0"


def probe(text, x):
    """The analysis, and the first character of each line of its checklist."""
    detail = kkt_at_probe(optstudio.parse(text), Inquiry(probe=np.array(x, dtype=float)))
    table = detail.tables[0]
    return detail, {name: row[0][0] for name, row in zip(table.row_labels, table.rows, strict=True)}


def multipliers(detail):
    table = detail.tables[1]
    return {name: row[1] for name, row in zip(table.row_labels, table.rows, strict=True)}


def test_the_optimum_passes_every_item():
    detail, items = probe(PARABOLA, [2, 1])
    assert set(items.values()) == {"✓"} and "global minimum" in detail.text
    assert multipliers(detail) == pytest.approx({"a": 0.5, "b": 2.5, "x1 ≥ 0": 0})


def test_a_wrong_corner_has_a_negative_multiplier():
    detail, items = probe(PARABOLA, [0, 1])
    assert (items["∇L = 0"], items["λ ≥ 0"], items["Fritz John"]) == ("✓", "✗", "✗")
    assert multipliers(detail)["x1 ≥ 0"] == pytest.approx(-6)


@pytest.mark.parametrize("x", [[0, 1], [0, -3], [1, -2], [1, 0], [1.5, -0.75]])
def test_the_drawn_direction_is_feasible_and_improves(x):
    problem = optstudio.parse(PARABOLA)
    (arrow,) = [mark for mark in probe(PARABOLA, x)[0].marks if mark.label == "improves"]
    moved = x + 1e-3 * arrow.towards
    assert problem.objective_at(moved) < problem.objective_at(np.array(x, dtype=float))
    assert problem.rows_at(moved)[0] <= 3 and moved[0] >= 0 and moved[1] <= 1


def test_the_cusp_is_a_minimum_and_a_fritz_john_point_but_no_kkt_point():
    detail, items = probe(CUSP, [0, 0])
    assert [items[name] for name in ("∇L = 0", "LICQ", "MFCQ", "Fritz John")] == list("✗✗✗✓")
    assert "a minimum in a cusp" in detail.text
    assert list(multipliers(detail).values()) == pytest.approx([1, 1])


def test_a_fritz_john_point_need_not_be_a_minimum():
    detail, _ = probe("min x\n x y = 0", [0, 0])
    assert "Fritz John" in detail.text and "no minimum" in detail.text


def test_mfcq_can_hold_without_licq_and_slater_can_fail():
    _, items = probe("min x^2 + y\n x, y >= 0\n x + y >= 0", [0, 0])
    assert (items["LICQ"], items["MFCQ"]) == ("✗", "✓")
    _, items = probe("min y\n (x - 1)^2 + y^2 <= 1\n (x + 1)^2 + y^2 <= 1", [0, 0])
    assert (items["MFCQ"], items["Slater"]) == ("✗", "✗")


def test_points_outside_the_region_or_the_domain_are_explained():
    assert "violates a" in probe(PARABOLA, [3, 0])[0].text
    problem = optstudio.parse("min log(x) + y\n x >= 1")
    assert "undefined" in kkt_at_probe(problem, Inquiry(probe=np.array([-1.0, 0]))).text


@pytest.mark.parametrize(
    ("text", "x", "rest"),
    [
        (PARABOLA, [2.02, 0.98], [2, 1]),
        (PARABOLA, [1, 0.98], [1, 1]),
        (PARABOLA, [1, 0.5], [1, 0.5]),
        (CIRCLE, [0.75, 0.75], [0.5**0.5] * 2),
        (CIRCLE, [0.33, 0.96], [0.1**0.5, 0.9**0.5]),
        (CUSP, [0.02, 0.01], [0, 0]),
    ],
)
def test_the_probe_snaps_to_corners_boundaries_and_kkt_points(text, x, rest):
    assert snap(optstudio.parse(text), np.array(x), np.full(2, 0.03)) == pytest.approx(rest)


def test_the_circle_has_four_kkt_points():
    problem = optstudio.parse(CIRCLE)
    points = kkt_points(problem)
    assert [point.kind for point in points] == ["local minimum"] * 2 + ["local maximum"] * 2
    assert [point.objective for point in points] == pytest.approx([-0.5, -0.5, 4.5, 4.5])
    assert len(all_kkt_points(problem, Inquiry()).marks) == 4


def test_kkt_points_of_a_box_include_its_saddle():
    points = kkt_points(optstudio.parse("min x y\n -1 <= x <= 1\n -1 <= y <= 2"))
    found = [(*point.x, point.kind) for point in points]
    assert found == [(-1, 2, "local minimum"), (1, -1, "local minimum"), (0, 0, "saddle")]


def test_the_view_can_be_fitted_to_a_bounded_curved_region():
    trail = np.array([[1.0, 1.0]])
    corners = np.array(curved_extent(optstudio.parse(CIRCLE), trail))
    assert corners == pytest.approx(np.array([[-1, -1], [1, 1]]), abs=0.15)
    assert curved_extent(optstudio.parse(CUSP), trail) == []
