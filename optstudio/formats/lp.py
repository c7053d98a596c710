"""The CPLEX LP format."""

import math
import re
from typing import NamedTuple

from optstudio.formats.columnar import ModelDraft, RowDraft
from optstudio.formats.document import SYNTAXES, Syntax
from optstudio.language.dialects import Settings
from optstudio.model.errors import InputError, Note, Span
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ONE, ZERO, Number, contained, read_number, show_list
from optstudio.model.program import Program

_SECTIONS = {
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "bounds": r"bounds?",
    "general": r"gen(?:erals?)?|int(?:egers?)?",
    "binary": r"bin(?:ary|aries)?",
    "end": r"end",
    "unsupported": r"sos[12]?|semi-continuous|semis?|semi-integer|pwl(?:obj)?|lazy[ \t]+constraints"
    r"|user[ \t]+cuts|general[ \t]+constraints|genconstrs",
}
_SECTION = "|".join(f"(?P<{name}>{_SECTIONS[name]})" for name in reversed(_SECTIONS))
_TOKEN = re.compile(
    rf"^[^\S\n]*(?i:{_SECTION})(?=\s|\\|$|(?<=[eEnNxXoOtT.]):\s)(?![^\S\n]*[<>=])"
    r"|(?P<skip>\n|[^\S\n]+|\\\*(?s:.){0,100000}?\*\\|\\.*)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<relation><=|=<|>=|=>|==|[<>=≤≥])"
    r"|(?P<symbol>->|[-+−*^/:\[\]])"
    r"|(?P<name>[^\s\\\-+−*^/:\[\]<>=≤≥0-9.,;][^\s\\\-+−*^:\[\]<>=≤≥]*(?:\[[\w,.]+\])*)"
    r"|(?P<other>.)",
    re.MULTILINE,
)
_RELATIONS = {"<": "<=", "=<": "<=", "≤": "<=", ">": ">=", "=>": ">=", "≥": ">=", "==": "="}
_INFINITY = 1e30


class _Token(NamedTuple):
    kind: str
    text: str
    span: Span


class _Form(NamedTuple):
    weights: dict[str, Number]
    constant: Number


