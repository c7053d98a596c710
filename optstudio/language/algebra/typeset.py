"""A problem's text as typeset mathematics, in the HTML subset that Qt knows."""

import re
from collections.abc import Iterable
from html import escape

from optstudio.language.algebra import syntax
from optstudio.language.algebra.statement_parser import parse_script
from optstudio.language.algebra.syntax import Node
from optstudio.model.numbers import plural

_MOST_STATEMENTS = 40
_MOST_ITEMS = 24
_RELATIONS = {"<=": "≤", ">=": "≥", "=": "="}
_OPERATORS = {"sum": "∑", "prod": "∏", "min": "min", "max": "max"}
_GREEK_NAMES = "alpha beta gamma delta epsilon theta lambda mu nu xi pi rho sigma tau phi omega"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεθλμνξπρστφω", strict=True))


def typeset(text: str) -> str:
    script = parse_script(text)
    statements = [*script.statements, *([script.data] if script.data else [])]
    order: list[type[Node]] = [syntax.Objective, syntax.Fitting, syntax.Data]
    order += [syntax.Comparison, syntax.Domain, syntax.Assignment]
    statements.sort(key=lambda statement: order.index(type(statement)))
    rows, previous = [], ""
    for statement in statements[:_MOST_STATEMENTS]:
        heading, body = _statement(statement)
        rows.append((heading if heading != previous else "", body))
        previous = heading
    if len(statements) > _MOST_STATEMENTS:
        rows.append(("", f"… and {len(statements) - _MOST_STATEMENTS:,} more"))
    return aligned(rows)


def aligned(rows: Iterable[tuple[str, str]]) -> str:
    """Headings such as 'min' and 's.t.' beside their formulas, which are HTML already."""
    cells = (f'<tr><td align="right">{a}&nbsp;&nbsp;</td><td>{b}</td></tr>' for a, b in rows)
    return f'<table cellspacing="2">{"".join(cells)}</table>'


def _statement(node: Node) -> tuple[str, str]:
    match node:
        case syntax.Objective():
            return "max" if node.maximize else "min", formula(node.expression)
        case syntax.Fitting():
            return "fit", f"{formula(node.response)} ≈ {formula(node.model)}"
        case syntax.Data():
            return "to", f"{plural(len(node.rows), 'row')} of {', '.join(map(_name, node.names))}"
        case syntax.Comparison():
            body = _listed(node.sides[0])
            for relation, side in zip(node.relations, node.sides[1:], strict=True):
                body += f" {_RELATIONS[relation]} {_listed(side)}"
            return "s.t.", body + _for_all(node.ranges)
        case syntax.Domain():
            members = {"integer": "ℤ", "binary": "{0, 1}", "free": "ℝ"}[node.kind]
            return "s.t.", f"{_listed(node.names)} ∈ {members}{_for_all(node.ranges)}"
    assert isinstance(node, syntax.Assignment)
    pairs = ", ".join(f"{formula(n)} = {formula(value)}" for n, value in node.pairs[:_MOST_ITEMS])
    return "from" if node.kind == "start" else "with", pairs + _for_all(node.ranges)


def _listed(nodes: tuple[Node, ...], most: int = _MOST_ITEMS, comma: str = ", ") -> str:
    return comma.join([*map(formula, nodes[:most]), *["…"] * (len(nodes) > most)])


def _for_all(ranges: tuple[syntax.Range, ...]) -> str:
    return "".join(
        f", &nbsp;{_name(r.index)} = {formula(r.first)}, …, {formula(r.last)}" for r in ranges
    )


def _name(name: str, indices: tuple[Node, ...] = ()) -> str:
    match = re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_(\w))", name)
    stem, lowered = (match[1], [match[2] or match[3]]) if match else (name, [])
    lowered += [_listed(indices, comma=",")] if indices else []
    subscript = f"<sub>{','.join(lowered)}</sub>" if lowered else ""
    return f"<i>{escape(_GREEK.get(stem, stem))}</i>{subscript}"


def _bare(node: Node) -> str:
    return formula(node.inner if isinstance(node, syntax.Group) else node)


def formula(node: Node) -> str:
    match node:
        case syntax.Literal():
            digits, _, exponent = node.text.lower().partition("e")
            power = f"10<sup>{str(int(exponent)).replace('-', '−')}</sup>" if exponent else ""
            return power if digits == "1" and power else "·".join(filter(None, (digits, power)))
        case syntax.Name():
            return _name(node.name, node.indices)
        case syntax.Group():
            return f"({formula(node.inner)})"
        case syntax.Terms():
            parts = [f"{s.replace('-', '−')} {formula(n)}" for s, n in node.items[:_MOST_ITEMS]]
            parts[0] = parts[0].removeprefix("+ ").replace("− ", "−", node.items[0][0] == "-")
            return " ".join(parts + ["+ …"] * (len(node.items) > _MOST_ITEMS))
        case syntax.Factors():
            return _factors(node)
        case syntax.Raised():
            exponent = _bare(node.exponent)
            # Qt cannot raise or lower twice.
            flat = re.sub(r"</?sub>|</sup>", "", exponent).replace("<sup>2", "²")
            return f"{formula(node.base)}<sup>{flat.replace('<sup>', '^')}</sup>"
        case syntax.Vector():
            return f"({_listed(node.items, 6)})"
    assert isinstance(node, syntax.Applied)
    return _application(node)


def _factors(node: syntax.Factors) -> str:
    text, after_division = "", False
    for operator, item in node.items[:_MOST_ITEMS]:
        part = formula(item)
        if operator == "/":
            text += "/"
        elif text:
            text += " · " if after_division or part[0] in "0123456789.−" else "&#8202;"
        text += part
        after_division = operator == "/"
    return text + " …" * (len(node.items) > _MOST_ITEMS)


def _application(node: syntax.Applied) -> str:
    inner = _listed(node.arguments)
    if node.ranges and node.function in _OPERATORS:
        limits = ", ".join(
            f"{_name(r.index)}={formula(r.first)}…{formula(r.last)}" for r in node.ranges
        )
        body = f"({inner})" if isinstance(node.arguments[0], syntax.Terms) else inner
        return f"{_OPERATORS[node.function]}<sub>{limits}</sub> {body}"
    match node.function:
        case "abs":
            return f"|{inner}|"
        case "norm":
            return f"‖({inner}{_for_all(node.ranges)})‖"
        case "sqrt":
            return f'√<span style="text-decoration: overline">{inner}</span>'
    return f"{node.function}({inner})"
