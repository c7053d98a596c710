"""Split a text into statements of tokens, reading pasted symbols as their plain forms."""

import re
import unicodedata
from typing import NamedTuple

from optstudio.model.errors import InputError, Span
from optstudio.model.limits import MAX_NESTING, checkpoint

RELATIONS = ("<=", ">=", "=", "<", ">")
SENSES = {
    **dict.fromkeys(("min", "minimize", "minimise"), False),
    **dict.fromkeys(("max", "maximize", "maximise"), True),
}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""(?P<skip>[^\S\n]+|[\u200b\ufeff\u2062]|\#[^\n]*)
    |(?P<end>[\n;])
    |(?P<subject>(?i:subject[^\S\n]+to\b|such[^\S\n]+that\b|s\.\ ?[td]\.|u\.\ ?d\.\ ?n\.|s\.t\b):?)
    |(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<raised>[⁻⁺]?[{_RAISED}]+)
    |(?P<fraction>[¼-¾⅐-⅞])
    |(?P<name>π|[^\W\d{_RAISED}₀-₉][^\W{_RAISED}]*)
    |(?P<symbol><=|>=|==|=<|=>|!=|\*\*|\.\.|[-+*/^()\[\],:|<>=≤≥≦≧⩽⩾−–·⋅∙×∗÷∈≠])
    |(?P<other>.)""",
    re.VERBOSE,
)
_PLAIN = {
    **dict.fromkeys(("=<", "≤", "≦", "⩽"), "<="),
    **dict.fromkeys(("=>", "≥", "≧", "⩾"), ">="),
    **dict.fromkeys("·⋅∙×∗", "*"),
    **dict.fromkeys("−–", "-"),
    "==": "=",
    "**": "^",
    "÷": "/",
    "∈": "in",
    "≠": "!=",
}
_RUNS_ON = {*RELATIONS, "+", "-", "*", "/", "^", ",", ":", "..", "for", "in"}
_CLOSER = {"(": ")", "[": "]"}


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the symbol or reserved word itself
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


def statements(text: str) -> list[list[Token]]:
    """Each statement ends in an `end` token. 'subject to' only separates, and is dropped."""
    found: list[list[Token]] = []
    current: list[Token] = []
    brackets: list[Token] = []

    def finish() -> None:
        if brackets:
            opener = brackets[-1]
            message = f"this '{opener.text}' is never closed: add a '{_CLOSER[opener.text]}'"
            raise InputError(message, opener.span)
        if current:
            found.append([*current, Token("end", "", current[-1].end, current[-1].end)])
            current.clear()

    for count, match in enumerate(_TOKEN.finditer(text)):
        if count & 1023 == 1023:
            checkpoint()
        kind = match.lastgroup
        if kind == "subject":
            finish()
        elif kind == "end":
            if not brackets and not _runs_on(current):
                finish()
        elif kind != "skip":
            for token in _tokens(match):
                _balance(token, brackets)
                current.append(token)
    finish()
    return [tokens for tokens in map(_without_st, found) if len(tokens) > 1]


def _runs_on(tokens: list[Token]) -> bool:
    if len(tokens) == 1 and tokens[0].text.lower() in SENSES:
        return True
    return bool(tokens) and tokens[-1].kind in _RUNS_ON


def _without_st(tokens: list[Token]) -> list[Token]:
    if tokens[0].text.lower() != "st" or tokens[1].kind in (*RELATIONS, "*", "/", "^", ",", "["):
        return tokens
    return tokens[2:] if tokens[1].kind == ":" else tokens[1:]


def _tokens(match: re.Match[str]) -> list[Token]:
    text, place = match[0], match.span()
    match match.lastgroup:
        case "number":
            return [Token("number", text.replace("−", "-"), *place)]
        case "name":
            name = "pi" if text == "π" else unicodedata.normalize("NFKC", text)
            return [Token(name.lower() if name.lower() in ("for", "in") else "name", name, *place)]
        case "symbol":
            symbol = _PLAIN.get(text, text)
            if symbol == "!=":
                raise InputError("'not equal' cannot be a constraint: use <= or >=", Span(*place))
            return [Token(symbol, symbol, *place)]
        case "raised":
            digits = unicodedata.normalize("NFKC", text.lstrip("⁻⁺"))
            signs = [Token(symbol, symbol, *place) for symbol in ("^-" if "⁻" in text else "^")]
            return [*signs, Token("number", digits, *place)]
        case "fraction":
            top, bottom = unicodedata.normalize("NFKC", text).split("⁄")
            if match.start() and match.string[match.start() - 1].isdigit():
                raise InputError(f"write this as a sum or a decimal, not with {text}", Span(*place))
            parts = [("(", "("), ("number", top), ("/", "/"), ("number", bottom), (")", ")")]
            return [Token(kind, part, *place) for kind, part in parts]
    shown = f"'{text}'" if text.isprintable() else f"the character U+{ord(text):04X}"
    raise InputError(f"{shown} has no meaning here: remove it", Span(*place))


def _balance(token: Token, brackets: list[Token]) -> None:
    if token.kind in _CLOSER:
        brackets.append(token)
        if len(brackets) > MAX_NESTING:
            raise InputError(f"brackets are nested more than {MAX_NESTING} deep", token.span)
    elif token.kind in (")", "]"):
        if not brackets:
            raise InputError(f"this '{token.text}' closes nothing: remove it", token.span)
        if (wanted := _CLOSER[brackets.pop().kind]) != token.kind:
            raise InputError(f"expected '{wanted}' here, not '{token.text}'", token.span)
