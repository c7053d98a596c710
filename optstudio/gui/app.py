"""Start the application."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from optstudio.gui.layout import saved_theme
from optstudio.gui.theme import DARK, LIGHT, RESOURCES, apply_theme
from optstudio.gui.window import MainWindow


def application(*, offscreen: bool = False) -> QApplication:
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    if offscreen:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    made = QApplication(["optstudio"])
    made.setApplicationName("OptStudio")
    made.setOrganizationName("OptStudio")
    made.setDesktopFileName("optstudio")
    made.setStyle("Fusion")
    return made


def collect_only_here(app: QApplication) -> None:
    """A collection on a worker thread would destroy Qt objects there, and crash."""

    def collect() -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), (700, 10, 30), strict=True)]
        if due[0]:
            gc.collect(2 if all(due) else int(due[1]))

    gc.disable()
    timer = QTimer(app, interval=500)
    timer.timeout.connect(collect)
    timer.start()


def open_window(file: Path | None = None) -> MainWindow:
    app = application()
    collect_only_here(app)
    # A busy worker gives up the interpreter sooner when the window wants it.
    sys.setswitchinterval(0.001)
    is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    apply_theme(saved_theme() or (DARK if is_dark else LIGHT))
    app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "app.svg")))
    window = MainWindow()
    window.show()
    gc.freeze()  # modules and widgets live for ever, and need not be searched again
    if file is not None:
        window.files.open_path(file)
    window.recovery.offer()
    return window


def run_app(file: Path | None) -> int:
    window = open_window(file)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    return application().exec()
