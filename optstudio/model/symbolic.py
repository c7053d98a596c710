"""Expressions as CasADi graphs, and fast calls of the functions made from them."""

from collections.abc import Sequence
from functools import cache, cached_property, partial, reduce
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
from optstudio.model.numbers import Array


def to_casadi(roots: Sequence[Expr], variables: Sequence[str], x: Any) -> Any:
    """A column with one entry a root, in terms of the symbol column `x`."""
    import casadi

    # Overloaded operators search through every argument type, and take ten times as long.
    add, times, over, raised, least, most = (
        partial(casadi.SX.binary, getattr(casadi, f"OP_{name}"))
        for name in ("ADD", "MUL", "DIV", "POW", "FMIN", "FMAX")
    )
    constant = cache(casadi.SX)
    symbols = dict(zip(variables, casadi.vertsplit(x) if variables else [], strict=True))
    known: dict[Expr, Any] = {}
    for count, node in enumerate(walk(roots)):
        if count & 255 == 255:
            checkpoint()
        parts = [known[child] for child in node.children]
        match node:
            case Constant(value):
                known[node] = constant(float(value))
            case Variable(name):
                known[node] = symbols[name]
            case Sum(weights, _, offset):
                pairs = zip(map(float, weights), parts, strict=True)
                total = reduce(add, [p if w == 1 else times(constant(w), p) for w, p in pairs])
                known[node] = add(total, constant(float(offset))) if offset else total
            case Product():
                known[node] = reduce(times, parts)
            case Quotient():
                known[node] = over(*parts)
            case Power():
                known[node] = raised(*parts)
            case Call("min" | "max" as function):
                known[node] = reduce(least if function == "min" else most, parts)
            case Call("norm"):
                known[node] = casadi.norm_2(casadi.vertcat(*parts))
            case Call("log10"):
                known[node] = casadi.log10(parts[0])
            case Call(function):
                code = getattr(casadi, "OP_FABS" if function == "abs" else f"OP_{function.upper()}")
                known[node] = casadi.SX.unary(code, parts[0])
    return casadi.vertcat(*(known[root] for root in roots)) if roots else casadi.SX(0, 1)


class Compiled:
    """Calls a one-output CasADi function through buffers, about 30 times faster than directly.

    The buffers make it unsafe to share between threads.
    """

    def __init__(self, function: Any) -> None:
        self._function = function
        self._buffer, self._evaluate = function.buffer()
        self._inputs = [np.zeros(function.nnz_in(i)) for i in range(function.n_in())]
        self._output = np.zeros(function.nnz_out(0))
        for position, array in enumerate(self._inputs):
            self._buffer.set_arg(position, array.data)
        self._buffer.set_res(0, self._output.data)

    @cached_property
    def _pattern(self) -> tuple[tuple[int, int], Array, Array]:
        """The output's shape, each nonzero's row, and where each column starts."""
        pattern = self._function.sparsity_out(0)
        rows, starts = (np.array(each, np.int32) for each in (pattern.row(), pattern.colind()))
        return pattern.shape, rows, starts

    @cached_property
    def _flat_places(self) -> Array:
        (_, width), rows, starts = self._pattern
        return rows.astype(np.intp) * width + np.repeat(np.arange(width), np.diff(starts))

    def number(self, x: Array) -> float:
        """For a function of one argument, as is `vector`: the calls of every inner loop."""
        self._inputs[0][...] = x
        self._evaluate()
        return self._output.item()

    def vector(self, x: Array) -> Array:
        self._inputs[0][...] = x
        self._evaluate()
        return self._output.copy()

    def __call__(self, *arguments: Any) -> Array:
        """The output's nonzeros."""
        for array, argument in zip(self._inputs, arguments, strict=True):
            array[:] = argument
        self._evaluate()
        return self._output.copy()

    def dense(self, *arguments: Any) -> Array:
        matrix = np.zeros(self._pattern[0])
        matrix.ravel()[self._flat_places] = self(*arguments)
        return matrix

    def sparse(self, *arguments: Any) -> Any:
        from scipy.sparse import csc_array

        shape, rows, starts = self._pattern
        return csc_array((self(*arguments), rows.copy(), starts.copy()), shape)
