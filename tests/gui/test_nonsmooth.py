from PySide6.QtCore import Qt

from tests.support.app import count_colour, pixels


def test_stepping_through_the_bundle_method(app):
    app.type("min max(-x, x + 2 y, x - 2 y)\nstart x = 1, y = 0")
    assert app.choose("bundle").status == "optimal"
    app.qtbot.keyClick(app.window.timeline.slider, Qt.Key.Key_Home)
    app.do("next")
    step = app.window.below.open("step").detail
    assert "Null step" in step.text.text() and step.tables[0].table.rows[0][2] == "(1, 2)"
    assert count_colour(pixels(app.canvas), "focus") > 10


def test_the_chord_goes_when_an_edit_makes_the_problem_convex(app):
    app.type("min x^4 - 2 x^2 + y^2\nstart x = 2, y = 1")
    pane = app.window.below.open("analysis")
    pane.list.setCurrentText("Convexity")
    app.qtbot.waitUntil(lambda: "not convex" in pane.detail.text.text())
    assert count_colour(pixels(app.canvas), "bad") > 10
    app.type("min x^4 + 2 x^2 + y^2")
    app.qtbot.waitUntil(lambda: "uniformly convex" in pane.detail.text.text())
    assert count_colour(pixels(app.canvas), "bad") == 0
