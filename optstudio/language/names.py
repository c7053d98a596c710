"""Names that every notation accepts."""

import re
import unicodedata
from collections.abc import Iterable

from optstudio.language.algebra.expression_parser import FUNCTIONS
from optstudio.language.algebra.statement_parser import ASSIGNMENTS, DOMAINS
from optstudio.language.algebra.tokens import SENSES

_RESERVED = {
    *(*FUNCTIONS, *ASSIGNMENTS, *DOMAINS, *SENSES, "for", "in", "st", "pi", "e", "inf", "infinity"),
    *("fit", "data", "locate", "network", "transport", "assignment", "game", "site"),
    *("subject", "such", "bound", "bounds", "general", "generals", "gen", "binaries", "end"),
    *("semi", "semis", "sos", "minimum", "maximum", "nan", "marker", "lazy", "user"),
}
_LONGEST = 200


def plain_names(names: Iterable[str]) -> list[str]:
    """Distinct words of ASCII letters, digits and underscores; a name that is one stays."""
    originals = list(names)
    wanted = [_plain(name) for name in originals]
    kept = {name for name, word in zip(originals, wanted, strict=True) if name == word}
    made: dict[str, None] = {}
    for position, (name, word) in enumerate(zip(originals, wanted, strict=True), 1):
        unique = word
        while unique in made or (unique in kept and unique != name):
            unique += f"_{position}"
        made[unique] = None
    return list(made)


def _plain(name: str) -> str:
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    word = re.sub(r"[^A-Za-z0-9_]+", "_", letters.rstrip("])"))[:_LONGEST]
    return word if word[:1].isalpha() and word.lower() not in _RESERVED else f"v_{word}"
