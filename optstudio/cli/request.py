"""A file, a method and --set assignments, sorted into a session and its problem."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from optstudio.algorithms.method import find_method
from optstudio.formats.document import import_settings
from optstudio.formats.session import Session, Setup, open_session
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.running.auto import AUTO

# Makes a name mean the method's option, where the problem has a param of the same name.
_OPTION_PREFIX = "method."


def read_request(
    file: str, method: str | None, assignments: Sequence[tuple[str, str]]
) -> tuple[Session, Problem]:
    session = open_session(Path(file), dict(assignments))
    saved, consumed = session.setup, import_settings(Path(file))
    given = dict(assignments)
    method = method or saved.method
    if method != AUTO:
        find_method(method)
    try:
        problem = replace(saved.document, settings={**saved.document.settings, **given}).problem()
    except InputError as error:
        error.file = file
        raise
    settable = saved.document.setting_names(problem)
    settings = {**saved.document.settings, **{n: v for n, v in given.items() if n in settable}}
    options = dict(saved.options) if method == saved.method else {}
    options |= {
        n.removeprefix(_OPTION_PREFIX): v for n, v in given.items() if n not in settable | consumed
    }
    setup = Setup(replace(saved.document, settings=settings), method, options)
    return replace(session, setup=setup), problem
