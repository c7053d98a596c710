"""The examples that ship with the app: one TOML file a topic, in resources/examples."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup
from optstudio.frozen import frozen
from optstudio.running.auto import AUTO

ABOUT = "about"  # the view setting that holds what to watch and what to try
_FOLDER = Path(__file__).parent.parent / "resources" / "examples"
_ORDER = (
    *("linear", "duality", "interior", "large", "three", "integer", "network", "transport"),
    *("unconstrained", "fitting", "constrained", "nonsmooth", "location"),
)


@frozen(eq=False)
class Example:
    topic: str
    title: str
    about: str
    session: Session
    status: str  # what solving it gives; the tests hold it to that
    objective: float | None


def _example(topic: str, entry: dict[str, Any]) -> Example:
    setup = Setup(Document(entry["text"]), entry.get("method", AUTO), entry.get("options", {}))
    session = Session(setup, view={**entry.get("view", {}), ABOUT: entry["about"]})
    return Example(
        topic, entry["title"], entry["about"], session, entry["status"], entry.get("objective")
    )


def _read(path: Path) -> list[Example]:
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    return [_example(content["topic"], entry) for entry in content["example"]]


def first_example() -> Example:
    return _read(_FOLDER / "linear.toml")[0]


@cache
def examples() -> list[Example]:
    def rank(path: Path) -> tuple[int, str]:
        places = (k for k, word in enumerate(_ORDER) if path.stem.startswith(word))
        return next(places, len(_ORDER)), path.stem

    return [example for path in sorted(_FOLDER.glob("*.toml"), key=rank) for example in _read(path)]
