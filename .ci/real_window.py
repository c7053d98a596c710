"""Open the installed app on a real display, and solve models in it: FILE OPTIMUM ..."""

import math
import sys
from pathlib import Path

from PySide6.QtTest import QTest

from optstudio.gui.app import application, open_window

window = open_window()
assert application().platformName() == "xcb"
assert QTest.qWaitForWindowExposed(window)
assert not application().windowIcon().pixmap(32).isNull()


def solved():
    QTest.qWait(300)
    while window.workspace.is_busy or window.files.is_opening:
        QTest.qWait(50)
    return window.workspace.result


assert solved().objective == 490
picture = window.screen().grabWindow(window.winId()).toImage()
diagonal = [picture.pixelColor(300 + 2 * k, 100 + k) for k in range(350)]
assert sum(colour.blue() - colour.red() > 20 for colour in diagonal) > 50, "no region is painted"
for file, optimum in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
    window.files.open_path(Path(file))
    result = solved()
    assert result.status == "optimal" and math.isclose(result.objective, float(optimum))
    print(f"{Path(file).name}: {result.message}")
assert window.close()
