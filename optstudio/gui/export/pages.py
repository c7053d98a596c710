"""Lay pieces of HTML out on A4 pages. Qt's own pagination would cut tableaus in two."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import QFont, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from optstudio.formats.report.html import STYLE

_FOOTER = 30
_GAP = 8


def print_pages(
    buffer: QBuffer, title: str, pieces: Sequence[str], images: Mapping[str, QImage]
) -> None:
    """A piece is kept on one page, unless it is longer than a page."""
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(20, 18, 20, 12), QPageLayout.Unit.Millimeter)
    width, height = writer.width(), writer.height() - _FOOTER
    font = QFont()
    font.setPixelSize(12)
    page, used = 0, float(height)
    with QPainter(writer) as painter:
        painter.setFont(font)
        for piece in pieces:
            document = _document(piece, images, font, width)
            whole = document.size().height()
            if whole > height:
                document.setPageSize(QSizeF(width, height))
            for part in range(document.pageCount()):
                if used + whole > height:
                    if page:
                        writer.newPage()
                    page, used = page + 1, 0
                    painter.drawText(
                        QRectF(0, height, width, _FOOTER), Qt.AlignmentFlag.AlignCenter, str(page)
                    )
                painter.save()
                painter.translate(0, used - part * height)
                document.drawContents(painter, QRectF(0, part * height, width, height))
                painter.restore()
                used += whole + _GAP


def _document(html: str, images: Mapping[str, QImage], font: QFont, width: int) -> QTextDocument:
    document = QTextDocument()
    for name, image in images.items():
        if f'"{name}"' in html:
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
    document.setDefaultFont(font)
    document.setDefaultStyleSheet(STYLE)
    document.setDocumentMargin(2)
    document.setHtml(f"<body>{html}</body>")
    document.setTextWidth(width)
    return document
