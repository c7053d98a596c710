import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QMessageBox

from optstudio.gui.state.jobs import running_jobs
from optstudio.gui.theme import LIGHT, apply_theme
from optstudio.gui.window import MainWindow
from tests.support.app import App


def unexpected_question(window, title, text, *buttons):
    raise AssertionError(f"the window would wait for an answer to: {text}")


@pytest.fixture
def app(qtbot, qapp, tmp_path, monkeypatch):
    """A shown window. As in the application, garbage is collected only on the GUI thread."""
    monkeypatch.setenv("OPTSTUDIO_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(QMessageBox, "question", unexpected_question)
    gc.disable()
    apply_theme(LIGHT)
    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    qtbot.waitExposed(window)
    driver = App(qtbot, window)
    driver.settle()
    yield driver
    window.files.may_discard = lambda: True
    window.close()
    assert not running_jobs()
    qtbot.waitUntil(lambda: all(thread.name != "engine" for thread in threading.enumerate()))
    qapp.processEvents()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
