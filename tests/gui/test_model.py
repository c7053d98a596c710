import pytest
from PySide6.QtCore import Qt

from tests.support.app import count_colour, pixels
from tests.support.linear import PRODUCTION
from tests.support.sparse import transport


def opened(app, text, method="auto"):
    app.load(text, method)
    pane = app.window.pictures.current_pane
    assert pane.id == "model"
    app.qtbot.waitUntil(lambda: not pane.is_busy)
    return pane


def listed(pane):
    table = pane.table.table
    return dict(zip(table.row_labels, table.rows, strict=False))


def test_only_a_problem_without_a_picture_gets_the_tab(app):
    pane = opened(app, transport(11))
    assert "22 rows × 121 variables, 242 entries" in pane.summary.text()
    assert count_colour(pixels(pane.canvas), "focus") > 242
    app.load(PRODUCTION)
    assert pane.title(app.workspace) is None


def test_the_table_is_searched_and_follows_the_run(app):
    pane = opened(app, transport(11), "mehrotra")
    app.qtbot.keyClicks(pane.search, "SUPPLY")
    assert len(listed(pane)) == 11 and all(row[1] is None for row in listed(pane).values())
    result = app.do("run")
    for name, (_, value, price, lower, _) in listed(pane).items():
        assert (value, price) == (pytest.approx(lower), pytest.approx(result.duals[name]))
    pane.search.clear()
    app.qtbot.keyClicks(pane.search, "x[3,*")
    assert sum(row[1] for row in listed(pane).values()) == pytest.approx(3)
    at_the_end = listed(pane)
    app.do("first")
    assert "iteration 0" in pane.count.text() and listed(pane) != at_the_end


def test_a_click_on_an_entry_picks_its_row(app):
    pane = opened(app, transport(11))
    app.qtbot.keyClicks(pane.search, "nothing")
    at = pane.canvas.position_of((25, -2)).toPoint()
    app.qtbot.mouseClick(pane.canvas, Qt.MouseButton.LeftButton, pos=at)
    assert pane.table.table.row_labels[pane.table.currentIndex().row()] == "supply[3]"
    assert pane.formula.text().startswith("supply[3]: x[3,1] + x[3,2]")


def test_clashing_rows_are_listed(app):
    pane = opened(app, transport(11) + "greedy: x[1,1] + x[1,2] >= 2")
    result = app.do("run")
    app.qtbot.keyClicks(pane.group, "Cl")
    assert result.status == "infeasible" and {"greedy", "supply[1]"} <= set(listed(pane))


def test_a_nonlinear_model_shows_where_its_variables_occur(app):
    text = """min sum((x[i] - 1)^2 for i in 1..150)
      ring: x[i]^2 + x[i + 1]^2 <= 1 for i in 1..149
      x[i] >= 0 for i in 1..150
      x[i] <= 9 for i in 1..150"""
    assert "298 entries" in opened(app, text).summary.text()
