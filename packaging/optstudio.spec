# The PyInstaller recipe; packaging/build runs it.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs, collect_submodules

ROOT = Path(SPECPATH).parent
sys.path.insert(0, str(ROOT))

# CasADi loads its solvers by name, so PyInstaller cannot see that Ipopt is needed. What Ipopt
# links against is found from there, and some forty other solvers are left behind.
ipopt = [
    library
    for library in collect_dynamic_libs("casadi")
    if re.search(r"casadi_nlpsol_ipopt\.(so|dll|dylib)$", library[0])
]
UNUSED_MODULES = [
    *("tkinter", "pytest", "networkx", "matplotlib", "setuptools", "mypy", "IPython", "OpenGL"),
    *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtSql", "PySide6.QtXml"),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "scipy.stats", "scipy.signal", "scipy.ndimage"),
    *("scipy.integrate", "scipy.interpolate", "scipy.io", "PIL._avif", "PIL._imagingtk", "PIL._webp"),
]
UNUSED_FILES = re.compile(
    r"Qt/translations/|Qt6(Qml|Quick|Pdf|VirtualKeyboard|EglF|Network)"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls)/"
    r"|platforms/libq(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)|libqtvirtualkeyboard|libqpdf"
    # The GTK theme plugin, and all that only it needs.
    r"|libqgtk3|^lib(gtk-3|gdk|cairo|pango|atk|atspi|epoxy|gio-|pixman|thai|datrie|fribidi)"
)

analysis = Analysis(
    [str(ROOT / "optstudio" / "__main__.py")],
    pathex=[str(ROOT)],
    binaries=ipopt,
    datas=[
        (str(ROOT / "optstudio" / "resources"), "optstudio/resources"),
        (str(ROOT / "docs" / "*.md"), "optstudio/resources/manual"),
    ],
    # The registries import their modules by walking the package.
    hiddenimports=collect_submodules("optstudio", lambda name: not name.endswith("__main__")),
    excludes=UNUSED_MODULES,
)


def used(entries):
    return [entry for entry in entries if not UNUSED_FILES.search(Path(entry[0]).as_posix())]


program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="optstudio",
)
COLLECT(program, used(analysis.binaries), used(analysis.datas), name="optstudio")
