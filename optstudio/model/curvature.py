"""Proofs of convexity, by rules. A negative answer means only that the rules found no proof."""

from optstudio.model.build import summands
from optstudio.model.expressions import Call, Constant, Expr, Power, Variable, walk
from optstudio.model.polynomial import degree
from optstudio.model.problem import per_problem
from optstudio.model.program import Constraint, Program
from optstudio.model.shapes.definiteness import is_semidefinite
from optstudio.model.shapes.inference import Shapes
from optstudio.model.shapes.shape import Interval, Shape


@per_problem
def is_convex(program: Program) -> bool:
    """True only with a proof that the minimand and the feasible set are convex."""
    return not program.integers and has_convex_minimand(program) and has_convex_rows(program)


def has_convex_minimand(program: Program) -> bool:
    terms = program.objective_terms
    if terms is None:
        return curvature(program, program.minimand).convex
    return degree(terms) < 2 or program.squares is not None or is_semidefinite(terms, program.sign)


@per_problem
def has_convex_rows(program: Program) -> bool:
    """Whether every row reads convex ≤ number, concave ≥ number or affine = number."""
    rows = zip(program.rows, program.row_terms, strict=True)
    return all(terms is not None or is_convex_row(program, row) for row, terms in rows)


def is_convex_row(program: Program, row: Constraint) -> bool:
    shape = curvature(program, row.body)
    return (shape.convex or row.upper == float("inf")) and (
        shape.concave or row.lower == -float("inf")
    )


def curvature(program: Program, expression: Expr) -> Shape:
    """What holds of an expression in the program's variables, within `natural_box`."""
    return _shapes(program)[expression]


@per_problem
def _shapes(program: Program) -> Shapes:
    return Shapes(natural_box(program).__getitem__)


@per_problem
def natural_box(program: Program) -> dict[str, Interval]:
    """The variables' bounds, tightened by what a log or a root of a single variable demands."""
    box = dict(zip(program.variables, zip(*program.box, strict=True), strict=True))
    curved = [r.body for r, t in zip(program.rows, program.row_terms, strict=True) if t is None]
    for node in walk([program.objective, *curved]):
        match node:
            case Call("log" | "log10" | "sqrt", (argument,)):
                pass
            case Power(argument, Constant(exponent)) if not float(exponent).is_integer():
                pass
            case _:
                continue
        match summands(argument):
            case [(weight, Variable(name))], offset:
                (low, high), end = box[name], -offset / weight
                if low <= end <= high:
                    box[name] = (end, high) if weight > 0 else (low, end)
    return box
