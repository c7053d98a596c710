import pytest
from PySide6.QtCore import Qt

from optstudio.display.marks import Arrow
from tests.support.linear import PRODUCTION


def arrow_of(app):
    return next(
        m for m in app.canvas.figure().marks if isinstance(m, Arrow) and m.role == "objective"
    )


def test_the_first_window_shows_a_solved_example(app):
    assert app.window.result.headline.text() == "✓ Optimal: 490"
    assert app.is_tinted((30, 20)) and not app.is_tinted((140, 50))
    assert app.shows("good", (130, 20)) and app.shows("path", (25, 60))


def test_draw_solve_save_and_reopen(app, tmp_path):
    app.do("new")
    app.tool("region")
    for corner in [(1, 1), (6, 1), (6, 3), (3, 6), (1, 4), (1, 1)]:
        app.click(corner)
    app.tool("objective")
    result = app.drag((2, 2), (4, 3))
    assert app.text.startswith("maximize 2 x + y\n")
    assert (result.exact, result.x) == (15, {"x": 6, "y": 3})
    app.tool("constraint")
    result = app.drag((5, 0), (5, 6))
    assert "x <= 5" in app.text and result.exact == 14
    app.do("pin")
    app.choose("graphical")
    app.wheel((3, 3), 2)
    app.do("first")
    text, box = app.text, app.canvas.box
    assert app.window.files.save_to(tmp_path / "drawn.optstudio")

    app.do("new")
    app.window.files.open_path(tmp_path / "drawn.optstudio")
    result = app.settle()
    assert (app.text, result.method, result.exact) == (text, "graphical", 14)
    assert app.canvas.box == box and app.workspace.cursor.position == 0
    assert [pin.run.result.method for pin in app.workspace.pins] == ["simplex"]
    assert not app.window.isWindowModified()


def test_a_drag_rewrites_one_statement_solves_on_the_way_and_is_one_undo(app):
    text = "# keep me\n" + PRODUCTION.replace("150", "150  # and me")
    app.load(text)
    seen = []
    app.drag((100, 50), (80, 50), lambda: seen.append(app.settle().objective))
    assert app.text == text.replace("150", "130")
    assert seen == sorted(set(seen), reverse=True) and seen[-1] == 470
    assert app.do("undo").objective == 490 and app.text == text
    assert not app.window.commands["undo"].isEnabled()
    assert app.do("redo").objective == 470


def test_a_vertex_moves_both_of_its_lines(app):
    app.load(PRODUCTION)
    assert app.drag((130, 20), (100, 30)).x == {"x1": 100, "x2": 30}
    assert "x1 + 2 x2 <= 160" in app.text and "x1 + x2 <= 130" in app.text


def test_a_bound_in_a_list_is_split_off(app):
    app.load(PRODUCTION)
    app.drag((0, 30), (20, 30))
    assert app.text.endswith("  x1 >= 20\n  x2 >= 0\n")


def test_a_grip_turns_a_line_and_keeps_its_side(app):
    app.load("max x + y\n  y <= 4\n  0 <= x <= 10\n  y >= 0\n")
    app.hover((5, 4))
    left, right = sorted(
        m.at for m in app.canvas.figure().marks if getattr(m, "shape", "") == "square"
    )
    app.drag(right, (right[0], 4 - (right[0] - left[0]) / 4))
    assert app.text.split("\n")[1].startswith("  x + 4 y <= ")


def test_the_arrow_turns_the_objective(app):
    app.load(PRODUCTION)
    arrow = arrow_of(app)
    assert app.drag(arrow.head, (arrow.tail[0] + 40, arrow.tail[1])).x == {"x1": 150, "x2": 0}
    assert app.text.startswith("maximize x1\n")


def test_the_level_line_tries_a_value_without_changing_the_text(app):
    app.load(PRODUCTION)
    app.drag((45, 71), (100, 60))
    labels = [mark.label for mark in app.canvas.figure().marks]
    assert "z = 600 (not reached)" in labels and app.text == PRODUCTION


def test_delete_and_flip(app):
    app.load(PRODUCTION)
    app.hover((100, 50))
    app.qtbot.keyClick(app.canvas, Qt.Key.Key_Delete)
    assert app.settle().objective == 510 and "b:" not in app.text
    app.double_click((140, 60))
    assert "c: 3 x2 >= 180" in app.text


def test_hovering_links_line_and_statement(app):
    app.load(PRODUCTION)
    editor = app.window.problem.editor
    app.hover((100, 50))
    assert [s.cursor.selectedText() for s in editor.extraSelections()] == ["b: x1 + x2 <= 150"]
    cursor = editor.textCursor()
    cursor.setPosition(PRODUCTION.index("3 x2 <="))
    app.qtbot.mouseMove(editor.viewport(), editor.cursorRect(cursor).center())
    app.qtbot.waitUntil(lambda: app.workspace.lit == ("c",))
    assert app.shows("focus", (130, 60))


@pytest.mark.parametrize(
    ("text", "role", "point"),
    [
        ("max x\n x + y <= 1\n x + y >= 3\n x, y >= 0", "bad", (1.5, 1.5)),
        ("max x + 2y\n x - y <= 1\n x, y >= 0", "bad", (0, 0.5)),
        ("min x\n x + y = 4\n 0 <= y <= 3", "region", (2.5, 1.5)),
        ("max y - x\n 2x + y >= 2\n x + y <= 1\n x, y >= 0", "good", (1, 0)),
    ],
    ids=["empty", "unbounded", "flat", "one point"],
)
def test_awkward_regions_are_drawn(app, text, role, point):
    app.load(text, "graphical" if role == "region" else "simplex")
    app.do("first" if role == "region" else "last")
    assert app.canvas.viewport.contains(point) and app.shows(role, point)


def test_an_open_region_reaches_the_edge_of_the_view(app):
    app.load("min x + y\n x + 2y >= 4\n 3x + y >= 3")
    view = app.canvas.viewport
    assert app.is_tinted((view.right - 9 * view.pixel[0], view.top - 9 * view.pixel[1]))
