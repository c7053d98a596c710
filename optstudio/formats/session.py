"""Sessions (.optstudio): versioned JSON with the problem, method, options, pins and view."""

import json
from collections.abc import Mapping
from dataclasses import field
from pathlib import Path
from typing import Any, TypeVar

from optstudio.algorithms.method import find_method
from optstudio.formats.document import Document, extension_of, find_syntax, read_document
from optstudio.formats.files import decode, read_bytes, write_atomically
from optstudio.frozen import frozen
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError
from optstudio.model.limits import MAX_MAGNITUDE
from optstudio.running.auto import AUTO

EXTENSION = ".optstudio"
VERSION = 1
_FORMAT = "optstudio-session"

T = TypeVar("T")


@frozen
class Setup:
    """All that is needed to make a run again. Methods are deterministic, so a pin is a Setup."""

    document: Document
    method: str = AUTO
    options: Mapping[str, Any] = field(default_factory=dict)


@frozen
class Session:
    setup: Setup
    pins: tuple[Setup, ...] = ()
    view: Mapping[str, Any] = field(default_factory=dict)  # JSON values; unknown keys are kept


def open_session(path: Path, settings: Settings | None = None) -> Session:
    """A session file, or any problem file as a new session."""
    try:
        if extension_of(path) == EXTENSION:
            return parse_session(decode(read_bytes(path)))
        return Session(Setup(read_document(path, settings)))
    except InputError as error:
        error.file = str(path)
        raise


def save_session(path: Path, session: Session) -> None:
    write_atomically(path, session_bytes(session))


def session_bytes(session: Session) -> bytes:
    def pin_record(pin: Setup) -> dict[str, Any]:
        record = _setup_record(pin)
        if pin.document == session.setup.document:
            del record["problem"]
        return record

    record = {
        "format": _FORMAT,
        "version": VERSION,
        **_setup_record(session.setup),
        "pins": [pin_record(pin) for pin in session.pins],
        "view": dict(session.view),
    }
    return (json.dumps(record, indent=1, allow_nan=False) + "\n").encode()


def _setup_record(setup: Setup) -> dict[str, Any]:
    document = setup.document
    problem = {
        "syntax": document.syntax,
        "text": document.text,
        "settings": dict(document.settings),
    }
    return {"problem": problem, "method": setup.method, "options": dict(setup.options)}


def parse_session(text: str) -> Session:
    try:
        record = json.loads(text, parse_constant=_finite, parse_float=_finite, parse_int=_whole)
    except json.JSONDecodeError as error:
        message = f"the session is damaged: {error.msg[0].lower()}{error.msg[1:]}"
        raise InputError(message, line=error.lineno, column=error.colno) from None
    except (ValueError, RecursionError):
        raise InputError("the session is damaged: it holds a value out of all range") from None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise InputError("this is not an OptStudio session")
    version = _field(record, "version", int)
    if version > VERSION:
        raise InputError(
            f"this session has format version {version}, and this OptStudio reads up to "
            f"{VERSION}: update OptStudio to open it"
        )
    if version < 1:
        raise InputError(f"the session is damaged: there is no format version {version}")
    setup = _setup(record, None)
    pins = tuple(_setup(pin, setup.document) for pin in _field(record, "pins", list))
    return Session(setup, pins, _field(record, "view", dict))


def _finite(text: str) -> float:
    if not abs(number := float(text)) <= MAX_MAGNITUDE:
        raise ValueError(text)
    return number


def _whole(text: str) -> int:
    _finite(text)
    return int(text)


def _field(record: Any, key: str, kind: type[T]) -> T:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind):
        raise InputError(f"the session is damaged: '{key}' is missing or of the wrong kind")
    return value


def _setup(record: Any, document: Document | None) -> Setup:
    method, options = _field(record, "method", str), _field(record, "options", dict)
    if method != AUTO:
        find_method(method).settle(options)
    if document is None or "problem" in record:
        problem = _field(record, "problem", dict)
        settings = _field(problem, "settings", dict)
        syntax = find_syntax(_field(problem, "syntax", str)).id
        texts = {name: _field(settings, name, str) for name in settings}
        document = Document(_field(problem, "text", str), syntax, texts)
    return Setup(document, method, options)
