"""Values of expressions with NumPy, at a point or on a whole grid. Undefined values are NaN."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from optstudio.model.expressions import (
    Call,
    Constant,
    Expr,
    Power,
    Product,
    Quotient,
    Sum,
    Variable,
    walk,
)
from optstudio.model.limits import checkpoint


def _erf(value: Any) -> Any:
    from scipy.special import erf

    return erf(value)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "log10", "abs")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "erf": _erf,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "norm": lambda *values: reduce(np.hypot, values, 0.0),
}


def _operation(node: Expr) -> Callable[..., Any]:
    match node:
        case Constant(value):
            constant = np.float64(value)
            return lambda: constant
        case Sum():
            weights, offset = [float(weight) for weight in node.weights], float(node.offset)
            return lambda *terms: sum((w * t for w, t in zip(weights, terms, strict=True)), offset)
        case Product():
            return lambda *factors: reduce(np.multiply, factors)
        case Quotient():
            return np.divide
        case Power(_, Constant(exponent)):
            fixed = float(exponent)
            if fixed in (3, 4):  # several times faster than pow on a grid
                return lambda base, _: base * base * (base if fixed == 3 else base * base)
            return lambda base, _: base**fixed
        case Power():
            return np.power
        case Call(function):
            return _FUNCTIONS[function]
    raise TypeError(node)


class Tape:
    """Expressions laid out once for repeated evaluation. Safe to share between threads."""

    def __init__(self, roots: Sequence[Expr], variables: Sequence[str]) -> None:
        nodes = walk(roots)
        slot = {node: index for index, node in enumerate(nodes)}
        position = {name: index for index, name in enumerate(variables)}
        self._size = len(nodes)
        self._roots = [slot[root] for root in roots]
        self._inputs = [(slot[n], position[n.name]) for n in nodes if isinstance(n, Variable)]
        last_use = {slot[child]: slot[node] for node in nodes for child in node.children}
        for root in self._roots:
            last_use.pop(root, None)
        self._operations = []
        for node in nodes:
            if not isinstance(node, Variable):
                sources = [slot[child] for child in node.children]
                spent = [source for source in sources if last_use.get(source) == slot[node]]
                self._operations.append((slot[node], _operation(node), sources, spent))
        self.cost = sum(len(node.children) for node in nodes) + 1

    def __call__(self, point: Sequence[Any] | np.ndarray[Any, Any]) -> list[Any]:
        """One value a root. The point's entries are numbers, or arrays that broadcast."""
        values: list[Any] = [None] * self._size
        for target, source in self._inputs:
            entry = point[source]
            values[target] = entry if isinstance(entry, np.ndarray) else np.float64(entry)
        with np.errstate(all="ignore"):
            for target, operation, sources, spent in self._operations:
                values[target] = operation(*[values[source] for source in sources])
                for source in spent:
                    values[source] = None
                if target & 255 == 255:
                    checkpoint()
        return [values[root] for root in self._roots]
