"""Light and dark colours, after the colour-blind-safe palettes of Okabe and Ito and of Tol."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from optstudio.frozen import frozen

RESOURCES = Path(__file__).parent.parent / "resources"


@frozen(eq=False)
class Theme:
    name: str
    colours: Mapping[str, str]  # the roles of marks, and the window's own
    palette: tuple[str, ...]

    def colour(self, name: str, alpha: float = 1.0) -> QColor:
        colour = QColor(self.colours[name])
        colour.setAlphaF(alpha)
        return colour

    def series(self, index: int) -> QColor:
        return QColor(self.palette[index % len(self.palette)])


_LIGHT_AND_DARK = {
    "paper": ("#ffffff", "#1b1f27"),
    "panel": ("#f3f5f8", "#242933"),
    "border": ("#d9dee6", "#39404e"),
    "scroll": ("#bcc4d0", "#4d5668"),
    "grid": ("#eef1f5", "#262b35"),
    "hover": ("#e5e9f0", "#303744"),
    "selection": ("#d3e6f6", "#2b4562"),
    "text": ("#1d2430", "#e4e8ef"),
    "dim": ("#5f6b7c", "#9ba5b5"),
    "accent": ("#0072b2", "#62b5f0"),
    "plain": ("#465164", "#b4bdcc"),
    "muted": ("#98a1b0", "#6b7588"),
    "faint": ("#ecdcea", "#3d3144"),
    "region": ("#3d9fdb", "#4aa3dd"),
    "objective": ("#a0408f", "#dc94cc"),
    "path": ("#c77700", "#f0a830"),
    "focus": ("#0062a3", "#7cc4f8"),
    "model": ("#4b3fb0", "#a9a0f5"),
    "good": ("#00805c", "#35c99a"),
    "bad": ("#cc3d14", "#ff8260"),
}
LIGHT = Theme(
    "light",
    {name: pair[0] for name, pair in _LIGHT_AND_DARK.items()},
    ("#0072b2", "#009e73", "#cc79a7", "#d55e00", "#332288", "#999933", "#56b4e9", "#882255"),
)
DARK = Theme(
    "dark",
    {name: pair[1] for name, pair in _LIGHT_AND_DARK.items()},
    ("#62b5f0", "#35c99a", "#e8a0c8", "#ff8260", "#a9a0f5", "#ddcc77", "#99ddff", "#ee6677"),
)
_applied = [LIGHT]


def current_theme() -> Theme:
    return _applied[0]


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if theme is _applied[0] and application.styleSheet():
        return
    _applied[0] = theme
    role, palette = QPalette.ColorRole, QPalette(theme.colour("panel"))
    for name, roles in {
        "panel": (role.Window, role.Button, role.AlternateBase),
        "paper": (role.Base, role.ToolTipBase, role.HighlightedText),
        "text": (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        "accent": (role.Highlight, role.Link, role.Accent),
        "muted": (role.PlaceholderText,),
    }.items():
        for each in roles:
            palette.setColor(each, theme.colour(name))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.colour("muted"))
    application.setPalette(palette)
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    icons = (RESOURCES / "icons").as_posix()
    application.setStyleSheet(sheet.substitute(theme.colours, icons=icons))


@cache
def _icon_pixmap(name: str, colour: str, width: int, height: int) -> QPixmap:
    source = (RESOURCES / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    pixmap = QPixmap(width, height)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(source.replace("currentColor", colour).encode())).render(painter)
    return pixmap


def icon(name: str, colour: str = "plain") -> QIcon:
    """In the current theme; ask again after the theme changes."""
    made, colours = QIcon(), current_theme().colours
    made.addPixmap(_icon_pixmap(name, colours[colour], 72, 72))
    made.addPixmap(_icon_pixmap(name, colours["scroll"], 72, 72), QIcon.Mode.Disabled)
    return made
