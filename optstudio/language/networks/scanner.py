"""Read names, keywords and exact numbers from the lines of a network or a table."""

import re
from collections.abc import Iterator
from fractions import Fraction

from optstudio.model.errors import InputError, Span
from optstudio.model.limits import checkpoint
from optstudio.model.networks.graph import Exact, simplest
from optstudio.model.numbers import contained, read_number

BARE_NAME = r"\w[\w.']*"
_QUOTED = r'"(?:[^"\\\n]|\\.)*"'
_LINE = re.compile(rf"^[^\S\n]*+((?:{_QUOTED}|[^#\n])++)", re.MULTILINE)
_GAP = re.compile(r"[\s\u200b\ufeff]*")
_NAME = re.compile(rf"{BARE_NAME}|{_QUOTED}")
_WORD = re.compile(r"[^\W\d_]+(?![\w.'])")
_FIELD = re.compile(r"(?:[^\s,()]|(?<=[0-9]),(?=[0-9]))+")
_COORDINATE = re.compile(r"[^\s,()]+")
UNLIMITED = ("inf", "infinity", "∞", "unlimited", "none")


def read_exact(text: str) -> Exact:
    """A whole number, decimal or fraction. Raises ValueError with a message for the user."""
    if len(text) < 18 and text.isascii() and text.isdigit():
        return int(text)
    if re.search("[0-9],[0-9]", text):
        raise ValueError(
            f"the comma in '{text}' is unclear: write decimals with a point, "
            "and put a space between numbers"
        )
    plain = text.replace("−", "-").replace("–", "-")
    top, slash, bottom = plain.partition("/")
    if not plain.isascii() or (slash and not (top and bottom)) or "n" in plain.lower():
        raise ValueError(f"'{text}' is not a number")
    if slash and not read_number(bottom):
        raise ValueError(f"'{text}' divides by zero")
    value = read_number(top) / read_number(bottom) if slash else read_number(top)
    return simplest(Fraction(contained(value)))


class Line:
    """One statement, without its comment. Each method takes what it reads."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self._text = text
        self.span = Span(start, end)
        self.last = Span(start, start)  # of what was taken last
        self._at = start

    @property
    def is_done(self) -> bool:
        return self._at >= self.span.end

    def _take(self, pattern: re.Pattern[str]) -> str | None:
        match = pattern.match(self._text, self._at, self.span.end)
        if match is not None:
            self._advance(match.end())
        return match and match[0]

    def _advance(self, end: int) -> None:
        self.last = Span(self._at, end)
        gap = _GAP.match(self._text, end, self.span.end)
        self._at = gap.end() if gap else end

    def expected(self, what: str) -> InputError:
        if self.is_done:
            return InputError(f"expected {what} after this", self.last)
        found = self._text[self._at : self.span.end].split()[0][:40]
        return InputError(f"expected {what}, not '{found}'", Span(self._at, self._at + len(found)))

    def keyword(self, *words: str) -> str | None:
        match = _WORD.match(self._text, self._at, self.span.end)
        if match is None or match[0].lower() not in words:
            return None
        self._advance(match.end())
        return match[0].lower()

    def symbol(self, *symbols: str) -> str | None:
        for symbol in symbols:
            if self._text.startswith(symbol, self._at, self.span.end):
                self._advance(self._at + len(symbol))
                return symbol
        return None

    def name(self, what: str = "the name of a node") -> str:
        name = self._take(_NAME)
        if name is None:
            raise self.expected(what)
        if name == '""':
            raise InputError("a name cannot be empty", self.last)
        return re.sub(r"\\(.)", r"\1", name[1:-1]) if name[0] == '"' else name

    def number(self, pattern: re.Pattern[str] = _FIELD) -> Exact:
        field = self._take(pattern)
        if field is None:
            raise self.expected("a number")
        try:
            return read_exact(field)
        except ValueError as error:
            raise InputError(str(error), self.last) from None

    def number_unless(self, words: tuple[str, ...]) -> Exact | None:
        """None for one of the words."""
        match = _FIELD.match(self._text, self._at, self.span.end)
        if match is None or match[0].lower() not in words:
            return self.number()
        self._advance(match.end())
        return None

    def place(self) -> tuple[Exact, Exact]:
        if not self.symbol("("):
            raise self.expected("a place such as (1, 2)")
        x = self.number(_COORDINATE)
        self.symbol(",")
        y = self.number(_COORDINATE)
        if not self.symbol(")"):
            raise self.expected("')'")
        if max(x, -x, y, -y) > 1e12:
            raise InputError("this place is too far out: the limit is 1e12", self.span)
        return x, y

    def finish(self) -> None:
        if not self.is_done:
            raise self.expected("the end of the line")


def lines(text: str) -> Iterator[Line]:
    for count, match in enumerate(_LINE.finditer(text)):
        if count & 127 == 127:
            checkpoint()
        yield Line(text, match.start(1), match.start(1) + len(match[1].rstrip()))
