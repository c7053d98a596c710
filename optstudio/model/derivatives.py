"""Exact sparse derivatives of a program's minimand f, its rows c and its residuals r."""

from collections.abc import Hashable
from typing import Any

from optstudio.model.building import collector_paused
from optstudio.model.expressions import Call, Constant, Expr, Sum, Variable, walk
from optstudio.model.numbers import Array
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.model.symbolic import Compiled, to_casadi

# Dragging a start point or a bound makes a new program of the same functions at every move.
_recent: dict[Hashable, "Graphs"] = {}
_MOST_RECENT = 4


class Graphs:
    """A program's CasADi expressions, and the functions of them, each built on first use."""

    def __init__(self, program: Program) -> None:
        import casadi

        self._casadi = casadi
        self.x = casadi.SX.sym("x", len(program.variables))
        squares = program.squares[0] if program.squares else []
        bodies = [row.body for row in program.rows]
        roots = [program.minimand, *bodies, *(residual for _, residual in squares)]
        column, end = to_casadi(roots, program.variables, self.x), 1 + len(bodies)
        self.f = column[0]
        self.c = column[1:end] if bodies else casadi.SX(0, 1)
        # Residuals with f = ‖r‖² + a constant.
        self.r: Any = (
            column[end:] * casadi.DM([float(w) ** 0.5 for w, _ in squares]) if squares else None
        )
        self._functions: dict[str, Any] = {}

    def function(self, name: str) -> Any:
        if name not in self._functions:
            self._functions[name] = self._build(name)
        return self._functions[name]

    def _build(self, name: str) -> Any:
        casadi, x = self._casadi, self.x
        if name == "lagrangian_hessian":
            weight, y = casadi.SX.sym("weight"), casadi.SX.sym("y", self.c.numel())
            hessian = _hessian(weight * self.f - casadi.dot(y, self.c), x)
            return casadi.Function(name, [x, y, weight], [hessian])
        if name == "residual_curvature":
            y = casadi.SX.sym("y", self.r.numel())
            return casadi.Function(name, [x, y], [_hessian(casadi.dot(y, self.r), x)])
        outputs = {
            "value": lambda: casadi.densify(self.f),
            "gradient": lambda: casadi.densify(casadi.gradient(self.f, x)),
            "hessian": lambda: _hessian(self.f, x),
            "rows": lambda: casadi.densify(self.c),
            "jacobian": lambda: casadi.jacobian(self.c, x),
            "residuals": lambda: casadi.densify(self.r),
            "residual_jacobian": lambda: casadi.jacobian(self.r, x),
        }
        return casadi.Function(name, [x], [outputs[name]()])


def _hessian(function: Any, x: Any) -> Any:
    import casadi

    gradient, size = casadi.gradient(function, x), x.numel()
    # The search for symmetric structure takes cubic time on a dense matrix, and finds none.
    is_dense = size > 30 and casadi.jacobian_sparsity(gradient, x).nnz() > size * size / 4
    return casadi.jacobian(gradient, x, {"symmetric": not is_dense})


@per_problem
def graphs(program: Program) -> Graphs:
    if program.is_large:
        with collector_paused():
            return Graphs(program)
    key = _fingerprint(program)
    known = _recent.pop(key, None)
    found = _recent[key] = known or Graphs(program)
    for old in list(_recent)[:-_MOST_RECENT]:
        _recent.pop(old, found)
    return found


def _fingerprint(program: Program) -> Hashable:
    """Equal for programs with the same variables, minimand and rows."""
    roots = [program.minimand, *(row.body for row in program.rows)]
    nodes = walk(roots) if program.rows else program.minimand_nodes
    place = {node: position for position, node in enumerate(nodes)}
    described = [(_label(node), *map(place.get, node.children)) for node in nodes]
    return program.variables, tuple(map(place.get, roots)), tuple(described)


def _label(node: Expr) -> Hashable:
    if isinstance(node, Sum):
        return (*map(float, node.weights), float(node.offset))
    if isinstance(node, Constant):
        return float(node.value)
    if isinstance(node, Variable):
        return node.name
    return node.function if isinstance(node, Call) else type(node).__name__


class Oracle:
    """Answers questions about a program at a point, and counts them.

    One run or one check owns an oracle; it is not for two threads at once.
    Outside the domain the answers hold NaN or infinity.
    """

    def __init__(self, program: Program) -> None:
        self._graphs = graphs(program)
        self._compiled: dict[str, Compiled] = {}
        self.evaluations = 0

    def _get(self, name: str) -> Compiled:
        self.evaluations += 1
        try:
            return self._compiled[name]
        except KeyError:
            compiled = self._compiled[name] = Compiled(self._graphs.function(name))
            return compiled

    def _matrix(self, name: str, sparse: bool, *arguments: Any) -> Any:
        compiled = self._get(name)
        return compiled.sparse(*arguments) if sparse else compiled.dense(*arguments)

    def value(self, x: Array) -> float:
        return self._get("value").number(x)

    def gradient(self, x: Array) -> Array:
        return self._get("gradient").vector(x)

    def hessian(self, x: Array, *, sparse: bool = False) -> Any:
        if sparse and self._graphs.r is not None:
            # One residual of all the variables makes JᵀJ dense, which is quick only in numbers.
            jacobian = self.residual_jacobian(x, sparse=True)
            bends = self._matrix("residual_curvature", True, x, self.residuals(x))
            self.evaluations -= 2
            return (2 * (jacobian.T @ jacobian + bends)).tocsc()
        return self._matrix("hessian", sparse, x)

    def rows(self, x: Array) -> Array:
        return self._get("rows")(x)

    def jacobian(self, x: Array, *, sparse: bool = False) -> Any:
        return self._matrix("jacobian", sparse, x)

    def lagrangian_hessian(
        self, x: Array, duals: Array, weight: float = 1.0, *, sparse: bool = False
    ) -> Any:
        """The Hessian of weight·f - duals·c, with duals signed as in `Claim`."""
        return self._matrix("lagrangian_hessian", sparse, x, duals, weight)

    def residuals(self, x: Array) -> Array:
        return self._get("residuals").vector(x)

    def residual_jacobian(self, x: Array, *, sparse: bool = False) -> Any:
        return self._matrix("residual_jacobian", sparse, x)
