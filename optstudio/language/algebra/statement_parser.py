"""Tokens to the syntax tree of a whole text."""

from dataclasses import dataclass, field
from difflib import get_close_matches

from optstudio.language.algebra import syntax
from optstudio.language.algebra.data import cut_data
from optstudio.language.algebra.expression_parser import ExpressionParser
from optstudio.language.algebra.syntax import Node
from optstudio.language.algebra.tokens import RELATIONS, SENSES, statements
from optstudio.model.errors import InputError, Note, Span

DOMAINS = {
    **dict.fromkeys(("integer", "integers", "int"), "integer"),
    **dict.fromkeys(("binary", "bin"), "binary"),
    "free": "free",
}
ASSIGNMENTS = ("start", "let", "param")


@dataclass
class Script:
    """The statements of a text, and how its names are used."""

    statements: list[Node] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    names: list[syntax.Name] = field(default_factory=list)
    bases: list[syntax.Name] = field(default_factory=list)
    called: list[syntax.Name] = field(default_factory=list)
    counting: set[str] = field(default_factory=set)
    data: syntax.Data | None = None


def parse_script(text: str) -> Script:
    text, data = cut_data(text)
    script = Script(data=data)
    for tokens in statements(text):
        parser = StatementParser(tokens, script.notes)
        script.statements.append(parser.statement())
        script.names += parser.names
        script.bases += parser.bases
        script.called += parser.called
        script.counting |= parser.counting
    return script


class StatementParser(ExpressionParser):
    def statement(self) -> Node:
        word = self.token.text.lower() if self.token.kind == "name" else ""
        node: Node
        if word in SENSES and self._is_objective(word):
            node = self._objective()
        elif word == "fit" and self.peek().kind in ("name", "number", "("):
            node = self._fitting()
        elif word in DOMAINS and self.peek().kind == "name":
            node = self._domain()
        elif word in ASSIGNMENTS and self.peek().kind == "name":
            node = self._assignment()
        else:
            node = self._comparison()
        if self.token.kind != "end":
            raise self.unexpected("the end of the statement")
        return node

    def _is_objective(self, word: str) -> bool:
        if word not in ("min", "max"):
            return True
        kinds = {token.kind for token in self.tokens}
        if kinds & {"<=", ">=", "<", ">"}:
            return False
        return "=" not in kinds or self.peek().kind != "("

    def _objective(self) -> Node:
        first = self.advance()
        self.accept(":")
        self._skip_header()
        expression = self.expression()
        if self.token.kind in RELATIONS:
            message = f"an objective cannot hold '{self.token.text}': give the constraint a line"
            raise InputError(message, self.token.span)
        return syntax.Objective(self.since(first), SENSES[first.text.lower()], expression)

    def _fitting(self) -> Node:
        first = self.advance()
        response = self.expression()
        self.expect("=", "'=', as in 'fit y = a*x + b',")
        model = self.expression()
        return syntax.Fitting(self.since(first), response, model)

    def _skip_header(self) -> None:
        """Pass over 'z =', 'cost:' or 'f(x, y) ='."""
        ahead = 1
        if self.peek().kind == "(":
            ahead = 2
            while self.peek(ahead).kind in ("name", ","):
                ahead += 1
            ahead += self.peek(ahead).kind == ")"
        if self.token.kind == "name" and self.peek(ahead).kind in ("=", ":"):
            self.position += ahead + 1

    def _domain(self) -> Node:
        first = self.advance()
        names = [self.name()]
        while self.accept(",") or self.token.kind == "name":
            names.append(self.name())
        self.names += names
        ranges = self.ranges()
        return syntax.Domain(self.since(first), DOMAINS[first.text.lower()], tuple(names), ranges)

    def _assignment(self) -> Node:
        first = self.advance()
        kind = first.text.lower()

        def pair() -> tuple[syntax.Name, Node]:
            name = self.name()
            self.names.append(name)
            self.expect("=")
            is_vector = kind == "param" and self.token.kind == "["
            return name, self.vector() if is_vector else self.expression()

        pairs = self.listed(pair)
        slider = self._slider() if kind == "param" and self.accept("in") else None
        ranges = self.ranges()
        return syntax.Assignment(self.since(first), kind, pairs, ranges, slider)

    def _slider(self) -> tuple[Node, Node]:
        """0..5, or [0, 5] as on paper."""
        if self.token.kind != "[":
            return self.interval()
        ends = self.vector()
        if len(ends.items) != 2:
            raise InputError("a slider has two ends, as in 0..5", ends.span)
        return ends.items[0], ends.items[1]

    def _comparison(self) -> Node:
        first = self.token
        label = None
        if any(token.kind == ":" for token in self.tokens):
            label = self.name()
            self.expect(":", "':' after a name of one word")
        if not any(token.kind in RELATIONS for token in self.tokens):
            raise self._not_a_statement()
        sides, relations = [self.listed(self.expression)], []
        while self.token.kind in RELATIONS:
            token = self.advance()
            if token.kind in ("<", ">"):
                self.notes.append(Note(f"'{token.kind}' is read as '{token.kind}='.", token.span))
            relations.append(token.kind + "=" if token.kind in ("<", ">") else token.kind)
            sides.append(self.listed(self.expression))
        if not relations:
            raise self.unexpected("<=, >= or =")
        ranges = self.ranges()
        span = self.since(first)
        if sum(len(side) > 1 for side in sides) > 1:
            raise InputError("only one side can be a list: give each constraint a line", span)
        if {"<=", ">="} <= set(relations):
            raise InputError("a chain must run one way: give each constraint a line", span)
        for side in sides[1:-1]:
            # x <= 1, y <= 2 would otherwise read as the chain x <= (1, y) <= 2.
            if len(side) > 1 and not all(isinstance(item, syntax.Name) for item in side):
                raise InputError("these look like two constraints: give each a line", span)
        return syntax.Comparison(span, label, tuple(sides), tuple(relations), ranges)

    def _not_a_statement(self) -> InputError:
        first = self.tokens[0]
        words = ["minimize", "maximize", "integer", "binary", "subject", "network", "transport"]
        if close := get_close_matches(first.text.lower(), words, 1, 0.75):
            wanted = "subject to" if close[0] == "subject" else close[0]
            if wanted != first.text.lower():
                return InputError(
                    f"'{first.text}' is unknown: did you mean '{wanted}'?", first.span
                )
        if first.kind in ("+", "-", "*", "/"):
            advice = f"to continue the line above, end that line with the '{first.text}'"
        else:
            advice = "a constraint needs <=, >= or =, and an objective starts with min or max"
        return InputError(f"this is no statement: {advice}", Span(first.start, self.tokens[-1].end))
