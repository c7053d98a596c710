"""A `fit` statement and its data as a sum of squares."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from optstudio.language.algebra import syntax
from optstudio.language.algebra.scope import Scope
from optstudio.model import build
from optstudio.model.errors import InputError
from optstudio.model.expressions import (
    Call,
    Constant,
    Expr,
    Power,
    Product,
    Quotient,
    Sum,
    Variable,
    variable_names,
    walk,
)
from optstudio.model.fit import Fit
from optstudio.model.limits import MAX_TERMS, checkpoint
from optstudio.model.numbers import show

_TWO = Constant(Fraction(2))


def sum_of_squares(
    statement: syntax.Fitting, data: syntax.Data | None, scope: Scope, text: str
) -> tuple[Expr, Callable[[tuple[str, ...]], Fit]]:
    """The objective, and what makes the Fit once the program's variables are known."""
    if data is None:
        message = "a fit needs data: add a line such as 'data x y', with rows of numbers below it"
        raise InputError(message, statement.span)
    response, model = scope.expression(statement.response), scope.expression(statement.model)
    left, measured = statement.response.span, variable_names([response])
    if not measured or measured - set(data.names):
        wrong = f"{min(measured - set(data.names))} is no column: " if measured else ""
        columns = ", ".join(data.names)
        raise InputError(f"{wrong}the left side must be made of the data ({columns})", left)
    if not variable_names([model]) - set(data.names):
        raise InputError("this model has no parameter to fit", statement.model.span)
    nodes = walk([response, model])
    if len(nodes) * len(data.rows) > MAX_TERMS:
        message = f"the model times the rows makes more than {MAX_TERMS:,} terms, the limit"
        raise InputError(message, statement.span)
    squares, observed = [], []
    for number, row in enumerate(data.rows, 1):
        checkpoint()
        try:
            known = _substitute(nodes, dict(zip(data.names, map(Constant, row), strict=True)))
            squares.append(build.power(build.subtract(known[response], known[model]), _TWO))
        except (ValueError, OverflowError) as error:
            values = ", ".join(show(value, fractions=False) for value in row)
            raise InputError(f"in data row {number} ({values}), {error}", statement.span) from None
        observed.append(float(build.summands(known[response])[1]))
    table = dict(zip(data.names, np.array(data.rows, dtype=float).T, strict=True))
    typed = text[left.start : left.end]
    return build.add(*squares), partial(
        Fit, model, columns=table, observed=np.array(observed), response=typed
    )


def _substitute(nodes: Sequence[Expr], values: dict[str, Constant]) -> dict[Expr, Expr]:
    """Each node with numbers for the columns. What does not depend on them stays shared."""
    known: dict[Expr, Expr] = {}
    for node in nodes:
        parts = [known[child] for child in node.children]
        match node:
            case Variable(name):
                known[node] = values.get(name, node)
            case _ if all(new is old for new, old in zip(parts, node.children, strict=True)):
                known[node] = node
            case Sum():
                known[node] = build.combine(zip(node.weights, parts, strict=True), node.offset)
            case Product():
                known[node] = build.multiply(*parts)
            case Quotient():
                known[node] = build.divide(*parts)
            case Power():
                known[node] = _power(*parts)
            case Call(function):
                known[node] = build.call(function, parts)
    return known


def _power(base: Expr, exponent: Expr) -> Expr:
    """A row with x = 0 in a·x^b is common, and its derivative by b would be 0·log 0."""
    is_zero = isinstance(base, Constant) and not base.value and not isinstance(exponent, Constant)
    return base if is_zero else build.power(base, exponent)
