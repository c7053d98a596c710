"""Help on the current method, and the manual."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from optstudio.algorithms.method import Method
from optstudio.formats.manual import manual_folder, method_page
from optstudio.gui.theme import current_theme
from optstudio.gui.widgets.basics import row

LANGUAGE = "language.md"
_HEADING = re.compile(r"#+ ")
_FIRST = (LANGUAGE, "tour.md", "methods.md")
_FOR_DEVELOPERS = ("architecture.md", "benchmarks.md", "installing.md")


class HelpDialog(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("Help")
        folder = manual_folder()
        others = sorted({path.name for path in folder.glob("*.md")} - {*_FIRST, *_FOR_DEVELOPERS})
        names = [name for name in (*_FIRST, *others) if (folder / name).exists()]
        self._pages = {
            "": "",
            **{name: (folder / name).read_text(encoding="utf-8") for name in names},
        }
        self.contents = QListWidget()
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ") for text in self._pages.values()]
        )
        self.contents.setFixedWidth(280)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setWordWrap(True)
        self.contents.currentRowChanged.connect(self._show)
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(14)
        self.page.anchorClicked.connect(self._follow)
        self.setLayout(row(self.contents, self.page, gap=1))
        self.resize(QSize(980, 680).boundedTo(window.size()))

    def show_page(self, name: str, method: Method | None) -> None:
        """An empty name means the method's own page."""
        self._pages[""] = method_page(method) if method else ""
        first = self.contents.item(0)
        first.setText(f"This method: {method.name}" if method else "")
        first.setHidden(method is None)
        self.contents.setCurrentRow(-1)
        self._follow(QUrl(name if name or method else LANGUAGE))
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        if link.path() in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(link.path()))

    def _show(self, index: int) -> None:
        lines = list(self._pages.values())[index].split("\n")
        # Qt sets the rest of a heading small from its first code span on.
        lines = [line.replace("`", "") if _HEADING.match(line) else line for line in lines]
        self.page.setMarkdown("\n".join(line for line in lines if not line.startswith("![")))
        self._tidy()

    def _tidy(self) -> None:
        document = self.page.document()
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                style.setBorderBrush(current_theme().colour("border"))
                style.setBorderCollapse(True)
                style.setCellPadding(4)
                table.setFormat(style)
        block = document.begin().next()
        while block.isValid():
            if (heading := block.blockFormat()).headingLevel():
                heading.setTopMargin(16)
                QTextCursor(block).setBlockFormat(heading)
            block = block.next()
