"""What the app remembers between starts: recent files, the layout, and unsaved work."""

import os
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QSettings, QStandardPaths

from optstudio.formats.session import EXTENSION, Session, open_session, save_session
from optstudio.model.errors import InputError

_MOST_RECENT = 10
_ORIGIN = "recovered from"


def home() -> Path:
    location = QStandardPaths.StandardLocation.GenericDataLocation
    return Path(
        os.environ.get("OPTSTUDIO_HOME")
        or Path(QStandardPaths.writableLocation(location), "OptStudio")
    )


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    stored = settings().value("recent", "")
    return [Path(name) for name in str(stored).split("\n") if name]


def remember_file(path: Path) -> None:
    paths = list(dict.fromkeys([path.resolve(), *recent_files()]))[:_MOST_RECENT]
    settings().setValue("recent", "\n".join(map(str, paths)))


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old
    return lock


@dataclass(eq=False)
class Orphan:
    """Unsaved work whose window is gone. It stays locked, so that only one window offers it."""

    session: Session
    origin: Path | None
    file: Path
    lock: QLockFile

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink()
        self.lock.unlock()


def orphans() -> Iterator[Orphan]:
    """The newest first."""
    for file in sorted((home() / "recovery").glob(f"*{EXTENSION}"), key=_age):
        lock = _lock_for(file)
        if lock.tryLock(0):
            try:
                session = open_session(file)
            except InputError:
                lock.unlock()  # perhaps from a newer version, which can still recover it
                continue
            view = dict(session.view)
            origin = view.pop(_ORIGIN, None)
            yield Orphan(
                replace(session, view=view),
                Path(origin) if isinstance(origin, str) else None,
                file,
                lock,
            )


def _age(file: Path) -> float:
    try:
        return -file.stat().st_mtime
    except OSError:
        return 0.0


class Draft:
    """One window's copy of its unsaved work. A lock tells other windows that it is alive."""

    def __init__(self) -> None:
        self._file = home() / "recovery" / f"{uuid.uuid4().hex}{EXTENSION}"
        self._lock = _lock_for(self._file)

    def keep(self, session: Session, origin: Path | None) -> None:
        """Raises OSError."""
        self._file.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        view = {**session.view, _ORIGIN: origin and str(origin.resolve())}
        save_session(self._file, replace(session, view=view))

    def drop(self) -> None:
        if self._lock.isLocked():
            with suppress(OSError):
                self._file.unlink()
            self._lock.unlock()
