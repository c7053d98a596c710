"""Which parser reads a text: the first word decides, and algebra is the default."""

import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

from optstudio.frozen import frozen
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.registry import Registry

# Values from outside the text: a param, or what an imported file leaves open.
Settings: TypeAlias = Mapping[str, str]

_FIRST_WORD = re.compile(r"(?:\s|#[^\n]*+)*+(\w*)")


@frozen
class Dialect:
    """One kind of problem text.

    `recognises` gets the first word in lower case and the whole text. `typeset` gives the
    preview as the HTML subset that Qt knows. `settings` are the names that `parse` takes
    besides the text's params.
    """

    name: str
    recognises: Callable[[str, str], bool]
    parse: Callable[[str, Settings], Problem]
    typeset: Callable[[str], str]
    keywords: tuple[str, ...]
    settings: tuple[str, ...] = ()


DIALECTS: Registry[Dialect] = Registry("optstudio.language")


def first_word(text: str) -> str:
    match = _FIRST_WORD.match(text)
    return match[1].lower() if match else ""


def is_blank(text: str) -> bool:
    match = _FIRST_WORD.match(text)
    return match is not None and match.start(1) == len(text)


def dialect_of(text: str) -> Dialect:
    word = first_word(text)
    ordered = sorted(DIALECTS, key=lambda dialect: dialect.name == "algebra")
    return next(dialect for dialect in ordered if dialect.recognises(word, text))


def parse_text(text: str, settings: Settings | None = None) -> Problem:
    if is_blank(text):
        raise InputError("there is no problem here: start with, say, 'minimize x^2'", line=1)
    try:
        return dialect_of(text).parse(text, settings or {})
    except InputError as error:
        raise error.locate(text) from None
