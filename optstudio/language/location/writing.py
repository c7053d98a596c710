"""Write the statements of a location problem."""

import re
from collections.abc import Iterable
from typing import Any

from optstudio.language.location.statements import WORD, Place
from optstudio.model.location.rational import rational
from optstudio.model.numbers import literal


def number_text(value: Any) -> str:
    """As short as it reads back: 0.25, 1/3, 1e+20."""
    return min(literal(float(value)), literal(rational(float(value))), key=lambda t: len(t) > 12)


def points_text(points: Iterable[Any]) -> str:
    return " ".join(f"({number_text(x)}, {number_text(y)})" for x, y in points)


def site_line(name: str, x: str, y: str, weight: str = "", keyword: str = "site") -> str:
    if name and not re.fullmatch(WORD, name):
        name = '"' + re.sub(r'(["\\])', r"\\\1", " ".join(name.splitlines())) + '"'
    weighed = "" if weight in ("", "1") else f"weight {weight}"
    return " ".join(filter(None, [keyword, name, f"({x}, {y})", weighed]))


def place_line(keyword: str, place: Place) -> str:
    x, y, weight = map(number_text, (place.x, place.y, place.weight))
    return site_line(place.name, x, y, weight, keyword)
