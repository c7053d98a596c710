"""Errors that the user must see."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget


def complain(window: QWidget, headline: str, cause: str) -> None:
    box = QMessageBox(
        QMessageBox.Icon.Warning, "OptStudio", f"{headline}\n\n{cause}", parent=window
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
