"""Draw shaded polygons."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from optstudio.display.facets import Facets
from optstudio.display.viewport import Viewport
from optstudio.gui.paint.geometry import qpolygon
from optstudio.gui.theme import Theme


def draw_facets(painter: QPainter, viewport: Viewport, theme: Theme, mark: Facets) -> None:
    if not len(mark.outlines):
        return
    paper, own, region = (
        np.array([colour.red(), colour.green(), colour.blue()])
        for colour in map(theme.colour, ("paper", mark.role, "region"))
    )
    full = own if mark.in_region is None else np.where(mark.in_region[:, None], region, own)
    shades = (paper + mark.tones[:, None] * (full - paper)) * mark.lights[:, None]
    alpha = round(255 * mark.opacity)
    corners = qpolygon(np.clip(viewport.to_pixels(np.concatenate(mark.outlines)), -1e6, 1e6))
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    # Smoothed edges would let the background show between opaque neighbours.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, mark.opacity < 1)
    first = 0
    colours = np.clip(shades, 0, 255).astype(int).tolist()
    for count, (red, green, blue) in zip(map(len, mark.outlines), colours, strict=True):
        painter.setBrush(QColor(red, green, blue, alpha))
        painter.drawConvexPolygon(corners.mid(first, count))
        first += count
    painter.restore()
