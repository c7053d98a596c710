"""The examples by topic. Their thumbnails are drawn from the examples themselves, one by one."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QIcon, QPainter, QPixmap, QShowEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QPushButton, QWidget

from optstudio.algorithms.method import find_method
from optstudio.formats.gallery import Example, examples
from optstudio.gui.export.pictures import thumbnail_shot
from optstudio.gui.state.workspace import Workspace
from optstudio.gui.theme import Theme, current_theme
from optstudio.gui.widgets.basics import column, label, row
from optstudio.running.auto import AUTO

_THUMBNAIL = QSize(200, 132)
_DRAWN_AT = QSize(300, 198)
_ALL = "All examples"


class Gallery(QDialog):
    def __init__(self, window: QWidget, choose: Callable[[Example], None]) -> None:
        super().__init__(window)
        self.setWindowTitle("Examples")
        self._choose = choose
        self._examples = examples()
        self._drawn: dict[int, Theme] = {}
        self._studio, self._sitter = Workspace(), -1
        self._studio.time_limit = 2.0
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._draw_next)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.topics = QListWidget()
        self.topics.addItems([_ALL, *dict.fromkeys(example.topic for example in self._examples)])
        self.topics.setFixedWidth(self.topics.sizeHintForColumn(0) + 24)
        self.search.setFixedWidth(self.topics.width())
        self.cards = self._make_cards()
        self.title, self.about = label(tone="heading"), label(wrap=True)
        self.about.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.button = QPushButton("Open", default=True)
        self.button.clicked.connect(self._open)
        self.cards.itemDoubleClicked.connect(self._open)
        self.cards.currentRowChanged.connect(self._describe)
        self.topics.currentRowChanged.connect(self._filter)
        self.search.textChanged.connect(self._filter)
        foot = row(self.button, gap=14)
        foot.insertLayout(0, column(self.title, self.about, gap=2), 1)
        self.setLayout(column(row(column(self.search, self.topics), self.cards), foot, margin=10))
        self.resize(QSize(1210, 700).boundedTo(window.size() - QSize(30, 30)))
        self.topics.setCurrentRow(0)

    def _make_cards(self) -> QListWidget:
        cards = QListWidget()
        cards.setViewMode(QListWidget.ViewMode.IconMode)
        cards.setMovement(QListWidget.Movement.Static)
        cards.setResizeMode(QListWidget.ResizeMode.Adjust)
        cards.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        cards.setIconSize(_THUMBNAIL)
        cards.setGridSize(_THUMBNAIL + QSize(24, 2 * self.fontMetrics().height() + 18))
        cards.setWordWrap(True)
        blank = QPixmap(_THUMBNAIL)
        blank.fill(current_theme().colour("panel"))
        for example in self._examples:
            item = QListWidgetItem(QIcon(blank), example.title, cards)
            item.setSizeHint(cards.gridSize() - QSize(6, 4))
        return cards

    def _filter(self) -> None:
        topic, words = self.topics.currentItem().text(), self.search.text().lower().split()
        shown = []
        for index, example in enumerate(self._examples):
            parts = (example.title, example.about, example.session.setup.method, example.topic)
            text = " ".join(parts).lower()
            fits = all(word in text for word in words) if words else topic in (_ALL, example.topic)
            self.cards.item(index).setHidden(not fits)
            shown += [index] * fits
        self.cards.setCurrentRow(shown[0] if shown else -1)
        self._timer.start()

    def _describe(self, index: int) -> None:
        self.button.setEnabled(index >= 0)
        if index < 0:
            self.title.setText("No example matches.")
            self.about.clear()
            return
        example = self._examples[index]
        method = example.session.setup.method
        self.title.setText(
            example.title if method == AUTO else f"{example.title} · {find_method(method).name}"
        )
        self.about.setText(example.about)

    def _open(self) -> None:
        self.accept()
        self._choose(self._examples[self.cards.currentRow()])

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    @property
    def is_drawing(self) -> bool:
        return self._timer.isActive()

    def _draw_next(self) -> None:
        studio, theme = self._studio, current_theme()
        if studio.is_busy:
            return
        if self._sitter >= 0:
            icon = QIcon(picture := self._thumbnail(theme))
            icon.addPixmap(picture, QIcon.Mode.Selected)
            self.cards.item(self._sitter).setIcon(icon)
            self._drawn[self._sitter], self._sitter = theme, -1
        waiting = [
            k
            for k in range(self.cards.count())
            if self._drawn.get(k) is not theme and not self.cards.item(k).isHidden()
        ]
        if not waiting:
            self._timer.stop()
            return
        self._sitter = min(
            waiting, key=lambda k: self.cards.visualItemRect(self.cards.item(k)).bottom() < 0
        )
        studio.load(self._examples[self._sitter].session)

    def _thumbnail(self, theme: Theme) -> QPixmap:
        scale = 2 * _THUMBNAIL.width() / _DRAWN_AT.width()
        if self._studio.scene.has_picture:
            shot = thumbnail_shot(self._studio, _DRAWN_AT)
            pixmap = QPixmap.fromImage(shot.image(scale, theme))
        else:
            pixmap = QPixmap(_THUMBNAIL * 2)
            pixmap.fill(theme.colour("paper"))
        pixmap.setDevicePixelRatio(2)
        with QPainter(pixmap) as painter:
            painter.setPen(theme.colour("border"))
            painter.drawRect(0, 0, _THUMBNAIL.width(), _THUMBNAIL.height())
            if not self._studio.scene.has_picture:
                font = painter.font()
                font.setPixelSize(10)
                painter.setFont(font)
                painter.setPen(theme.colour("dim"))
                painter.drawText(
                    8, 6, 186, 122, Qt.AlignmentFlag.AlignLeft, self._studio.document.text[:600]
                )
        return pixmap
