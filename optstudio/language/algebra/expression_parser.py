"""Tokens to the syntax tree of an expression."""

from collections.abc import Callable
from difflib import get_close_matches
from itertools import pairwise
from typing import TypeVar

from optstudio.language.algebra import syntax
from optstudio.language.algebra.syntax import Node
from optstudio.language.algebra.tokens import Token
from optstudio.model.errors import InputError, Note, Span
from optstudio.model.expressions import UNARY_FUNCTIONS, VARIADIC_FUNCTIONS
from optstudio.model.limits import MAX_NESTING, checkpoint
from optstudio.model.numbers import read_number

ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
REDUCTIONS = ("sum", "prod", *VARIADIC_FUNCTIONS)
FUNCTIONS = (*UNARY_FUNCTIONS, *REDUCTIONS, *ALIASES)

T = TypeVar("T")
_Context = tuple[list[Span] | None, bool]


class ExpressionParser:
    def __init__(self, tokens: list[Token], notes: list[Note]) -> None:
        self.tokens = tokens
        self.position = 0
        self.notes = notes
        self.names: list[syntax.Name] = []  # every name that an expression mentions
        self.bases: list[syntax.Name] = []  # those that are raised to a power
        self.called: list[syntax.Name] = []  # those written like a function: foo(x)
        self.counting: set[str] = set()  # those in an index or at the end of a range
        self._depth = 0
        self._in_bars = False
        # Inside a list, the commas that stand between digits; None where no list can stand.
        self._commas: list[Span] | None = None

    @property
    def token(self) -> Token:
        return self.tokens[self.position]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def advance(self) -> Token:
        self.position += 1
        if self.position & 1023 == 0:
            checkpoint()
        return self.tokens[self.position - 1]

    def accept(self, kind: str) -> bool:
        found = self.token.kind == kind
        self.position += found
        return found

    def expect(self, kind: str, wanted: str | None = None) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted or f"'{kind}'")
        return self.advance()

    def unexpected(self, wanted: str) -> InputError:
        if self.token.kind == "end":
            last = self.tokens[self.position - 1]
            return InputError(f"expected {wanted} after '{last.text}'", last.span)
        return InputError(f"expected {wanted} here, not '{self.token.text}'", self.token.span)

    def since(self, first: Token) -> Span:
        return Span(first.start, self.tokens[self.position - 1].end)

    def listed(self, item: Callable[[], T]) -> tuple[T, ...]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return tuple(items)

    def expression(self) -> Node:
        first = self.token
        sign = self.advance().kind if first.kind in ("+", "-") else "+"
        items = [(sign, self._product())]
        while self.token.kind in ("+", "-"):
            items.append((self.advance().kind, self._product()))
        if len(items) == 1 and sign == "+":
            return items[0][1]
        return syntax.Terms(self.since(first), tuple(items))

    def ranges(self) -> tuple[syntax.Range, ...]:
        found: list[syntax.Range] = []
        while self.accept("for") or (found and self.peek(2).kind == "in" and self.accept(",")):
            index = self.expect("name", "an index name, as in 'for i in 1..n',")
            self.expect("in")
            seen = len(self.names)
            first, last = self.interval()
            self.counting.update(name.name for name in self.names[seen:])
            found.append(syntax.Range(self.since(index), index.text, first, last))
        if len(found) > MAX_NESTING:
            raise InputError(f"ranges are nested more than {MAX_NESTING} deep", found[-1].span)
        return tuple(found)

    def interval(self) -> tuple[Node, Node]:
        first = self.expression()
        self.expect("..", "'..', as in 1..n,")
        return first, self.expression()

    def name(self) -> syntax.Name:
        token = self.expect("name", "a name")
        indices: tuple[Node, ...] = ()
        while self.accept("["):
            outer = self._enter(commas=[])
            seen = len(self.names)
            indices += self.listed(self.expression)
            self.counting.update(name.name for name in self.names[seen:])
            self._leave(outer, "]")
        return syntax.Name(self.since(token), token.text, indices)

    def vector(self) -> syntax.Vector:
        opener = self.expect("[")
        outer = self._enter(commas=[])
        items = self.listed(lambda: self.vector() if self.token.kind == "[" else self.expression())
        if self._commas and len(self._commas) < len(items) - 1:
            self._reject_mixed_commas(items)
        self._leave(outer, "]")
        return syntax.Vector(self.since(opener), items)

    def _reject_mixed_commas(self, items: tuple[Node, ...]) -> None:
        """In '1,5, 2,5' the commas without a space look like decimal commas."""
        if self._commas and any(b.span.start - a.span.end > 1 for a, b in pairwise(items)):
            raise _ambiguous_comma(self._commas[0])

    def _enter(self, commas: list[Span] | None, in_bars: bool = False) -> _Context:
        outer = self._commas, self._in_bars
        self._commas, self._in_bars = commas, in_bars
        return outer

    def _leave(self, outer: _Context, closer: str) -> None:
        self.expect(closer)
        self._commas, self._in_bars = outer

    def _product(self) -> Node:
        first = self.token
        items = [("", self._factor())]
        while True:
            kind = self.token.kind
            if kind in ("*", "/"):
                items.append((self.advance().kind, self._factor()))
            elif kind in ("name", "(") or (kind == "|" and not self._in_bars):
                items.append(("", self._factor()))
            elif kind == "number":
                if self.tokens[self.position - 1].kind != ")":
                    message = f"an operator is missing before {self.token.text}: add +, - or *"
                    raise InputError(message, self.token.span)
                items.append(("*", self._factor()))
            else:
                break
        return items[0][1] if len(items) == 1 else syntax.Factors(self.since(first), tuple(items))

    def _factor(self) -> Node:
        first = self.token
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise InputError(f"this is nested more than {MAX_NESTING} deep", first.span)
        node: Node
        if first.kind in ("+", "-"):
            signed = (self.advance().kind, self._factor())
            node = syntax.Terms(self.since(first), (signed,))
        else:
            node = self._primary()
            if self.accept("^"):
                if isinstance(node, syntax.Name):
                    self.bases.append(node)
                exponent = self._factor()
                node = syntax.Raised(self.since(first), node, exponent)
        self._depth -= 1
        return node

    def _primary(self) -> Node:
        first = self.token
        if first.kind == "number":
            return self._number()
        if first.kind in ("(", "|"):
            self.advance()
            outer = self._enter(None, in_bars=first.kind == "|")
            inner = self.expression()
            if self.token.kind == "," and self.called:
                raise unknown_function(self.called[-1])
            self._leave(outer, ")" if first.kind == "(" else "|")
            if first.kind == "|":
                return syntax.Applied(self.since(first), "abs", (inner,))
            return syntax.Group(self.since(first), inner)
        if first.kind != "name":
            raise self.unexpected("a number, a name or '('")
        if first.text.lower() in FUNCTIONS and self.peek().kind == "(":
            return self._application()
        if first.text in FUNCTIONS:
            message = f"{first.text} is a function and needs brackets: {first.text}(…)"
            raise InputError(message, first.span)
        name = self.name()
        self.names.append(name)
        if self.token.kind == "(" and self.token.start == first.end:
            self.called.append(name)
        return name

    def _application(self) -> Node:
        first = self.advance()
        function = ALIASES.get(first.text.lower(), first.text.lower())
        self.advance()
        outer = self._enter([] if function in REDUCTIONS else None)
        arguments = self.listed(self.expression)
        commas = list(self._commas or ())
        self._reject_mixed_commas(arguments)
        ranges = self.ranges()
        if commas and ranges:
            raise _ambiguous_comma(commas[0])
        if commas:
            note = f"This comma separates arguments of {function}; a decimal takes a point."
            self.notes.append(Note(note, commas[0]))
        self._leave(outer, ")")
        if function not in REDUCTIONS and (len(arguments) > 1 or ranges):
            raise InputError(f"{first.text} takes one argument", self.since(first))
        return syntax.Applied(self.since(first), function, arguments, ranges)

    def _is_tight_comma(self, position: int) -> bool:
        if self.tokens[position].kind != ",":
            return False
        before, comma, after = self.tokens[position - 1 : position + 2]
        touching = before.end == comma.start and comma.end == after.start
        return touching and before.kind == after.kind == "number"

    def _number(self) -> Node:
        first = self.advance()
        text = first.text
        if self._is_tight_comma(self.position):
            text = self._decimal_comma(first)
        try:
            return syntax.Literal(self.since(first), read_number(text), text)
        except ValueError as error:
            raise InputError(str(error), self.since(first)) from None

    def _decimal_comma(self, whole: Token) -> str:
        part = self.peek()
        span, typed = Span(whole.start, part.end), f"{whole.text},{part.text}"
        decimal = f"{whole.text}.{part.text}"
        possible = whole.text.isdigit() and part.text[0].isdigit() and "." not in part.text
        if self._commas is not None:
            self._commas += [span] * possible
            return whole.text
        if not possible or self._is_tight_comma(self.position + 2):
            raise InputError("write this number with a decimal point and no commas", span)
        if len(part.text) == 3 and part.text.isdigit() and whole.text[0] != "0":
            message = f"{typed} could mean {decimal} or {whole.text}{part.text}: write one of these"
            raise InputError(message, span)
        self.position += 2
        self.notes.append(Note(f"{typed} is read as {decimal}.", span))
        return decimal


def _ambiguous_comma(span: Span) -> InputError:
    return InputError("is this a decimal comma? Write a point, or a space after the comma", span)


def unknown_function(name: syntax.Name) -> InputError:
    close = get_close_matches(name.name.lower(), FUNCTIONS, 1, 0.7)
    advice = f"did you mean {close[0]}?" if close else f"for a product, write {name.name}*(…)"
    return InputError(f"{name.name} is not a known function: {advice}", name.span)
