"""Work comes in by drop and paste, and is never lost."""

import os
import subprocess
import sys

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QMessageBox, QSplitter

from optstudio.gui.dialogs.gallery import Gallery
from optstudio.gui.dialogs.help import HelpDialog
from optstudio.gui.dialogs.table_preview import TablePreview
from optstudio.gui.storage import orphans, recent_files
from optstudio.gui.window import MainWindow
from tests.formats.test_mps import MODEL
from tests.support.app import LEFT, count_colour, pixels
from tests.support.linear import PRODUCTION

TYPIST = """
from PySide6.QtTest import QTest
from optstudio.gui.app import application, open_window
window = open_window()
window.problem.editor.selectAll()
QTest.keyClicks(window.problem.editor, "min (x - 3)^2 + (")
application().exec()
"""


def paste(app, text, widget):
    QApplication.clipboard().setText(text)
    widget.setFocus()
    app.qtbot.waitUntil(widget.hasFocus)
    return app.do("paste")


def test_work_survives_a_kill(app, tmp_path):
    process = subprocess.Popen([sys.executable, "-c", TYPIST], stderr=subprocess.DEVNULL)
    try:
        app.qtbot.waitUntil(lambda: any(tmp_path.glob("home/recovery/*.optstudio")), timeout=60_000)
        assert not list(orphans()), "the work of a window that is open is not offered"
    finally:
        process.kill()
        process.wait()
    app.window.recovery.offer()
    app.qtbot.mouseClick(app.window.findChild(QMessageBox).defaultButton(), LEFT)
    assert app.text == "min (x - 3)^2 + (" and app.window.isWindowModified()
    assert not list(orphans())


def test_text_that_does_not_parse_is_saved_and_the_file_is_recent(app, tmp_path):
    app.type("min x +")
    assert app.window.files.save_to(tmp_path / "draft.opt")
    assert (tmp_path / "draft.opt").read_text() == "min x +"
    assert recent_files() == [tmp_path / "draft.opt"]


def test_a_full_disk_is_reported_and_the_work_stays_unsaved(app, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    app.type("min x^2")
    monkeypatch.setattr(os, "fsync", full)
    assert not app.window.files.save_to(tmp_path / "a.optstudio")
    assert "No space left" in app.window.findChild(QMessageBox).text()
    assert app.window.files.is_modified


def test_the_layout_is_remembered(app):
    app.window.resize(780, 700)
    app.window.findChild(QSplitter, "upper").moveSplitter(200, 1)
    width = app.window.problem.width()
    app.window.close()
    again = MainWindow()
    again.show()
    assert abs(again.problem.width() - width) < 10
    again.close()
    again.deleteLater()


def test_a_dropped_file_opens(app, tmp_path):
    (tmp_path / "model.mps").write_text(MODEL)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "model.mps")])
    keys = Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(600, 300), Qt.DropAction.CopyAction, data, LEFT, keys))
    assert app.settle().x.keys() == {"chair", "table"}


def test_pasted_sites_and_models_replace_the_problem_until_undo(app):
    app.load(PRODUCTION)
    assert paste(app, "Ort\tx\ty\nA\t0\t0\nB\t3,0\t4\n", app.window.problem.editor).objective == 5
    assert paste(app, MODEL, app.canvas).x.keys() == {"chair", "table"}
    app.do("undo")
    assert app.do("undo").objective == 490


def test_pasted_data_replaces_that_of_a_fit(app):
    app.load("fit v = a*t\ndata t v\n 1 1\n 2 2\n")
    assert round(paste(app, "t;v\n1;2,5\n2;5\n", app.canvas).x["a"], 9) == 2.5


def test_an_ambiguous_table_is_previewed_and_its_columns_assigned(app, tmp_path):
    (tmp_path / "t.csv").write_text("a,b,c\n9,0,0\n1,3,4\n")
    app.window.files.open_path(tmp_path / "t.csv")
    app.settle()
    preview = app.window.findChild(TablePreview)
    for key, choice in {"kind": "sites", "x": "2", "y": "3", "weight": "1"}.items():
        preview.choices[key].setCurrentIndex(preview.choices[key].findData(choice))
    assert "site (0, 0) weight 9" in preview.text.toPlainText()
    app.qtbot.mouseClick(preview.buttons.button(QDialogButtonBox.StandardButton.Ok), LEFT)
    assert app.settle().objective == 5


def test_a_huge_sum_is_refused_in_the_editor(app):
    app.workspace.edit("min sum(x for i in 1..10^12)")
    assert "the limit is 1,000,000" in app.window.problem.message.text()


def test_the_gallery_draws_thumbnails_and_opens_an_example(app):
    app.window.commands["gallery"].trigger()
    gallery = app.window.findChild(Gallery)
    app.qtbot.keyClicks(gallery.search, "diet phases")
    app.qtbot.waitUntil(lambda: not gallery.is_drawing, timeout=30_000)
    assert count_colour(pixels(gallery.cards), "path") > 5
    app.qtbot.mouseClick(gallery.button, LEFT)
    assert app.settle().objective == 22.5 and "phase 1" in app.window.about.note.text()


def test_an_examples_note_outlasts_an_edit_but_not_another_problem(app):
    note = app.window.about.note
    app.qtbot.keyClicks(app.window.problem.editor, "#")
    app.settle()
    assert note.isVisible() and "pivots" in note.text()
    app.type("min (x - 1)^2")
    assert not note.isVisible()


def test_help_opens_on_the_method_and_the_language(app):
    app.do("help")
    page = app.window.findChild(HelpDialog).page
    assert page.toPlainText().startswith("Simplex") and "steepest-edge" in page.toPlainText()
    app.do("language")
    assert "subject to" in page.toPlainText()


def test_no_two_actions_share_a_key(app):
    keys = [
        key.toString() for action in app.window.findChildren(QAction) for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys)) > 30
