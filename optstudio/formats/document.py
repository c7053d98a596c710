"""A document is a text in some syntax. Files of every kind are opened as one."""

from collections.abc import Callable
from dataclasses import field
from pathlib import Path

from optstudio.formats.files import decode, read_bytes
from optstudio.formats.guessing import guess_extension
from optstudio.frozen import frozen
from optstudio.language.dialects import Settings, dialect_of, parse_text
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.registry import Registry

OPT = "opt"


@frozen
class Syntax:
    """A notation for problems. `id` is stored in sessions, so it never changes.

    `settings` names what such a file leaves open, which `parse` takes from outside.
    """

    id: str
    label: str
    extensions: tuple[str, ...]
    parse: Callable[[str, Settings], Problem]
    settings: tuple[str, ...] = ()


SYNTAXES: Registry[Syntax] = Registry("optstudio.formats")
SYNTAXES.add(Syntax(OPT, "OptStudio problem", (".opt", ".txt"), parse_text))


@frozen
class Importer:
    """Files that are turned into .opt text as they are opened, such as tables."""

    label: str
    extensions: tuple[str, ...]
    convert: Callable[[bytes, Settings], str]
    settings: tuple[str, ...]


IMPORTERS: Registry[Importer] = Registry("optstudio.formats")


def find_syntax(id: str) -> Syntax:
    for syntax in SYNTAXES:
        if syntax.id == id:
            return syntax
    raise InputError(f"'{id}' is not a known kind of problem file")


@frozen
class Document:
    text: str
    syntax: str = OPT
    settings: Settings = field(default_factory=dict)

    def problem(self) -> Problem:
        try:
            return find_syntax(self.syntax).parse(self.text, self.settings)
        except InputError as error:
            raise error.locate(self.text) from None

    def setting_names(self, problem: Problem) -> set[str]:
        """What can be set from outside: the params, and what the syntax leaves open."""
        owner = dialect_of(self.text) if self.syntax == OPT else find_syntax(self.syntax)
        return {*owner.settings, *(param.name for param in problem.params)}


def extension_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_document(path: Path, settings: Settings | None = None) -> Document:
    """`settings` are for an importer. An extension that says nothing leaves it to the content."""
    extension, data = extension_of(path), read_bytes(path)
    known = [e for kind in (*SYNTAXES, *IMPORTERS) for e in kind.extensions if e != ".txt"]
    if extension not in known:
        extension = ".xlsx" if data.startswith(b"PK\3\4") else guess_extension(decode(data))
    for importer in IMPORTERS:
        if extension in importer.extensions:
            return Document(importer.convert(data, settings or {}))
    return Document(decode(data), syntax_with(extension))


def syntax_with(extension: str) -> str:
    return next((syntax.id for syntax in SYNTAXES if extension in syntax.extensions), OPT)


def import_settings(path: Path) -> set[str]:
    """The names that steer how this file is read."""
    extension = extension_of(path)
    return {n for i in IMPORTERS if extension in (*i.extensions, ".txt") for n in i.settings}
