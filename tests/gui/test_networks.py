from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.support.networks import MIN_COST, TRANSPORT


def enter(app, point, text):
    app.double_click(point)
    entry = next(each for each in app.canvas.findChildren(QLineEdit) if each.isVisible())
    app.qtbot.keyClicks(entry, text)
    app.qtbot.keyClick(entry, Qt.Key.Key_Return)
    return app.settle()


def test_draw_a_network_and_edit_it_in_place(app):
    app.do("new")
    app.tool("node")
    for point in [(1, 1), (7, 1)]:
        app.click(point)
    app.tool("arc")
    for start, end in [((1, 1), (7, 1)), ((1, 1), (4, 5)), ((4, 5), (7, 1))]:
        app.drag(start, end)
    app.tool("select")
    enter(app, (1, 1), "s supply 3")
    assert enter(app, (7, 1), "demand 3").exact == 3
    assert enter(app, (4, 1), "cost 1 capacity 2").x == {"s->b": 2, "s->c": 1, "c->b": 1}
    assert app.wheel((2.5, 3), 1).exact == 5
    app.drag((4, 5), (4, 4))
    assert "node c at (4, 4)" in app.text
    app.hover((4, 4))
    app.qtbot.keyClick(app.canvas, Qt.Key.Key_Delete)
    assert app.settle().status == "infeasible" and app.shows("bad", (2.5, 1))
    assert app.do("undo").exact == 5


def test_steps_show_the_negative_cycle_and_the_cut(app):
    app.load(MIN_COST, "cycle-canceling")
    app.do("first")
    assert app.shows("focus", (3, 1)) and not app.shows("focus", (1, -0.67))
    app.load(MIN_COST.replace("minimize cost", "maximize flow s -> t"))
    assert app.shows("bad", (1, 0.67)) and not app.shows("bad", (3, 1))


def test_paste_into_the_transport_table(app):
    app.load(TRANSPORT)
    table = app.window.below.open("data").views[0].table
    QApplication.clipboard().setText("1\t9\t5\n9\t2\t5\n4\t6\t")
    app.window.activateWindow()
    table.setFocus()
    app.qtbot.waitUntil(table.hasFocus)
    app.qtbot.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert app.settle().exact == 23 and "demand 4 6" in app.text


def test_drag_a_payoff_until_there_is_a_saddle_point(app):
    assert "mixed" in app.load("game\n4 1\n0 3").message
    assert "saddle" in app.drag((1, 1), (1, 3.5)).message and "3.5" in app.text


def test_facilities_follow_the_weights(app):
    roads = "network\nnode a at (0, 0)\nnode b at (4, 2)\nnode c weight 1.5 at (8, 0)\n"
    assert app.load(roads + "edge a - b cost 1\nedge b - c cost 1\nlocate 1").x["open[b]"] == 1
    assert app.wheel((8, 0), 1).x["open[c]"] == 1
    squares = [m for m in app.canvas.figure().marks if getattr(m, "shape", "") == "square"]
    assert [tuple(mark.at) for mark in squares] == [(8, 0)]


def test_a_large_network_shows_its_tables(app):
    arcs = [f"arc {k} -> {k + 1} cost 2" for k in range(200)]
    assert app.load("\n".join(["network", *arcs, "shortest path 0 -> 200"])).exact == 400
    assert not app.workspace.scene.has_picture
    assert len(app.window.pictures.open("tables").views[0].table.table.rows) == 200
