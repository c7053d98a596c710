"""Place labels where they cover neither each other nor a marked point."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from optstudio.display.typography import with_minus_signs

_MOST_LABELS = 300
_AROUND = ((1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1.3), (0, 1.3), (1.3, 0), (-1.3, 0))


class Labels:
    """Collects wishes while marks are drawn; `draw` grants them, the last drawn first."""

    def __init__(self, painter: QPainter, area: QRectF, paper: QColor) -> None:
        self._painter = painter
        self._area = area
        self._paper = QColor(paper)
        self._paper.setAlphaF(0.82)
        self._metrics = QFontMetricsF(painter.font())
        self._taken: list[QRectF] = []
        self._wishes: list[tuple[str, QColor, Sequence[tuple[float, float]], float | None]] = []

    def keep_clear(self, x: float, y: float, radius: float) -> None:
        if len(self._taken) < _MOST_LABELS:
            self._taken.append(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))

    def beside(self, text: str, colour: QColor, x: float, y: float, gap: float) -> None:
        if text:
            self._wishes.append((text, colour, [(x, y)], gap))

    def on(self, text: str, colour: QColor, places: Sequence[tuple[float, float]]) -> None:
        """Centred on the first of the places that is free."""
        if text and len(places):
            self._wishes.append((text, colour, places, None))

    def draw(self) -> None:
        painter = self._painter
        said: set[tuple[str, float, float]] = set()
        for text, colour, places, gap in self._wishes[: -_MOST_LABELS - 1 : -1]:
            if (saying := (text, places[0][0] // 2, places[0][1] // 2)) in said:
                continue  # a step and the verdict often name the same point
            said.add(saying)
            shown = with_minus_signs(text if len(text) <= 70 else text[:69] + "…")
            width, height = self._metrics.horizontalAdvance(shown) + 6, self._metrics.height()
            if gap is not None:
                (x, y), across, up = places[0], width / 2 + gap * 0.7, height / 2 + gap * 0.7
                centres: Sequence[tuple[float, float]] = [
                    (x + min(max(i, -1), 1) * (across + 2 * (abs(i) > 1) * gap * 0.2), y + j * up)
                    for i, j in _AROUND
                ]
            else:
                centres = places
            boxes = (QRectF(x - width / 2, y - height / 2, width, height) for x, y in centres)
            if (box := next(filter(self._is_free, boxes), None)) is not None:
                self._taken.append(box)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self._paper)
                painter.drawRoundedRect(box, 3, 3)
                painter.setPen(colour)
                painter.drawText(QPointF(box.left() + 3, box.top() + self._metrics.ascent()), shown)

    def _is_free(self, box: QRectF) -> bool:
        return self._area.contains(box) and not any(map(box.intersects, self._taken))
