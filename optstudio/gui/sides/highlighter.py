"""Colours for the problem's text."""

import re
from functools import cache

from PySide6.QtGui import QFont, QSyntaxHighlighter, QTextCharFormat, QTextDocument

from optstudio.gui.theme import current_theme
from optstudio.language.algebra.expression_parser import FUNCTIONS

_COLOURS = {
    "comment": "dim",
    "keyword": "focus",
    "function": "model",
    "number": "good",
    "label": "objective",
}


def utf16_length(text: str) -> int:
    """Qt counts positions in UTF-16 units."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


@cache
def _pattern(keywords: tuple[str, ...]) -> re.Pattern[str]:
    words = "|".join(map(re.escape, sorted(keywords, key=len, reverse=True)))
    return re.compile(
        rf"(?P<comment>#.*)|(?P<function>\b(?:{'|'.join(FUNCTIONS)})(?=\())"
        rf"|(?P<keyword>(?<!\w)(?:{words})(?!\w))|(?P<label>^\s*\w+(?:\[[^\]]*\])?(?=\s*:))"
        r"|(?P<number>(?<!\w)[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)",
        re.IGNORECASE,
    )


class Highlighter(QSyntaxHighlighter):
    def __init__(self, document: QTextDocument) -> None:
        super().__init__(document)
        self.keywords: tuple[str, ...] = ()  # none: no colours at all

    def highlightBlock(self, text: str) -> None:
        if not self.keywords or len(text) > 2000:
            return
        for match in _pattern(self.keywords).finditer(text):
            style = QTextCharFormat()
            style.setForeground(current_theme().colour(_COLOURS[str(match.lastgroup)]))
            if match.lastgroup == "keyword":
                style.setFontWeight(QFont.Weight.Bold)
            self.setFormat(utf16_length(text[: match.start()]), utf16_length(match[0]), style)
