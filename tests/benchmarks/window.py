"""How fast the real window responds: xvfb-run python -m tests.benchmarks.window [PART...]."""

import compileall
import gc
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median, quantiles

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

import optstudio
from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.gui.app import open_window
from optstudio.gui.window import MainWindow
from tests.support.linear import klee_minty

LEFT = Qt.MouseButton.LeftButton
ROSENBROCK = "minimize 100 (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = 1\n"
VALLEY = "minimize 1e5 (y - x^2)^2 + (1 - x)^2\nstart x = -1.2, y = 1\n"
CHAIN = """min sum(100 (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2 for i in 1..5999)
start x[i] = -1.2 for i in 1..6000"""
SHOWN = """
from PySide6.QtTest import QTest
QTest.qWaitForWindowExposed(window)
while {busy}:
    QTest.qWait(1)
QTest.qWait(1)
import os
os._exit(0)
"""
BARE = "import PySide6.QtWidgets, pyqtgraph\nwindow = pyqtgraph.plot([1, 3, 2])" + SHOWN.format(
    busy=False
)
APP = (
    "import optstudio.cli\nfrom optstudio.gui.warm_up import warm_up\nwarm_up()\n"
    "from optstudio.gui.app import open_window\nwindow = open_window()"
    + SHOWN.format(busy="window.workspace.result is None")
)


