"""Record docs/demo.gif from the real window: xvfb-run python packaging/record_demo.py."""

import math
import os
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

from optstudio.formats.gallery import examples
from optstudio.gui.app import open_window

LEFT = Qt.MouseButton.LeftButton
frames, durations = [], []


def shoot(window, milliseconds, pointer=None):
    QTest.qWait(250)
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    if pointer is not None:
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(Qt.GlobalColor.black)
            arrow = [(0, 0), (0, 17), (5, 13), (12, 12)]
            painter.drawPolygon([QPointF(pointer) + QPointF(*corner) for corner in arrow])
    frame = Image.frombytes("RGBX", (image.width(), image.height()), bytes(image.constBits()))
    frames.append(frame.convert("RGB").quantize(200, Image.Quantize.FASTOCTREE))
    durations.append(milliseconds)


def open_example(window, title):
    window.files.show(next(example for example in examples() if example.title == title).session)
    QTest.qWait(600)


def step_through(window, count, milliseconds):
    for position in range(count):
        window.workspace.go_to(position)
        shoot(window, milliseconds)


def drag(window, path):
    canvas = window.pictures.open("plane").canvas
    spots = [canvas.position_of(point).toPoint() for point in path]
    QTest.mousePress(canvas, LEFT, pos=spots[0])
    for spot in spots:
        QTest.mouseMove(canvas, spot)
        shoot(window, 130, canvas.mapTo(window, spot))
    QTest.mouseRelease(canvas, LEFT, pos=spots[-1])
    durations[-1] = 900


with tempfile.TemporaryDirectory() as os.environ["OPTSTUDIO_HOME"]:
    window = open_window()
    window.files.may_discard = lambda: True
    window.resize(1280, 720)
    open_example(window, "Production plan")
    step_through(window, 4, 1300)
    drag(window, [(100 - 5 * k, 50) for k in range(13)])
    open_example(window, "BFGS learns the curvature")
    drag(window, [(-1.2 + 0.09 * k, 1.5 - 1.3 * math.sin(k / 7)) for k in range(9)])
    open_example(window, "Walk round a polytope")
    step_through(window, 5, 700)
    open_example(window, "A flow that must be taken back")
    step_through(window, 4, 800)
    window.close()
target = Path(__file__).parents[1] / "docs" / "demo.gif"
frames[0].save(target, save_all=True, append_images=frames[1:], duration=durations, loop=0)
