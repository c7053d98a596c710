import numpy as np
from PySide6.QtCore import QPoint, Qt

from tests.support.app import LEFT, count_colour, pixels
from tests.support.integer import LATTICE
from tests.support.linear import PRODUCTION

SOLID = "max x + 2 y + 3 z\nlid: z <= 1\nx + y + z <= 2.5\nx, y, z >= 0"


def titles(app):
    tabs = app.window.pictures
    return [tabs.tabText(i) for i in range(tabs.count()) if tabs.isTabVisible(i)]


def click_node(app, pane, id):
    app.qtbot.mouseClick(pane.canvas, LEFT, pos=pane.canvas.position_of_node(id).toPoint())
    app.settle()


def test_the_tabs_appear_only_where_they_apply(app):
    app.load(PRODUCTION)
    assert titles(app) == ["Plane"]
    app.load(LATTICE)
    assert titles(app) == ["Plane", "Tree"] and app.shows("plain", (1, 2), radius=1)
    app.choose("gomory")
    assert titles(app) == ["Plane"]
    app.load("min x^2 + y^4\nstart x = 1, y = 1")
    assert titles(app) == ["Plane", "3D"] and app.window.pictures.current_pane.id == "plane"
    app.load(SOLID)
    assert app.window.pictures.current_pane.id == "3d"


def test_a_click_on_a_node_goes_to_its_step_also_a_later_one(app):
    app.load(LATTICE)
    pane, clicked = app.window.pictures.open("tree"), []
    pane.node_clicked.connect(clicked.append)
    app.settle()
    assert count_colour(pixels(pane.canvas), "good") > 20 and pane.region.isVisible()
    for id in (1, 4):
        click_node(app, pane, id)
        assert app.workspace.cursor.detail.text.startswith(f"Node {id} (")
    app.qtbot.keyClick(pane.canvas, Qt.Key.Key_Up)
    assert app.workspace.cursor.detail.text.startswith("Node 1 (") and clicked == [1, 4, 1]


def test_in_practice_a_click_on_a_node_is_the_move(app):
    app.load(LATTICE)
    app.do("practice")
    app.workspace.pick(app.workspace.practice.question.answer)
    pane = app.window.pictures.open("tree")
    app.settle()
    click_node(app, pane, 0)
    assert app.workspace.practice.mistakes == 1
    click_node(app, pane, 2)
    assert app.workspace.practice.moves == [0, 2]


def test_mouse_and_keys_turn_the_polytope_and_the_session_keeps_the_camera(app):
    app.load(SOLID)
    canvas = app.window.pictures.open("3d").canvas
    app.settle()
    first = pixels(canvas)
    assert count_colour(first, "path") > 100 and count_colour(first, "good") > 50
    app.qtbot.mousePress(canvas, LEFT, pos=QPoint(300, 200))
    app.qtbot.mouseMove(canvas, QPoint(260, 220))
    app.qtbot.mouseRelease(canvas, LEFT, pos=QPoint(260, 220))
    app.qtbot.keyClick(canvas, Qt.Key.Key_Left)
    session, turned = app.workspace.session(), pixels(canvas)
    assert session.view["camera"] == [56, 31] and (turned != first).mean() > 0.02
    app.qtbot.keyClick(canvas, Qt.Key.Key_Escape)
    assert np.array_equal(pixels(canvas), first)
    app.window.files.show(session)
    app.settle()
    assert canvas.figures.camera.turn == 56


def test_a_face_under_the_mouse_lights_its_statement(app):
    app.load(SOLID)
    canvas = app.window.pictures.open("3d").canvas
    app.settle()
    middle = canvas.figures.space.lift(np.array([0.5, 0.5, 1]))
    app.qtbot.mouseMove(canvas, canvas.position_of(canvas.figures.camera.project(middle)).toPoint())
    app.settle()
    assert app.workspace.lit == ("lid",) and count_colour(pixels(canvas), "model") > 100


def test_a_surface_shows_the_path_and_a_pinned_one(app):
    app.load("min x^2 + 5 y^2\nstart x = 3, y = 1", "gradient-descent")
    canvas = app.window.pictures.open("3d").canvas
    app.do("pin")
    app.workspace.set_option("max_iterations", 2)
    app.settle()
    assert count_colour(pixels(canvas), "path") > 50
    assert any(mark.series == 0 for mark in canvas.figure().marks)
