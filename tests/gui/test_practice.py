import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from optstudio.exercises import KINDS
from optstudio.gui.dialogs.exercise import ExerciseDialog
from tests.gui.test_tree_and_space import click_node
from tests.support.app import LEFT
from tests.support.linear import PRODUCTION


class Learner:
    def __init__(self, app, text, method, **options):
        self.app = app
        self.expected = app.load(text, method, **options).objective
        app.do("practice")
        self.pane = app.window.below.current_pane

    def click_cell(self, row, column):
        table = self.pane.detail.tables[0]
        spot = table.visualRect(table.source.index(row, column)).center()
        self.app.qtbot.mouseClick(table.viewport(), LEFT, pos=spot)
        return self.ruling()

    def click_point(self, point):
        self.app.click(point)
        return self.ruling()

    def press(self, text):
        buttons = {**self.pane.buttons, **{button.text(): button for button in self.pane.choices}}
        self.app.qtbot.mouseClick(buttons[text], LEFT)
        return self.ruling()

    def ruling(self):
        self.app.settle()
        return self.pane.ruling.text()

    def finish(self):
        for _ in range(30):
            if self.app.workspace.practice.question is not None:
                assert self.press("Show me").startswith("✓")
        result = self.app.workspace.result
        assert (result.status, result.objective) == ("optimal", pytest.approx(self.expected))


def test_simplex(app):
    learner = Learner(app, PRODUCTION, "simplex")
    assert app.window.result.headline.text() == "Your move"
    assert not learner.pane.detail.tables[0].table.highlights and not app.shows("good", (130, 20))
    assert learner.click_cell(1, 0) == "✗ This row makes s2 = −20, which is not feasible."
    assert app.shows("bad", (170, 0))
    learner.press("Hint")
    assert "negative reduced cost" in learner.pane.advice.text()
    assert learner.click_cell(3, 1).startswith("✓ x2 enters at 60")
    app.do("undo")
    assert app.workspace.cursor.entry.step.x.tolist() == [0, 0]
    assert learner.click_point((150, 0)).startswith("✓ x1 enters at 150")
    table = learner.pane.detail.tables[0]
    table.setCurrentIndex(table.source.index(1, 1))
    app.qtbot.keyClick(table, Qt.Key.Key_Return)
    assert app.settle().objective == 490 and app.text == PRODUCTION
    assert learner.pane.prompt.text().startswith("Done in 2 moves, with 1 wrong try.")
    learner.press("End practice")
    assert app.workspace.result.iterations == 3 and app.window.below.current_pane.id == "step"


def test_dual_simplex(app):
    learner = Learner(app, "min 2x + 3y\n x + y >= 4\n x + 3y >= 6\n x, y >= 0", "dual-simplex")
    assert learner.click_cell(1, 1).startswith("✗")
    assert learner.click_cell(1, 0).startswith("✓")
    assert app.workspace.cursor.entry.step.x.tolist() == [4, 0]
    learner.finish()


def test_branch_and_bound(app):
    text = "max 4x - y\n 7x - 2y <= 14\n y <= 3\n 2x - 2y <= 3\n x, y >= 0\ninteger x, y"
    learner = Learner(app, text, "branch-and-bound")
    assert learner.press("y").startswith("✗")
    assert learner.press("x").startswith("✓")
    while app.workspace.practice.question.answer.kind != "tree":
        learner.press("Show me")
    tree, open_node = (
        app.window.pictures.open("tree"),
        app.workspace.practice.question.options[-1],
    )
    for node, sign in ((0, "✗"), (open_node.pick.value, "✓")):
        click_node(app, tree, node)
        assert learner.ruling().startswith(sign)
    learner.finish()


def test_maximum_flow(app):
    places = {"s": (0, 1), "a": (2, 2), "b": (2, 0), "t": (4, 1)}
    lines = [f"node {name} at {place}" for name, place in places.items()]
    lines += [f"arc {a} -> {b} capacity 1" for a, b in ("sa", "sb", "ab", "at", "bt")]
    learner = Learner(app, "\n".join(["network", *lines, "maximize flow s -> t"]), "ford-fulkerson")
    assert [learner.click_point(places[name])[0] for name in "st"][-1] == "✗"
    assert [learner.click_point(places[name])[0] for name in "abt"][-1] == "✓"
    assert [learner.click_point(places[name])[0] for name in "sa"][-1] == "✗", "s → a is full"
    assert [learner.click_point(places[name])[0] for name in "bat"][-1] == "✓", (
        "backwards along a → b"
    )
    assert app.workspace.result.objective == 2


def test_transport(app):
    text = "transport\nsupply 20 30\ndemand 10 25 15\ncosts\n 8 6 10\n 1 12 20"
    learner = Learner(app, text, "modi", start="northwest")
    assert learner.click_cell(0, 0).startswith("✗")
    assert learner.click_cell(0, 2).startswith("✓")
    learner.finish()


def test_active_set(app):
    text = "min (x - 2)^2 + (y + 1)^2\n x + y <= 5\n x, y >= 0\nstart x = 0, y = 0"
    learner = Learner(app, text, "active-set")
    labels = list(learner.pane.detail.tables[0].table.row_labels)
    assert learner.click_cell(labels.index("y ≥ 0"), 0).startswith("✗")
    assert learner.click_cell(labels.index("x ≥ 0"), 0).startswith("✓")
    learner.finish()


def test_a_new_exercise_begins_in_practice(app):
    app.do("exercise")
    dialog = app.window.findChild(ExerciseDialog)
    dialog.kind.setCurrentText(KINDS[1].title)
    dialog.seed.setValue(7)
    ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    app.qtbot.mouseClick(ok, LEFT)
    app.settle()
    assert app.text.startswith("# Exercise 7\n") and app.workspace.method == "dual-simplex"
    assert "pivot" in app.window.below.current_pane.prompt.text()
