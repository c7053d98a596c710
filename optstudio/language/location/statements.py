"""Read one statement of a location problem, and say exactly what is wrong with it."""

import re
from difflib import get_close_matches
from functools import lru_cache

from optstudio.frozen import frozen
from optstudio.model.errors import InputError, Span
from optstudio.model.location.distances import (
    L1,
    L2,
    LINF,
    SQUARED,
    Distance,
    Gauge,
    Norm,
    Vertical,
)
from optstudio.model.location.plane import MOST_FACILITIES
from optstudio.model.location.polygons import Corner, Outline, flaw
from optstudio.model.numbers import read_number, show_list

KEYWORDS = ("locate", "objective", "distance", "site", "forbid", "candidate")
# Squared distances times weights must stay within the range of floats.
LARGEST = 1e50
DECIMAL = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
WORD = r"[^\s()\"#,:]+"
QUOTED = r'"(?:[^"\\\n]|\\.)*"'

_NUMBER = rf"(?:[-−+][ ]*)?(?![-+]){DECIMAL}(?:[ ]*/[ ]*{DECIMAL})?"
_MOST_CORNERS = 5000
_OBJECTIVES = {"sum": False, "median": False, "max": True, "centre": True, "center": True}
_DISTANCES: dict[str, Distance] = {
    **{each.name: each for each in (L1, L2, LINF, SQUARED, Vertical(1), Vertical(2))},
    "manhattan": L1,
    "euclidean": L2,
    "perpendicular": L2,
    "perpendicular^2": SQUARED,
}
_PASTED = str.maketrans({"₁": "1", "₂": "2", "²": "^2", "∞": "inf", "_": "", " ": ""})
_gauge = lru_cache(maxsize=16)(Gauge.of)


@frozen
class Place:
    name: str
    x: float
    y: float
    weight: float = 1.0


