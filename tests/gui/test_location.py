import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QComboBox, QMessageBox

from optstudio.display.marks import LevelSets, Polygon
from optstudio.gui.menus.map_picture import PlaceMapDialog, load_map
from tests.support.location import text_of

TOWNS = "# keep me\nsite Mill (0, 0)  # and me\nsite (8, 0)\nsite (0, 6)\n"


def said(app):
    messages = []
    app.workspace.said.connect(messages.append)
    return messages


def choose(app, label, value):
    boxes = app.window.pictures.open("plane").findChildren(QComboBox)
    box = next(box for box in boxes if box.accessibleName() == label and box.isVisible())
    box.setCurrentIndex(box.findText(value) - 1 if box.findText(value) else 1)
    app.qtbot.keyClick(box, Qt.Key.Key_Down if box.findText(value) else Qt.Key.Key_Up)
    return app.settle()


def delete_at(app, point):
    app.hover(point)
    app.qtbot.keyClick(app.canvas, Qt.Key.Key_Delete)
    return app.settle()


def test_place_weigh_drag_and_delete_sites(app):
    app.do("new")
    app.tool("site")
    for site in [(1, 1), (5, 1), (1, 4)]:
        result = app.click(site)
    assert result.objective == pytest.approx(6.76643256752)
    app.tool("select")
    assert app.wheel((1, 1), 1).x == {"x": 1, "y": 1} and "site (1, 1) weight 2" in app.text
    seen = []
    app.drag((5, 1), (7, 1), lambda: seen.append(app.settle().objective))
    assert seen == sorted(set(seen)) and seen[-1] == 9 and app.shows("good", (1, 1))
    assert delete_at(app, (7, 1)).objective == 3
    assert app.do("undo").objective == 9 and app.do("undo").objective == 7


@pytest.mark.parametrize("tool", ["forbid", "candidate"])
def test_every_tool_can_begin_a_problem(app, tool):
    app.do("new")
    app.tool(tool)
    for corner in [(1, 1), (7, 1), (4, 6), (1, 1)][: 4 if tool == "forbid" else 1]:
        result = app.click(corner)
    assert result.status == "optimal" and f"{tool} (1, 1)" in app.text


def test_the_lists_above_the_picture_rewrite_the_text(app):
    app.load(TOWNS)
    assert choose(app, "Objective", "max").objective == 5 and app.shows("model", (8, 6))
    assert choose(app, "Distance", "linf").exact == 4 and app.shows("good", (4, 2.5))
    assert choose(app, "Locate", "2").status == "feasible"
    assert choose(app, "Locate", "line").objective == pytest.approx(2.4)
    assert app.text == TOWNS.replace("site M", "objective max\ndistance l2\nlocate line\nsite M")


def test_the_unit_ball_is_dragged_and_a_bad_one_is_refused(app):
    app.load("distance l1\n" + TOWNS)
    messages = said(app)

    def shown(x, y):
        marks = app.canvas.figure().marks
        ball = next(m for m in marks if isinstance(m, Polygon) and m.key == "distance").corners
        west, north, south = (
            ball[k] for k in (ball[:, 0].argmin(), ball[:, 1].argmax(), ball[:, 1].argmin())
        )
        middle = (north + south) / 2
        return tuple(middle + np.array([x, y]) * (middle[0] - west[0]))

    app.drag(shown(1, 0), shown(1.5, 0))
    assert "distance gauge (1.5, 0) (0, 1) (-1, 0) (0, -1)" in app.text
    text = app.text
    app.drag(shown(-0.5, 0.5), shown(0.4, -0.4))
    assert app.text == text and "not convex" in messages[-1]
    delete_at(app, shown(0, 1))
    assert app.text == text and "origin" in messages[-1]


