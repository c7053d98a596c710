import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QCheckBox

from tests.support.app import LEFT, count_colour, pixels
from tests.support.smooth import BANANA, MISRA


def tick(app, text):
    boxes = app.window.pictures.open("plane").findChildren(QCheckBox)
    next(box for box in boxes if box.text() == text and not box.isHidden()).click()
    app.settle()


def test_a_race_pins_every_method_and_convergence_names_each_order(app):
    app.load("min (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = 1", "newton")
    compare = app.window.below.open("compare")
    app.qtbot.mouseClick(compare.race_family, LEFT)
    app.settle()
    rows = compare.view.table.rows
    assert len(rows) == 12 and {row[2] for row in rows} == {"local"}
    compare.view.horizontalHeader().sectionClicked.emit(4)
    iterations = [row[4] for row in compare.view.table.rows]
    assert iterations == sorted(iterations)
    pane = app.window.below.open("convergence")
    assert "Gradient descent" in pane.legend.text() and "linear, rate" in pane.legend.text()
    app.qtbot.mouseClick(app.window.below.open("compare").unpin_all, LEFT)
    assert not len(app.workspace.pins)


def test_editing_the_problem_ends_a_race(app):
    app.load(BANANA, "newton")
    app.window.commands["race all"].trigger()
    app.workspace.edit("min x^2")
    app.settle()
    assert len(app.workspace.pins) == 1


def test_convergence_by_evaluations_with_the_observed_order(app):
    result = app.load(BANANA, "newton")
    pane = app.window.below.open("convergence")
    assert pane.measure.currentText() == "f − f*" and "Quadratic" in pane.reading.text()
    app.qtbot.keyClicks(pane.measure, "g")
    app.qtbot.keyClicks(pane.against, "b")
    xs, _ = pane.curves[0].getData()
    assert result.iterations < xs[-1] == pane.marker.value() <= result.evaluations
    assert count_colour(pixels(pane.plot), "path") > 50


def test_branch_and_bound_shows_bound_and_incumbent_meeting(app):
    text = "max 5 x + 4 y\n6 x + 4 y <= 24\nx + 2 y <= 6\nx, y >= 0\ninteger x, y"
    app.load(text, "branch-and-bound")
    curves = app.window.below.open("convergence").curves
    assert [curve.getData()[1][-1] for curve in curves] == [20, 20]


def test_basins_colour_each_well(app):
    app.load("min (x^2 - 1)^2 + y^2\nstart x = -1.5, y = 1.5", "newton")
    tick(app, "Basins of attraction")
    app.qtbot.waitUntil(
        lambda: bool(app.canvas.grab()) and app.canvas.fields.is_sharp, timeout=60_000
    )
    assert np.abs(app.colour_at((0.3, 0.6)) - app.colour_at((-0.3, 0.6))).max() > 8


def test_the_fitted_curve_moves_onto_the_data(app):
    app.load(MISRA + "start b1 = 500, b2 = 0.0001")
    assert app.workspace.scene.title == "Fit" and app.shows("focus", (760, 81.78))
    assert app.shows("path", (650, 71.9))
    app.do("first")
    assert app.shows("path", (650, 31.5)) and not app.shows("path", (650, 71.9))
    tick(app, "Show the data")
    assert app.workspace.scene.axis_labels == ("b1", "b2")


def test_a_log_scale_with_nothing_positive_says_so_and_forgets_the_linear_range(app):
    app.load("min (x - 30)^2 + (y - 1)^4 - 5000\nstart x = 0, y = 0", "bfgs")
    pane = app.window.below.open("convergence")
    app.workspace.set_view(measure="objective")
    app.settle()
    assert pane.plot.viewRange()[1][0] < -4900
    app.qtbot.mouseClick(pane.logarithmic, LEFT, pos=QPoint(8, pane.logarithmic.height() // 2))
    app.settle()
    assert pane.reading.text() == "No value is positive, so a log scale shows nothing."
    assert max(map(abs, pane.plot.viewRange()[1])) < 5