class Cursor:
    def __init__(self, text: str, at: int = 0) -> None:
        self.text = text
        self.at = self.began = at  # `began` is where the last token did

    def take(self, pattern: str, *, across_lines: bool = False) -> str | None:
        gap = r"(?:\s|#[^\n]*+)*+" if across_lines else r"[^\S\n]*+"
        match = re.compile(f"{gap}({pattern})", re.IGNORECASE).match(self.text, self.at)
        if match is None:
            return None
        self.began, self.at = match.span(1)
        return match[1]

    def expect(self, pattern: str, wanted: str, *, across_lines: bool = False) -> str:
        token = self.take(pattern, across_lines=across_lines)
        if token is None:
            found = self.take(rf"{WORD}|[^\s#]")
            instead = f", not '{found[:30]}'" if found else ""
            raise self.error(f"expected {wanted}{instead}")
        return token

    def error(self, message: str, start: int | None = None) -> InputError:
        """About the last token, or everything since `start`."""
        return InputError(message, Span(self.began if start is None else start, self.at))

    def finish(self) -> None:
        if self.take(r",(?=[0-9])"):
            raise self.error("write a decimal point, not a comma: 0.5")
        if rest := self.take(r"[^\s#][^\n#]*"):
            raise self.error(
                f"'{rest.strip()[:30]}' does not belong here: write one statement a line"
            )

    def keyword(self) -> str:
        word = self.expect(r"\w+", f"one of {show_list(KEYWORDS)}").lower()
        if word not in KEYWORDS:
            close = get_close_matches(word[:30], KEYWORDS, 1)
            advice = f"did you mean '{close[0]}'?" if close else f"it has {show_list(KEYWORDS)}"
            raise self.error(f"a location problem has no statement '{word[:30]}': {advice}")
        self.take(":")
        return word

    def number(self, wanted: str, *, across_lines: bool = False) -> float:
        token = self.expect(_NUMBER, wanted, across_lines=across_lines)
        top, _, bottom = token.replace("−", "-").replace(" ", "").partition("/")
        try:
            value = read_number(top) / read_number(bottom or "1")
        except ValueError as error:
            raise self.error(str(error)) from None
        except ZeroDivisionError:
            raise self.error("this divides by zero") from None
        if abs(value) > 2 * LARGEST or (value and not 1 / LARGEST <= abs(float(value)) <= LARGEST):
            raise self.error(
                f"a number here must be 0, or of a size from {1 / LARGEST:g} to {LARGEST:g}"
            )
        return float(value)

    def weight(self) -> float:
        weight = self.number("a number as the weight")
        if weight < 0:
            raise self.error("a weight cannot be negative: sites attract, and none repels")
        return weight

    def point(self) -> Corner:
        self.expect(r"\(", "a point such as (1, 2)")
        x = self.number("a number as the x coordinate", across_lines=True)
        self.expect("[,;|]", "a comma between the two coordinates")
        y = self.number("a number as the y coordinate", across_lines=True)
        if self.take("[,;]"):
            raise self.error("a point has two coordinates, and decimals take a point: (0.5, 2)")
        self.take(r"(?=\))", across_lines=True)
        self.expect(r"\)", "')' after the second coordinate")
        return x, y

    def points(self) -> list[Corner]:
        """A list runs on over the following lines, as long as they start with a point."""
        self.take(r"(?=\()", across_lines=True)
        points = [self.point()]
        while self.take(",") or self.take(r"(?=\()", across_lines=True) is not None:
            self.take(r"(?=\()", across_lines=True)
            points.append(self.point())
        return points

    def place(self, keyword: str) -> Place:
        name = self.take(f"{QUOTED}|{WORD}") or ""
        self.take(":")
        if self.take('"'):
            raise self.error("a name in quotes needs its closing quote")
        if re.fullmatch(DECIMAL, name) and self.take(r"(?=\()") is None:
            raise self.error(f"write the coordinates in brackets: {keyword} (1, 2)")
        if name and self.take(rf"{WORD}(?=[^\n#(]*\()"):
            raise self.error('a name of several words needs quotes: "New York"')
        x, y = self.point()
        if self.take(r"weight(?![a-z])[^\S\n]*[=:]?") is None:
            return Place(unquoted(name), x, y)
        if keyword != "site":
            raise self.error("only a site has a weight")
        return Place(unquoted(name), x, y, self.weight())

    def count(self) -> int | None:
        """None stands for a line."""
        if self.take(r"(?:(?:1|a)[ ]+)?line\b"):
            return None
        count = self.number("the number of facilities, or 'line'")
        if not (count.is_integer() and 1 <= count <= MOST_FACILITIES):
            raise self.error(
                f"the number of facilities is a whole number from 1 to {MOST_FACILITIES:,}"
            )
        return int(count)

    def is_centre(self) -> bool:
        return _OBJECTIVES[self.expect(rf"(?:{'|'.join(_OBJECTIVES)})\b", "sum or max").lower()]

    def distance(self) -> Distance:
        if self.take(r"gauge\b"):
            start = self.began
            corners = tuple(self.points())
            try:
                return _gauge(corners)
            except ValueError as error:
                raise self.error(str(error), start) from None
        if self.take(r"l_?p[ =]*(?:inf\b|∞)"):
            return LINF
        if not self.take(r"l_?p(?![a-z])(?:[ ]*=)?|l(?=[3-9]|[12][0-9.])"):
            wanted = "l1, l2, linf, l2^2, lp 3, vertical, vertical^2, or gauge and its corners"
            word = self.expect(r"[\w∞²]+(?:[ ]*\^[ ]*\w+)?", wanted)
            if (known := _DISTANCES.get(word.lower().translate(_PASTED))) is None:
                raise self.error(f"there is no distance '{word[:30]}': write {wanted}")
            return known
        p = self.number("the exponent p, as in 'lp 3'")
        if not 1 <= p <= 1000:
            raise self.error(
                "p must be from 1 to 1000: below 1 the ball is not convex, and above it is linf"
            )
        return L1 if p == 1 else Norm(p)

    def outline(self) -> Outline:
        start, points = self.began, self.points()
        if len(points) > _MOST_CORNERS:
            raise self.error(f"a region may have at most {_MOST_CORNERS:,} corners", start)
        following = [*points[1:], points[0]]
        outline = tuple(p for p, q in zip(points, following, strict=True) if p != q)
        if reason := flaw(outline):
            raise self.error(reason, start)
        return outline


def unquoted(name: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", name[1:-1]) if name.startswith('"') else name


def place_at(text: str, start: int) -> tuple[Place, Span]:
    """The site or candidate whose statement begins there."""
    cursor = Cursor(text, start)
    place = cursor.place(cursor.keyword())
    return place, Span(start, cursor.at)
