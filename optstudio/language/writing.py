"""Model to text."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from optstudio.model.build import summands
from optstudio.model.expressions import Call, Constant, Expr, Power, Product, Quotient, Variable
from optstudio.model.numbers import ZERO, Number, literal, magnitude
from optstudio.model.program import Constraint


def write_linear(
    terms: Iterable[tuple[Number, str]], offset: Number = ZERO, keep: Sequence[str] = ()
) -> str:
    """Such as '3 x - y + 2'. Terms with weight 0 are left out, unless named in `keep`."""
    parts = [(weight, name) for weight, name in terms if weight or name in keep]
    if offset or not parts:
        parts.append((offset, ""))
    text = ""
    for weight, name in parts:
        size = "" if abs(weight) == 1 and name else literal(magnitude(weight))
        sign = (" - " if weight < 0 else " + ") if text else "-" * (weight < 0)
        text += sign + f"{size} {name}".strip()
    return text


def write_expression(expression: Expr) -> str:
    match expression:
        case Variable(name):
            return name
        case Product(factors):
            return "*".join(map(_operand, factors))
        case Quotient(top, bottom):
            return f"({_operand(top)}/{_operand(bottom)})"
        case Power(base, exponent):
            inner = _operand(base)
            return f"{f'({inner})' if isinstance(base, Power) else inner}^{_operand(exponent)}"
        case Call(function, arguments):
            return f"{function}({', '.join(map(write_expression, arguments))})"
    terms, offset = summands(expression)
    return write_linear([(weight, write_expression(term)) for weight, term in terms], offset)


def _operand(expression: Expr) -> str:
    text = write_expression(expression)
    if isinstance(expression, Constant):
        value = expression.value
        return text if value >= 0 and Fraction(value).denominator == 1 else f"({text})"
    return text if isinstance(expression, Variable | Call | Power | Quotient) else f"({text})"


def write_relation(body: str, lower: Number, upper: Number) -> str:
    if lower == upper:
        return f"{body} = {literal(upper)}"
    if upper == math.inf:
        return f"{body} >= {literal(lower)}"
    prefix = "" if lower == -math.inf else f"{literal(lower)} <= "
    return f"{prefix}{body} <= {literal(upper)}"


def write_constraint(constraint: Constraint) -> str:
    """The constraint without its name."""
    return write_relation(write_expression(constraint.body), constraint.lower, constraint.upper)


def display_name(constraint: Constraint) -> str:
    """A bound that has no name of its own is clearer as its formula."""
    source = constraint.source
    if constraint.is_bound and (source is None or source.body == source.statement):
        return write_constraint(constraint).replace("<=", "≤").replace(">=", "≥")
    return constraint.name