def test_regions_are_drawn_reshaped_moved_and_removed(app):
    app.load(
        "objective max\nsite (-4, 0)\nsite (4, 0)\nsite (0, 4) weight 0\nsite (0, -4) weight 0"
    )
    app.tool("forbid")
    for corner in [(-3, -3), (3, -3), (3, 3), (-3, 3), (-3, -3)]:
        result = app.click(corner)
    assert result.objective == 5 and "forbid (-3, -3) (3, -3) (3, 3) (-3, 3)" in app.text
    assert app.drag((1, 3), (0, 1)).x == {"x": 0, "y": 1}
    assert app.drag((0, 1), (0, 2)).x == {"x": 0, "y": 2}
    assert app.drag((1, -1), (1, 1)).x == {"x": 0, "y": -1}
    assert delete_at(app, (1, 1)).objective == 4 and "forbid" not in app.text


def test_candidates_are_placed_and_cannot_become_too_few(app):
    app.load("locate 2\n" + TOWNS)
    messages = said(app)
    app.tool("candidate")
    app.click((1, 3))
    app.click((7, 0))
    app.tool("select")
    assert list(choose(app, "Locate", "2").x.values()) == [1, 3, 7, 0]
    assert delete_at(app, (7, 0)).status == "optimal" and "cannot be chosen" in messages[-1]


def test_the_table_is_edited_and_pasted_into(app):
    app.load(TOWNS)
    messages = said(app)
    source = app.window.below.open("data").views[0].table.source
    source.setData(source.index(0, 3), "2", Qt.ItemDataRole.EditRole)
    assert app.settle().objective == 14 and "site Mill (0, 0) weight 2  # and me" in app.text
    source.editor(2, 0, [["Old Town", "0", "5"], ["New", "1/3", "1", "0"]])
    assert app.text.endswith('site "Old Town" (0, 5)\nsite New (1/3, 1) weight 0\n')
    source.setData(source.index(1, 3), "-1", Qt.ItemDataRole.EditRole)
    assert app.settle().objective == 13 and "row 2, a weight cannot be negative" in messages[-1]


def test_the_trial_facility_says_how_much_worse_it_is(app):
    app.load("distance l1\n" + TOWNS)
    pane = app.window.below.open("analysis")
    app.qtbot.waitUntil(lambda: "optimal value" in pane.detail.text.text())
    app.drag((0, 0), (8, 0))
    app.qtbot.waitUntil(
        lambda: "8, or 57.1 %, more than the optimum, 14" in pane.detail.text.text()
    )


def test_a_map_is_placed_saved_and_removed(app, tmp_path):
    image = QImage(40, 20, QImage.Format.Format_RGB32)
    image.fill(QColor("lime"))
    image.save(str(tmp_path / "map.png"))

    def is_green(point):
        red, green, _ = app.colour_at(point)
        return green - red > 60

    app.load(TOWNS)
    load_map(app.window, tmp_path / "map.png")
    assert is_green((6, 5)) and app.window.files.is_modified
    app.do("place map")
    dialog = app.window.findChild(PlaceMapDialog)
    for field, side in zip(dialog.fields, "0402", strict=True):
        field.setText(side)
    app.qtbot.keyClick(dialog, Qt.Key.Key_Return)
    app.drag((4, 2), (6, 3))
    assert is_green((5, 2)) and not is_green((6, 5))
    assert app.window.files.save_to(tmp_path / "towns.optstudio")
    app.do("new")
    app.window.files.open_path(tmp_path / "towns.optstudio")
    app.settle()
    assert is_green((5, 2))
    app.do("remove map")
    assert not is_green((5, 2))
    load_map(app.window, tmp_path / "towns.optstudio")
    assert "not a picture" in app.window.findChild(QMessageBox).text()


def test_thousands_of_sites_stay_live_and_their_level_sets_are_true(app):
    sites = np.vstack([np.random.default_rng(0).uniform(0, 10, (3000, 2)).round(3), (12, 5)])
    before = app.load(text_of(sites)).objective
    assert app.drag((12, 5), (14, 5)).objective == pytest.approx(before + 2, abs=0.01)
    assert app.text.endswith("site (14, 5)\n")
    field = next(m for m in app.canvas.figure().marks if isinstance(m, LevelSets)).function
    for columns, tolerance in [(10, 2e-3), (200, 1e-12)]:
        xs = np.linspace(0, 14, columns)
        wanted = [app.workspace.problem.value_at(np.array([x, 5])) for x in xs]
        assert field(xs[None], np.array([[5.0]]))[0] == pytest.approx(wanted, rel=tolerance)
