"""The controls around the picture: settings, options, hints and sentences."""

import pytest
from PySide6.QtCore import Qt

from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.formats.starters import STARTERS
from tests.gui.test_location import choose, said
from tests.gui.test_networks import enter
from tests.support.linear import PRODUCTION
from tests.support.networks import MIN_COST


def open_road(app, nodes):
    arcs = "".join(f"a {k} {k + 1} 2\n" for k in range(1, nodes))
    app.window.files.show(Session(Setup(Document(f"p sp {nodes} {nodes - 1}\n{arcs}", "dimacs"))))
    return app.settle()


def retype(app, line, text):
    line.selectAll()
    app.qtbot.keyClicks(line, text)
    app.qtbot.keyClick(line, Qt.Key.Key_Return)
    return app.settle()


def test_the_ends_of_a_dimacs_road_are_chosen_above_the_graph(app):
    assert open_road(app, 5).exact == 8
    assert choose(app, "to", "3").exact == 4
    assert app.workspace.session().setup.document.settings == {"target": "3"}
    assert app.do("undo").exact == 8
    assert app.window.pictures.open("plane").settings.controls["target"].currentText() == "5"


def test_the_ends_of_a_large_network_are_typed_above_its_tables(app):
    open_road(app, 300)
    messages, source = said(app), app.window.pictures.open("tables").settings.controls["source"]
    assert retype(app, source, "290").exact == 20
    assert retype(app, source, "301").exact == 20
    assert source.text() == "290" and "from 1 to 300" in messages[-1]


def test_a_setting_keeps_the_focus_when_the_others_change(app):
    app.load(MIN_COST)
    bar = app.window.pictures.open("plane").settings
    app.window.activateWindow()
    bar.controls["goal"].setFocus()
    app.qtbot.waitUntil(bar.controls["goal"].hasFocus)
    choose(app, "Goal", "maximum flow")
    assert "source" in bar.controls and bar.controls["goal"].hasFocus()


def test_a_refused_setting_does_not_stay_on_show(app):
    app.load(MIN_COST.replace("minimize cost", "maximize flow s -> t"))
    choose(app, "to", "s")
    assert app.window.pictures.open("plane").settings.controls["target"].currentText() == "t"


def test_what_was_just_drawn_is_edited_with_the_tool_in_hand(app):
    app.do("new")
    app.tool("arc")
    app.drag((1, 1), (7, 1))
    messages = said(app)
    choose(app, "Goal", "maximum flow")
    assert "capacity" in messages[-1]
    assert enter(app, (4, 1), "5").exact == 5
    assert app.wheel((4, 1), 1).exact == 6 and app.workspace.tool == "arc"


def test_the_tools_of_the_empty_plane_begin_with_the_linear_ones(app):
    app.do("new")
    assert [tool.id for tool in app.workspace.scene.tools()][:2] == ["constraint", "region"]


def test_whole_options_are_shown_and_read_with_thousands_marks(app):
    app.load(PRODUCTION, "simplex")
    line = app.window.method.options.editors["max_iterations"]
    assert line.text() == "1,000,000"
    for typed in ("2,500", "0,5"):
        retype(app, line, typed)
        assert app.workspace.options["max_iterations"] == 2500


def test_sentences_have_minus_signs(app):
    app.load("min x\n  x >= -3")
    assert app.window.result.headline.text().endswith("−3")
    assert "−3" in app.window.below.open("step").detail.text.text()


def test_a_table_without_rows_is_not_shown(app):
    app.load("network\nnode a\nminimize cost")
    assert not app.window.below.open("step").detail.tables
    assert all(len(view.table.rows) for view in app.window.result.tables)


def test_the_frame_leaves_room_around_the_answer(app):
    result = app.load("min 4x^2 - 3x y\n  x^2 + y^2 = 1\nstart x = 1, y = 1")
    assert app.pixel(tuple(result.x.values())).y() > app.canvas.viewport.height / 5


def test_practice_takes_up_the_problem_on_screen(app):
    app.load(PRODUCTION, "highs")
    app.do("practice")
    assert app.workspace.method == "simplex" and app.text == PRODUCTION
    assert app.window.hint.text() == app.workspace.practice.question.prompt
    app.do("practice")
    assert app.window.hint.text() == app.workspace.scene.hint


@pytest.mark.parametrize("title", STARTERS)
def test_a_new_table_is_solved_and_ready_to_fill_in(app, title):
    assert app.do(f"new {title}").status == "optimal"
    assert app.window.below.current_pane.id == ("step" if "Fit" in title else "data")


def test_an_infeasible_problem_opens_the_analysis_of_its_clash(app):
    app.load("max x + y\n  x + y <= 1\n  x + y >= 3")
    assert "clash" in app.window.below.open("analysis").list.currentText().lower()


def test_the_answer_in_the_picture_follows_the_notation(app):
    def label():
        return next(m.label for m in app.canvas.figure().marks if getattr(m, "shape", "") == "star")

    app.load("max x + y\n  2 x <= 1\n  4 y <= 1")
    assert label() == "(1/2, 1/4)"
    app.do("decimals")
    assert label() == "(0.5, 0.25)"


def test_drawing_on_a_text_with_a_mistake_says_why_nothing_happens(app):
    app.type("max x + y\nx + y <=")
    messages = said(app)
    app.tool("constraint")
    app.drag((0, 1), (1, 0))
    assert "Mend the text" in messages[-1]


def test_a_last_step_of_mere_rounding_has_no_chart(app):
    app.load("max sin(x) + x/3\n  0 <= x <= 10", "sqp")
    charts = [entry.step.explain().charts for entry in app.workspace.run.trace.entries]
    assert charts[1] and not charts[-1]
