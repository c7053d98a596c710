from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from tests.support.linear import PRODUCTION


def analysed(app, title):
    app.load(PRODUCTION, "simplex")
    pane = app.window.below.open("analysis")
    pane.list.setCurrentIndex(pane.list.findText(title))
    app.qtbot.waitUntil(lambda: not pane.is_busy)
    app.settle()
    return pane


def test_a_click_on_a_row_of_the_report_draws_its_range(app):
    pane = analysed(app, "Sensitivity report")
    assert not app.is_tinted((130, 32))
    table = pane.detail.tables[0]
    cell = table.visualRect(table.model().index(0, 0)).center()
    app.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
    app.qtbot.waitUntil(lambda: "from 150 to 210" in pane.detail.text.text())
    app.settle()
    assert app.shows("focus", (90, 60)) and app.is_tinted((130, 32))


def test_the_dual_opens_as_a_problem_of_its_own(app):
    pane = analysed(app, "Dual problem")
    app.qtbot.mouseClick(pane.findChild(QPushButton), Qt.MouseButton.LeftButton)
    result = app.settle()
    assert app.text.startswith("minimize 170 y1") and result.exact == 490


def test_the_view_menu_turns_a_tableau_into_a_dictionary(app):
    app.load(PRODUCTION, "dual-simplex")
    pane = app.window.below.open("step")
    app.do("dictionary")
    source = pane.detail.tables[0].source
    last = [source.text(source.shape[0] - 1, j) for j in range(source.shape[1])]
    assert last == ["=", "490", "− 2 s1", "− s2"]
