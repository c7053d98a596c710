from dataclasses import replace

from PySide6.QtCore import QEventLoop, Qt, QTimer

from optstudio.algorithms.method import find_method
from optstudio.gui.state.jobs import GATE, running_jobs
from optstudio.gui.widgets import canvas
from optstudio.running.auto import Attempt
from tests.support.app import count_colour, pixels
from tests.support.linear import PRODUCTION, klee_minty


def start_endless_run(app):
    app.load("")
    app.workspace.edit(klee_minty(40))
    app.qtbot.waitUntil(lambda: app.workspace.run is not None and len(app.workspace.run.trace) > 5)
    return app.workspace.run


def test_the_timeline_moves_sentence_tableau_and_path_together(app):
    app.load(PRODUCTION)
    step = app.window.below.open("step").detail
    app.qtbot.keyClick(app.window.timeline.slider, Qt.Key.Key_Home)
    assert "x2 enters" in step.text.text() and "s3 leaves" in step.text.text()
    assert step.tables[0].table.highlights[3, 1] == "focus"
    assert count_colour(pixels(step.tables[0]), "focus") > 400
    assert not app.shows("path", (25, 60))
    app.do("next")
    app.do("next")
    assert app.shows("path", (25, 60)) and "At (50, 60)" in step.text.text()
    assert app.window.below.open("iterations").view.currentIndex().row() == 2
    convergence = app.window.below.open("convergence")
    assert convergence.marker.value() == 2
    levels = convergence.plot.getAxis("bottom").tickValues(0, 3, 800)
    assert sorted(tick for _, ticks in levels for tick in ticks) == [0, 1, 2, 3]
    assert count_colour(pixels(convergence.plot), "path") > 50


def test_a_typing_error_is_shown_in_place_and_the_picture_stays(app):
    app.load(PRODUCTION)
    editor = app.window.problem.editor
    editor.moveCursor(editor.textCursor().MoveOperation.End)
    app.qtbot.keyClicks(editor, "x1 + (x2 <= 4")
    assert "Line 6: this '(' is never closed" in app.window.problem.message.text()
    assert [s.cursor.selectedText() for s in editor.extraSelections()] == ["("]
    assert app.canvas.figure().dimmed and app.workspace.problem is not None
    app.qtbot.keyClick(editor, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert app.settle().objective == 490 and not app.canvas.figure().dimmed


def test_a_slider_rewrites_its_param(app):
    app.type("param a = 2 in 0..10\nmaximize x\nx <= a")
    app.qtbot.keyClick(app.window.problem.sliders.sliders["a"], Qt.Key.Key_End)
    assert app.settle().objective == 10 and app.text.startswith("param a = 10 in 0..10")


def test_options_come_from_the_declaration_and_refusals_are_listed(app):
    app.load(klee_minty(4))
    assert app.workspace.result.iterations == 15
    app.qtbot.keyClicks(app.window.method.options.editors["rule"], "g")
    assert app.settle().iterations == 1
    selector = app.window.method.selector
    index = selector.findText("Graphical method needs 2 variables.")
    assert index > 0 and not selector.model().item(index).isEnabled()


def test_gradient_descent_follows_the_dragged_start(app):
    app.load("minimize x^2 + 4 y^2\nstart x = 4, y = 2", "gradient-descent")
    app.qtbot.waitUntil(lambda: bool(app.canvas.grab()) and app.canvas.fields.is_sharp)
    assert app.colour_at((-0.3, -0.3))[1] < app.colour_at((4, -1))[1] - 15
    result = app.drag((4, 2), (2, 1.5))
    assert app.workspace.run.trace.entries[0].step.x.round(1).tolist() == [2, 1.5]
    assert result.status == "optimal" and app.shows("good", (0, 0))


def test_pause_holds_the_steps_and_stop_keeps_the_best_point(app):
    run = start_endless_run(app)
    app.window.commands["run"].trigger()
    assert app.window.result.headline.text() == "Paused"
    app.qtbot.wait(150)
    count = len(run.trace)
    app.qtbot.wait(100)
    assert len(run.trace) == count
    app.window.commands["run"].trigger()
    app.qtbot.waitUntil(lambda: len(run.trace) > count)
    result = app.do("stop")
    assert result.status == "limit" and result.objective > 0


def test_an_edit_replaces_a_run_and_closing_ends_one(app):
    start_endless_run(app)
    app.workspace.edit(PRODUCTION)
    assert app.settle().objective == 490
    app.qtbot.waitUntil(lambda: not running_jobs())
    assert app.workspace.result.objective == 490
    start_endless_run(app).set_paused(True)


def test_an_error_in_a_method_fails_only_that_run(app):
    def broken(problem, **options):
        yield None
        raise ZeroDivisionError("boom")

    method = replace(find_method("simplex"), generator=broken)
    app.workspace.attempts = [Attempt(method, method.settle({}))]
    assert app.do("run").status == "failed" and "boom" in app.window.result.message.text()
    assert app.choose("graphical").objective == 490


def test_a_slow_start_does_not_leave_the_last_runs_step_on_show(app):
    def thinking(problem, **options):
        while True:
            yield None

    app.load(PRODUCTION, "simplex")
    sentence = app.window.below.open("step").detail.text
    assert "490" in sentence.text()
    attempt = app.workspace.attempts[0]
    app.workspace.attempts = [replace(attempt, method=replace(attempt.method, generator=thinking))]
    app.window.commands["run"].trigger()
    app.qtbot.waitUntil(lambda: "working towards its first step" in sentence.text())
    app.do("stop")
    assert "ended before its first step" in sentence.text()


def test_workers_are_held_while_the_real_event_loop_paints(app, monkeypatch):
    paint, were_free = canvas.paint_figure, []

    def noting(*arguments, **keywords):
        were_free.append(GATE.is_open)
        return paint(*arguments, **keywords)

    monkeypatch.setattr(canvas, "paint_figure", noting)
    app.load(PRODUCTION)
    were_free.clear()
    for _ in range(3):
        loop = QEventLoop()
        QTimer.singleShot(5, app.canvas.update)
        QTimer.singleShot(60, loop.quit)
        loop.exec()
    assert were_free and not any(were_free)