def timed(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def invalidate(widget):
    """QWidget.repaint would skip opaque children, such as the picture and the tables."""
    for part in (widget, *widget.findChildren(QWidget)):
        part.update()


def repaint_time(widget):
    invalidate(widget)
    return timed(QApplication.processEvents)


def resident():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")


def report(what, ours, peer, against, limit):
    print(
        f"{what}: {ours * 1000:.1f} ms, {ours / peer:.2f} × {against} (at most {limit})", flush=True
    )


def idle(milliseconds):
    """Unlike QTest.qWait, this lets the event loop sleep, as the app's does."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def show(window, text, method="auto", wait=True, **options):
    window.files.show(Session(Setup(Document(text), method, options)))
    while window.workspace.is_reading:
        idle(10)
    if window.workspace.run is None:
        window.workspace.start()
    while wait and window.workspace.is_busy:
        idle(10)
    idle(400)


def start(window):
    def launch(script):
        return timed(lambda: subprocess.run([sys.executable, "-c", script], check=True))

    compileall.compile_dir(Path(optstudio.__file__).parent, quiet=1)  # as pip does on installing
    pairs = sorted(((launch(APP), launch(BARE)) for _ in range(21)), key=lambda p: p[0] / p[1])
    report("Start", *pairs[len(pairs) // 2], "a bare pyqtgraph window", 1.5)


def drag(window, name, point):
    canvas = window.pictures.open("plane").canvas
    origin = canvas.position_of(point).toPoint()
    moves, repaints, workspace = [], [], window.workspace

    def move(offset):
        QTest.mouseMove(canvas, origin + offset)
        while workspace.is_busy:
            idle(0)
        QApplication.processEvents()

    QTest.mousePress(canvas, LEFT, pos=origin)
    for k in range(160):
        before = workspace.document
        offset = QPoint(round(35 * math.cos(0.9 * k)), round(35 * math.sin(0.9 * k)))
        seconds = timed(lambda offset=offset: move(offset))
        if workspace.document != before:
            moves.append(seconds)
        idle(2)
        if k % 20 == 19:  # in turns, so that the machine's moods hit both alike
            idle(400)
            repaints += [repaint_time(window) for _ in range(12)]
    QTest.mouseRelease(canvas, LEFT, pos=origin)
    assert len(moves) > 80, "the drag must change the problem"
    report(f"Drag, {name}", median(moves), median(repaints), "a repaint", 2)


def drags(window):
    normals = [
        (round(9 * math.cos(t)), round(9 * math.sin(t)))
        for t in (0.05 + k / 6 - 0.8 for k in range(18))
    ]
    rows = [f"  {a} x + {b} y <= {round(10 * math.hypot(a, b))}" for a, b in normals]
    show(window, "\n".join(["maximize 3 x + 2 y", *rows, "  x, y >= 0\n"]))
    a, b = normals[8]
    drag(
        window,
        "an LP with 20 constraints",
        (10 * a / math.hypot(a, b) - 0.35 * b, 10 * b / math.hypot(a, b) + 0.35 * a),
    )
    chance = random.Random(1)
    sites = [
        (round(chance.uniform(0, 100), 1), round(chance.uniform(0, 100), 1)) for _ in range(200)
    ]
    show(
        window,
        "locate 1\nobjective sum\ndistance l2\n" + "".join(f"site {site}\n" for site in sites),
    )
    drag(window, "200 sites under l2", sites[7])
    show(window, ROSENBROCK, "bfgs")
    drag(window, "BFGS on Rosenbrock's function", (-1.2, 1))


def frame_time(window):
    """In the real event loop: a repaint, or the work that arrives in the pause after it."""
    invalidate(window)
    return max(timed(lambda: idle(1)) - 0.001, timed(lambda: idle(10)) - 0.01)


def frame_times(window):
    """While running and while paused, in turns, so that the machine's moods hit both alike."""
    times = {False: [], True: []}
    for paused in (False, True) * 8:
        window.workspace.set_paused(paused)
        idle(200)
        times[paused] += [frame_time(window) for _ in range(25)]
    window.workspace.set_paused(False)
    idle(200)
    return [quantiles(each, n=20)[-1] for each in times.values()]


def knapsacks():
    chance = random.Random(1)
    rows = [[chance.randint(0, 99) for _ in range(40)] for _ in range(5)]
    lines = [
        " + ".join(f"{w} x[{j}]" for j, w in enumerate(row)) + f" + s[{i}] = {sum(row) // 2}"
        for i, row in enumerate(rows)
    ]
    return "\n".join(["min sum(s[i] for i in 0..4)", *lines, "s[i] >= 0 for i in 0..4", "binary x"])


def busy(window):
    runs = [
        ("gradient-descent", VALLEY),
        ("simplex", klee_minty(25)),
        ("highs", knapsacks()),
        ("ipopt", CHAIN),
    ]
    for method, text in runs:
        show(window, text, method, wait=False, max_iterations=10**8)
        workspace = window.workspace
        while len(workspace.run.trace) < 3:
            idle(50)
        working, resting = frame_times(window)
        assert workspace.is_busy, f"{method} ended too soon"

        def stop(workspace=workspace):
            workspace.stop()
            while workspace.is_busy:
                idle(1)

        stopping = timed(stop)
        report(f"Frame during {method}, 95th percentile", working, resting, "idle", 1.5)
        report(f"Stop of {method}", stopping, 1 / 60, "a frame at 60 Hz", "a few")


def scrub(window):
    def move(shown):
        slider = shown.timeline.slider
        slider.setValue(chance.randrange(slider.maximum()))
        QApplication.processEvents()

    other, chance = MainWindow(), random.Random(1)
    other.show()
    for each in (window, other):
        show(each, VALLEY, "gradient-descent", max_iterations=100)
        move(each)
    before = resident()
    show(window, VALLEY, "gradient-descent", max_iterations=100_000)
    assert [each.timeline.slider.maximum() for each in (window, other)] == [100_000, 100]
    assert window.size() == other.size()
    pairs = [[timed(partial(move, each)) for each in (window, other)] for _ in range(200)]
    report("Scrubbing 100,000 steps", *map(median, zip(*pairs, strict=True)), "100 steps", 2)
    print(f"Memory of 100,000 steps: {(resident() - before) / 1e6:.0f} MB (under 100)")
    other.close()


def main(*names):
    window = open_window()
    window.files.may_discard = lambda: True
    QTest.qWaitForWindowExposed(window)
    for part in (scrub, start, drags, busy):  # memory first, before any is freed for reuse
        if not names or part.__name__ in names:
            part(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["OPTSTUDIO_HOME"]:
        main(*sys.argv[1:])
