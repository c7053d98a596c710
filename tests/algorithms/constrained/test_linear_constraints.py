"""Null-space, active-set and projected gradient."""

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.constrained.reduction import bases
from optstudio.display.question import Pick
from tests.support.runs import run

PENTAGON = """min (x1 - 1)^2 + (x2 - 2.5)^2
a: -x1 + 2 x2 <= 2
b: x1 + 2 x2 <= 6
c: x1 - 2 x2 <= 2
x1, x2 >= 0
start x1 = 2, x2 = 0"""


def path(steps):
    return np.array([step.x for step in steps if step.iterations])


def question(steps):
    step = next(step for step in steps if step.ask)
    return step.ask(), list(step.explain().tables[0].row_labels)


@pytest.mark.parametrize("by_elimination", [True, False])
def test_y_and_z_invert_the_equations(by_elimination):
    matrix = np.array([[0.0, 2, 1, 4], [0, 4, 2, 1]])
    y, z = bases(matrix, by_elimination)
    assert matrix @ np.column_stack([y, z]) == pytest.approx(np.eye(2, 4))
    assert (z[[0, 2]] if by_elimination else z.T @ z) == pytest.approx(np.eye(2))


@pytest.mark.parametrize("basis", ["elimination", "qr"])
def test_the_null_space_method_solves_a_qp_in_one_step(basis):
    result, _ = run("min x^2 + 2y^2 + 3z^2\n sum: x + y + z = 11", "null-space", basis=basis)
    assert result.iterations == 1
    assert result.x == pytest.approx({"x": 6, "y": 3, "z": 2})


def test_the_null_space_method_refuses_inequalities():
    with pytest.raises(optstudio.InputError, match="equations only"):
        run(PENTAGON, "null-space")


def test_the_active_set_path_drops_the_most_negative_multiplier():
    _, steps = run(PENTAGON, "active-set")
    assert path(steps) == pytest.approx(np.array([[1, 0], [1, 1.5], [1.4, 1.7]]))


def test_a_learner_may_drop_any_negative_multiplier():
    asked, labels = question(run(PENTAGON, "active-set")[1])
    assert asked.answer.value[0] == labels.index("c")
    ruling = asked.judge(Pick("cell", (labels.index("x2 ≥ 0"), 0)))
    assert ruling.verdict == "legal"
    result, steps = run(PENTAGON, "active-set", moves=[ruling.move])
    assert path(steps)[0] == pytest.approx([2.2, 0.1])
    assert result.objective == pytest.approx(0.8)


def test_an_illegal_drop_is_told_its_consequence():
    text = "min (x - 1)^2 + (y + 1)^2 + z^2\n x, y >= 0\n x <= 5\n tie: z = 2"
    asked, labels = question(run(text, "active-set")[1])
    for label, words in [("y ≥ 0", "worse"), ("x ≤ 5", "not in the working"), ("tie", "equation")]:
        ruling = asked.judge(Pick("cell", (labels.index(label), 2)))
        assert ruling.verdict == "illegal" and words in ruling.text


def test_active_set_and_sqp_agree_on_degenerate_qps():
    random, statuses = np.random.default_rng(0), set()

    def form():
        return " + ".join(f"({random.integers(-2, 3)}) x{j}" for j in range(4))

    for _ in range(40):
        relations = random.choice(["<=", ">=", "="], 5, p=[0.5, 0.4, 0.1])
        rows = [f"{form()} {relation} {random.integers(0, 2)}" for relation in relations]
        problem = optstudio.parse(
            "\n".join([f"min ({form()})^2 + x0^2 + {form()}", *rows, "x1 >= 0"])
        )
        first, second = (optstudio.solve(problem, method) for method in ("active-set", "sqp"))
        assert first.status == second.status != "failed"
        assert first.objective == pytest.approx(second.objective, abs=1e-8)
        statuses.add(first.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_projected_gradient_stays_feasible_and_descends():
    text = "min (x - 2)^2 + 2 (y - 1.5)^2\n x^2 + y^2 <= 1\n start x = 0.6, y = 0"
    _, steps = run(text, "projected-gradient", t=0.25)
    assert steps[1].x == pytest.approx(np.array([1.3, 1.5]) / np.hypot(1.3, 1.5))
    assert all(step.x @ step.x <= 1 + 1e-9 for step in steps)
    assert (np.diff([step.objective for step in steps]) < 0).all()
