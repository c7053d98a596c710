"""Figures as PNG, SVG, PDF and GIF, always in the light theme."""

import io
from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from optstudio.display.detail import Chart
from optstudio.display.extent import chart_box
from optstudio.display.viewport import Box, Viewport, fit
from optstudio.frozen import frozen
from optstudio.gui.paint.fields import Fields
from optstudio.gui.paint.picture import Figure, paint_figure, plot_area
from optstudio.gui.state.figures import Figures
from optstudio.gui.state.space_figures import SpaceFigures, shows_space
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import LIGHT, Theme

FULL_SIZE = QSize(800, 560)
_SCREEN_DPI = 96


@frozen(eq=False)
class Shot:
    """A figure that can be drawn again as the cursor moves."""

    size: QSize
    viewport: Viewport
    figure: Callable[[], Figure]
    fields: Fields

    def paint(self, device: QPaintDevice, theme: Theme = LIGHT) -> None:
        figure = replace(self.figure(), lit=(), dimmed=False)
        with QPainter(device) as painter:
            paint_figure(painter, self.size, self.viewport, figure, theme, self.fields)

    def image(self, scale: float = 2, theme: Theme = LIGHT) -> QImage:
        image = QImage(self.size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        self.paint(image, theme)
        image.setDevicePixelRatio(1)
        return image


def _viewport(box: Box, size: QSize, has_axes: bool, equal: bool) -> Viewport:
    area = plot_area(size, has_axes)
    return fit(box, area.width(), area.height(), equal)


def problem_shot(workspace: Workspace, size: QSize = FULL_SIZE, box: Box | None = None) -> Shot:
    """The plane, or the solid where the window would show that. `box` frames the plane."""
    if shows_space(workspace):
        return _space_shot(workspace, size)
    scene, figures = workspace.scene, Figures(workspace)
    box = box or figures.box()
    viewport = _viewport(box, size, scene.shows_axes, scene.equal_scales(box))
    return Shot(size, viewport, lambda: figures.figure(viewport), Fields())


def _space_shot(workspace: Workspace, size: QSize) -> Shot:
    figures = SpaceFigures(workspace)
    viewport = _viewport(figures.box(), size, has_axes=False, equal=True)

    def figure() -> Figure:
        figures.rebuild()
        return figures.figure(viewport)

    return Shot(size, viewport, figure, Fields())


def thumbnail_shot(workspace: Workspace, size: QSize) -> Shot:
    """Without axes and labels, which would be too small to read."""
    has_axes = workspace.scene.shows_axes and not shows_space(workspace)
    whole = problem_shot(workspace, size + (size - plot_area(size, has_axes).size()))
    figure = whole.figure()
    marks = [replace(mark, label="") for mark in figure.marks]
    return replace(whole, size=size, figure=lambda: replace(figure, marks=marks, axis_labels=None))


def chart_shot(chart: Chart, size: QSize) -> Shot:
    viewport = _viewport(chart_box(chart), size, chart.has_axes, chart.equal_scales)
    return Shot(size, viewport, lambda: Figure.of(chart), Fields())


def written(write: Callable[[QBuffer], object]) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def png(shot: Shot) -> bytes:
    return written(lambda buffer: shot.image().save(buffer, "PNG"))  # type: ignore[call-overload]


def svg(shot: Shot) -> bytes:
    def write(buffer: QBuffer) -> None:
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # Tiny 1.2 cannot clip
        generator.setOutputDevice(buffer)
        generator.setResolution(_SCREEN_DPI)
        generator.setSize(shot.size)
        generator.setViewBox(QRect(0, 0, shot.size.width(), shot.size.height()))
        generator.setTitle("OptStudio picture")
        generator.setDescription("")
        shot.paint(generator)

    return written(write)


def pdf(shot: Shot) -> bytes:
    def write(buffer: QBuffer) -> None:
        writer = QPdfWriter(buffer)
        writer.setResolution(_SCREEN_DPI)
        inches = QSizeF(shot.size) / _SCREEN_DPI
        writer.setPageSize(
            QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
        )
        writer.setPageMargins(QMarginsF())
        shot.paint(writer)

    return written(write)


def gif(images: Iterable[QImage]) -> bytes:
    from PIL import Image

    frames = []
    for image in images:
        pixels = image.convertToFormat(QImage.Format.Format_RGBX8888)
        frame = Image.frombytes(
            "RGBX", (pixels.width(), pixels.height()), bytes(pixels.constBits())
        )
        frames.append(frame.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE))
    durations = [max(120, min(900, 9000 // len(frames)))] * (len(frames) - 1) + [2500]
    file = io.BytesIO()
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return file.getvalue()
