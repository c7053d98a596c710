"""Work out names and ranges: syntax to model expressions."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from optstudio.language.algebra import syntax
from optstudio.language.algebra.syntax import Node
from optstudio.model import build
from optstudio.model.errors import InputError
from optstudio.model.expressions import Constant, Expr, Variable, variable_names
from optstudio.model.limits import MAX_RANGE, MAX_TERMS, checkpoint
from optstudio.model.numbers import ONE, Number, show

_SIGNS = {"+": ONE, "-": -ONE}
_TOO_MANY = f"this expands to more than {MAX_TERMS:,} terms, which is the limit"


def indexed(name: str, indices: Sequence[int]) -> str:
    return f"{name}[{','.join(map(str, indices))}]" if indices else name


class Scope:
    """The params, lets, indices and variables that an expression can mention."""

    def __init__(self, defined: set[str], e_is_euler: bool) -> None:
        self.definitions: dict[str, dict[tuple[int, ...], Expr]] = {}
        self.variables: dict[str, Variable] = {}
        self.mentioned: set[str] = set()
        self.used_definition = False
        self._defined = defined
        self._e_is_euler = e_is_euler
        self._indices: dict[str, Constant] = {}
        self._arity: dict[str, int] = {}
        self._repeats = 1
        self._work = 0

    def expression(self, node: Node) -> Expr:
        try:
            result = self._expression(node)
        except InputError:
            raise
        except (ValueError, OverflowError) as error:
            raise InputError(str(error), node.span) from None
        before = self._work
        self._work += 1 + len(result.children) // 2
        if before >> 8 != self._work >> 8:
            checkpoint()
            if self._work > 12 * MAX_TERMS:  # a usual term takes about ten nodes
                raise InputError(_TOO_MANY, node.span)
        return result

    def number(self, node: Node, what: str) -> Number:
        value = self.expression(node)
        if not isinstance(value, Constant):
            name = min(variable_names([value]))
            message = f"{what} must be a number, but {name} is a variable: define it with 'param'"
            raise InputError(message, node.span)
        return value.value

    def indices(self, name: syntax.Name) -> tuple[int, ...]:
        found = []
        for node in name.indices:
            value = self.number(node, "an index")
            if value != int(value):
                raise InputError(f"an index must be a whole number, not {show(value)}", node.span)
            found.append(int(value))
        return tuple(found)

    def repeat(self, ranges: Sequence[syntax.Range]) -> Iterator[tuple[int, ...]]:
        """Bind the indices to each of their values in turn."""
        if not ranges:
            yield ()
            return
        head = ranges[0]
        first = math.ceil(self.number(head.first, "the start of a range"))
        last = math.floor(self.number(head.last, "the end of a range"))
        length = max(last - first + 1, 0)
        if length > MAX_RANGE:
            message = f"this range has {show(length)} values; the limit is {MAX_RANGE:,}"
            raise InputError(message, head.span)
        if self._repeats * length > MAX_TERMS:
            raise InputError(_TOO_MANY, head.span)
        outer, repeats = dict(self._indices), self._repeats
        self._repeats *= length
        for value in range(first, last + 1):
            self._indices[head.index] = Constant(Fraction(value))
            for rest in self.repeat(ranges[1:]):
                yield (value, *rest)
        self._indices, self._repeats = outer, repeats

    def _expression(self, node: Node) -> Expr:
        match node:
            case syntax.Literal():
                return Constant(node.value)
            case syntax.Name():
                return self._name(node)
            case syntax.Group():
                return self.expression(node.inner)
            case syntax.Terms():
                return build.combine([(_SIGNS[s], self.expression(n)) for s, n in node.items])
            case syntax.Factors():
                return self._product(node)
            case syntax.Raised(base=syntax.Name(name="e", indices=())) if self._e_is_euler:
                return build.call("exp", [self.expression(node.exponent)])
            case syntax.Raised():
                return build.power(self.expression(node.base), self.expression(node.exponent))
            case syntax.Applied():
                return self._application(node)
        raise InputError("a list cannot stand here", node.span)

    def _product(self, node: syntax.Factors) -> Expr:
        factors: list[Expr] = []
        for operator, item in node.items:
            value = self.expression(item)
            if operator == "/":
                factors = [build.divide(build.multiply(*factors), value)]
            else:
                factors.append(value)
        return build.multiply(*factors)

    def _application(self, node: syntax.Applied) -> Expr:
        values = [self.expression(a) for _ in self.repeat(node.ranges) for a in node.arguments]
        if node.function == "sum":
            return build.add(*values)
        if node.function == "prod":
            return build.multiply(*values)
        return build.call(node.function, values)

    def _name(self, node: syntax.Name) -> Expr:
        name = node.name
        if name in self._indices and not node.indices:
            self.used_definition = True
            return self._indices[name]
        indices = self.indices(node)
        if name in self._defined:
            self.used_definition = True
            return self._definition(node, indices)
        if name == "pi" and not indices:
            self.used_definition = True
            return Constant(math.pi)
        if name.lower() in ("inf", "infinity"):
            raise InputError(
                "leave an infinite bound out: variables are free by default", node.span
            )
        if self._arity.setdefault(name, len(indices)) != len(indices):
            usual = indexed(name, [1] * self._arity[name])
            message = f"{name} has a different number of indices elsewhere, as in {usual}"
            raise InputError(message, node.span)
        full = indexed(name, indices)
        self.mentioned.add(full)
        if full not in self.variables:
            self.variables[full] = Variable(full)
        return self.variables[full]

    def _definition(self, node: syntax.Name, indices: tuple[int, ...]) -> Expr:
        entries = self.definitions.get(node.name)
        if not entries:
            message = f"{node.name} is used before it has a value: move its definition up"
            raise InputError(message, node.span)
        if indices not in entries:
            ends = dict.fromkeys(indexed(node.name, end) for end in (min(entries), max(entries)))
            message = f"{indexed(node.name, indices)} is not defined, only {' to '.join(ends)}"
            raise InputError(message, node.span)
        return entries[indices]
