"""A document is a text in some syntax. Files of every kind are opened as one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from optstudio.formats.files import decode, read_bytes
from optstudio.language.dialects import Settings, dialect_of, parse_text
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.registry import Registry

OPT = "opt"


@dataclass(frozen=True)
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


def find_syntax(id: str) -> Syntax:
    for syntax in SYNTAXES:
        if syntax.id == id:
            return syntax
    raise InputError(f"'{id}' is not a known kind of problem file")


@dataclass(frozen=True)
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
    """A file with an unknown extension is read as .opt."""
    extension = extension_of(path)
    syntax = next((s.id for s in SYNTAXES if extension in s.extensions), OPT)
    return Document(decode(read_bytes(path)), syntax, settings or {})
