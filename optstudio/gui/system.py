"""Say what is missing before Qt aborts without a useful word. This module imports no Qt."""

import ctypes
import os
import sys

# Library to Debian package.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def obstacle(*, needs_display: bool) -> str | None:
    """Why Qt cannot start here, with the remedy; None if it can."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    chosen = platform or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    uses_x11 = needs_display and chosen == "xcb"
    if uses_x11 and not os.environ.get("DISPLAY"):
        return "There is no display to open a window on. 'optstudio solve FILE' needs none."
    libraries = _ALWAYS | _X11 if uses_x11 else _ALWAYS
    if missing := [package for name, package in libraries.items() if not _loads(name)]:
        return (
            "Qt needs system libraries that are not installed. On Debian or Ubuntu:\n"
            f"  sudo apt-get install {' '.join(missing)}"
        )
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