def parse_lp(text: str, settings: Settings) -> Program:
    return _Reader(text).read()


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for count, match in enumerate(_TOKEN.finditer(text)):
        if count & 1023 == 0:
            checkpoint()
        kind = str(match.lastgroup)
        word, span = match[kind], Span(*match.span(kind))
        if kind == "other":
            advice = ": decimals take a point" if word == "," else ""
            raise InputError(f"'{word}' cannot stand here{advice}", span)
        if kind == "unsupported":
            raise InputError(f"the section '{word}' is not supported", span)
        if word == "->":
            raise InputError("indicator constraints are not supported", span)
        if kind != "skip":
            word = _RELATIONS.get(word, word).replace("−", "-")
            tokens.append(_Token(word if kind == "symbol" else kind, word, span))
    return [*tokens, _Token("eof", "the end of the file", Span(len(text), len(text)))]


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = _tokens(text)
        self._at = 0
        self._model = ModelDraft()
        self._binaries: list[str] = []

    def _peek(self, ahead: int = 0) -> _Token:
        return self._tokens[min(self._at + ahead, len(self._tokens) - 1)]

    def _accept(self, kind: str) -> bool:
        found = self._peek().kind == kind
        self._at += found
        return found

    def _expect(self, kind: str, wanted: str) -> _Token:
        token = self._peek()
        if not self._accept(kind):
            shown = token.text if token.kind == "eof" else f"'{token.text[:40]}'"
            raise InputError(f"expected {wanted}, not {shown}", token.span)
        return token

    def _in_section(self) -> bool:
        checkpoint()
        return self._peek().kind not in (*_SECTIONS, "eof")

    def read(self) -> Program:
        model = self._model
        model.maximize = self._accept("maximize")
        if not model.maximize:
            self._expect("minimize", "Minimize or Maximize")
        self._accept(":")
        self._label()
        if self._in_section():
            model.objective, model.offset = self._form(in_objective=True)
        statements = {
            "rows": self._row,
            "bounds": self._bound,
            "general": self._general,
            "binary": self._binary,
        }
        while (section := self._peek().kind) in statements:
            self._at += 1
            self._accept(":")
            while self._in_section():
                statements[section]()
        if self._peek().kind == "eof":
            raise InputError("the file ends without 'End': it may be cut off", self._peek().span)
        self._expect("end", "+, - or a section such as 'Subject To'")
        self._expect("eof", "nothing after 'End'")
        return self._finish()

    def _label(self) -> _Token | None:
        if self._peek().kind in ("name", "number") and self._peek(1).kind == ":":
            self._at += 2
            return self._tokens[self._at - 2]
        return None

    def _sign(self) -> int:
        sign = 1
        while self._peek().kind in ("+", "-"):
            sign *= -1 if self._peek().kind == "-" else 1
            self._at += 1
        return sign

    def _number(self) -> Number:
        token = self._expect("number", "a number")
        try:
            return read_number(token.text)
        except ValueError as error:
            raise InputError(str(error), token.span) from None

    def _is_infinity(self, ahead: int = 0) -> bool:
        return self._peek(ahead).text.lower() in ("inf", "infinity")

    def _side(self) -> Number:
        sign = self._sign()
        if self._is_infinity():
            self._at += 1
            return sign * math.inf
        value = self._number()
        return sign * (math.inf if value >= _INFINITY else value)

    def _starts_with_side(self) -> bool:
        ahead = int(self._peek().kind in ("+", "-"))
        is_value = self._peek(ahead).kind == "number" or self._is_infinity(ahead)
        return is_value and self._peek(ahead + 1).kind == "relation"

    def _variable(self) -> str:
        name = self._expect("name", "a variable").text
        self._model.declare(name)
        return name

    def _form(self, in_objective: bool = False) -> _Form:
        weights: dict[str, Number] = {}
        constant: Number = ZERO
        while True:
            sign = self._sign()
            if self._peek().kind == "[":
                if not in_objective:
                    raise InputError("quadratic constraints are not supported", self._peek().span)
                self._squares(sign)
            else:
                has_number = self._peek().kind == "number"
                weight = sign * (self._number() if has_number else ONE)
                if has_number and not self._accept("*") and self._peek().kind != "name":
                    constant += weight
                else:
                    name = self._variable()
                    weights[name] = weights.get(name, ZERO) + weight
            if self._peek().kind not in ("+", "-"):
                return _Form(weights, constant)

    def _squares(self, sign: int) -> None:
        opener = self._expect("[", "'['")
        terms: list[tuple[tuple[str, str], Number]] = []
        while not self._accept("]"):
            if terms and self._peek().kind not in ("+", "-"):
                self._expect("]", "+, - or ']'")
            weight = self._sign() * (self._number() if self._peek().kind == "number" else ONE)
            first = second = self._variable()
            if not self._accept("^"):
                self._expect("*", "'^2' or '*'")
                second = self._variable()
            elif self._number() != 2:
                raise InputError("only the power 2 is allowed", self._tokens[self._at - 1].span)
            terms.append(((first, second), weight))
        if not (self._accept("/") and self._number() == 2):
            raise InputError("a quadratic objective is written as [ … ] / 2", opener.span)
        for pair, doubled in terms:
            self._model.products[pair] = self._model.products.get(pair, ZERO) + sign * doubled / 2

    def _limits(self, before: tuple[Number, str] | None, required: bool) -> dict[str, Number]:
        """The sides around an expression that was just read, by 'lower' and 'upper'."""
        ends: list[tuple[Number, str]] = []
        if before is not None:
            ends.append((before[0], {"<=": ">=", ">=": "<=", "=": "="}[before[1]]))
        token = self._peek()
        if (required and before is None) or token.kind == "relation":
            relation = self._expect("relation", "+, -, <=, >= or =").text
            ends.append((self._side(), relation))
        if len(ends) == 2 and {ends[0][1], ends[1][1]} != {"<=", ">="}:
            raise InputError("the two signs of a range must point the same way", token.span)
        sides = {"<=": ["upper"], ">=": ["lower"], "=": ["lower", "upper"]}
        limits = {side: value for value, relation in ends for side in sides[relation]}
        if limits.get("lower") == math.inf or limits.get("upper") == -math.inf:
            raise InputError("this leaves no finite value", self._tokens[self._at - 1].span)
        return limits

    def _leading_side(self) -> tuple[Number, str] | None:
        if not self._starts_with_side():
            return None
        return self._side(), self._expect("relation", "<=, >= or =").text

    def _row(self) -> None:
        first, label, rows = self._peek(), self._label(), self._model.rows
        before, form = self._leading_side(), self._form()
        limits = self._limits(before, required=True)
        last, after = self._tokens[self._at - 1], self._peek()
        if self._in_section() and self._same_line(last, after) and self._peek(1).kind != ":":
            raise InputError(
                "only a number can stand on the right: move this to the left", after.span
            )
        name = label.text if label else f"c{len(rows) + 1}"
        if label and name in rows:
            raise InputError(f"two constraints are named '{name}'", label.span)
        while name in rows:
            name += "_"
        try:
            moved = {
                side: v if math.isinf(v) else contained(v - form.constant)
                for side, v in limits.items()
            }
        except ValueError as error:
            raise InputError(str(error), first.span) from None
        rows[name] = RowDraft(form.weights, **moved)

    def _same_line(self, a: _Token, b: _Token) -> bool:
        return "\n" not in self._text[a.span.end : b.span.start]

    def _bound(self) -> None:
        before, name = self._leading_side(), self._variable()
        if before is None and self._peek().text.lower() == "free":
            self._at += 1
            limits: dict[str, Number] = {"lower": -math.inf, "upper": math.inf}
        else:
            limits = self._limits(before, required=True)
        for side, value in limits.items():
            getattr(self._model, side)[name] = value

    def _general(self) -> None:
        self._model.integers.add(self._variable())

    def _binary(self) -> None:
        self._binaries.append(self._variable())

    def _finish(self) -> Program:
        model = self._model
        for name in self._binaries:
            model.integers.add(name)
            model.lower[name] = max(model.lower.get(name, ZERO), ZERO)
            model.upper[name] = min(model.upper.get(name, ONE), ONE)
        if negative := [
            n for n, upper in model.upper.items() if upper < 0 and n not in model.lower
        ]:
            text = (
                f"The lower bound of {show_list(negative)} stays 0, above the negative upper one."
            )
            model.notes.append(Note(text))
        return model.program()


SYNTAXES.add(Syntax("lp", "CPLEX LP model", (".lp",), parse_lp))
