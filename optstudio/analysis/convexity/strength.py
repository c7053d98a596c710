"""Whether a function that is proved convex is strictly or uniformly so."""

import math
from typing import NamedTuple

import numpy as np

from optstudio.model.build import summands
from optstudio.model.curvature import curvature
from optstudio.model.expressions import Call, Constant, Expr, Power, Quotient, Sum, Variable, walk
from optstudio.model.numbers import Array
from optstudio.model.polynomial import polynomial
from optstudio.model.program import Program
from optstudio.model.shapes.inference import quadratic_part
from optstudio.model.shapes.patterns import ENTROPY, NEGATIVE_ENTROPY, QUARTIC
from optstudio.model.shapes.shape import size_range

MOST_VARIABLES = 200
_DEEPEST = 12


class Strength(NamedTuple):
    """`modulus` is a μ with f(λx + (1 − λ)y) + μλ(1 − λ)‖x − y‖² ≤ λf(x) + (1 − λ)f(y)."""

    is_strict: bool
    modulus: float


class _Bend(NamedTuple):
    strict: Array  # the function bends along every direction that this matrix does not annul
    floor: Array  # a lower bound on its Hessian


def strength(program: Program, expression: Expr) -> Strength:
    if len(program.variables) > MOST_VARIABLES:
        return Strength(False, 0.0)
    with np.errstate(all="ignore"):
        bend = _Bends(program).of(expression, 1, 0)
        return Strength(_least(bend.strict) > 0, _least(bend.floor) / 2)


def is_piecewise_linear(expression: Expr) -> bool:
    return all(
        isinstance(node, Variable | Constant | Sum)
        or (isinstance(node, Call) and node.function in ("abs", "max", "min"))
        for node in walk([expression])
    )


def _least(matrix: Array) -> float:
    """The least eigenvalue, or 0 if rounding could account for it."""
    roots = np.sqrt(np.maximum(np.diagonal(matrix), 0))
    if not (roots.all() and np.isfinite(matrix).all()):
        return 0.0
    scaled = float(np.linalg.eigvalsh(matrix / roots / roots[:, None])[0])
    if scaled < 1e-12:
        return 0.0
    eigenvalues = np.linalg.eigvalsh(matrix)
    is_accurate = eigenvalues[0] > 1e-9 * eigenvalues[-1]
    return float(eigenvalues[0]) if is_accurate else scaled * float(roots.min()) ** 2


class _Bends:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._zero = np.zeros((len(program.variables),) * 2)

    def of(self, node: Expr, sign: int, depth: int) -> _Bend:
        """Of sign·node."""
        shape = curvature(self._program, node)
        if depth > _DEEPEST or shape.affine or not (shape.convex if sign > 0 else shape.concave):
            return _Bend(self._zero, self._zero)
        if shape.degree == 2:
            hessian = sign * self._hessian(node)
            return _Bend(hessian, hessian)
        if shape.rule in (QUARTIC, ENTROPY, NEGATIVE_ENTROPY):
            names = {part.name for part in walk([node]) if isinstance(part, Variable)}
            own = np.diag([float(names == {name}) for name in self._program.variables])
            return _Bend(own, self._zero)
        match node:
            case Sum():
                return self._sum(node, sign, depth)
            case Call("max" | "min", arguments):
                pieces = [self.of(argument, sign, depth + 1) for argument in arguments]
                unit = np.eye(len(self._zero))
                return _Bend(*(unit * min(map(_least, ms)) for ms in zip(*pieces, strict=True)))
            case (
                Call(_, (inner,))
                | Power(inner, Constant())
                | Power(Constant(), inner)
                | Quotient(Constant(), inner)
            ):
                return self._composed(node, inner, depth)
        return _Bend(self._zero, self._zero)

    def _sum(self, node: Sum, sign: int, depth: int) -> _Bend:
        quadratic = quadratic_part(node, lambda term: curvature(self._program, term))
        strict = floor = self._zero if quadratic is None else sign * self._hessian(quadratic)
        for weight, term in summands(node)[0]:
            if curvature(self._program, term).degree > 2:
                bend = self.of(term, sign if weight > 0 else -sign, depth + 1)
                strict = strict + bend.strict
                floor = floor + abs(float(weight)) * bend.floor
        return _Bend(strict, floor)

    def _composed(self, node: Expr, inner: Expr, depth: int) -> _Bend:
        """Every function but abs and norm bends strictly, and none is constant anywhere."""
        shape = curvature(self._program, inner)
        is_kink = isinstance(node, Call) and node.function in ("abs", "norm")
        if shape.degree == 1 and not is_kink:
            terms = polynomial(inner) or {}
            slope = np.array([float(terms.get((name,), 0)) for name in self._program.variables])
            square = np.outer(slope, slope)
            return _Bend(square, square * _least_bend(node, float(shape.low), float(shape.high)))
        if not curvature(self._program, node).rule.startswith(("increasing", "decreasing")):
            return _Bend(self._zero, self._zero)
        bend = self.of(inner, 1 if shape.convex else -1, depth + 1)
        is_exp = isinstance(node, Call) and node.function == "exp"
        return _Bend(bend.strict, bend.floor * (np.exp(float(shape.low)) if is_exp else 0.0))

    def _hessian(self, node: Expr) -> Array:
        hessian, index = self._zero.copy(), self._program.index
        for names, value in (polynomial(node) or {}).items():
            if len(names) == 2:
                hessian[index[names[0]], index[names[1]]] += float(value)
        return hessian + hessian.T


def _least_bend(node: Expr, low: float, high: float) -> float:
    """A lower bound on the size of the second derivative, for an argument in [low, high]."""
    sizes = np.array(size_range(low, high), dtype=float)
    match node:
        case Call("exp"):
            return float(np.exp(low))
        case Call("cosh" | "sinh" as function):
            return float(getattr(np, function)(sizes[0]))
        case Call("log" | "log10" as function):
            return float(1 / sizes[1] ** 2 / (1 if function == "log" else math.log(10)))
        case Call("sqrt"):
            return float(0.25 * sizes[1] ** -1.5)
        case Power(_, Constant(p)):
            return float(abs(float(p) * (float(p) - 1)) * (sizes ** (float(p) - 2)).min())
        case Quotient(Constant(top)):
            return float(2 * abs(float(top)) / sizes[1] ** 3)
    return 0.0
