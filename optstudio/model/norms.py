"""A root of a sum of squares looks smooth, but is a norm, with a kink where it is 0."""

from dataclasses import replace
from fractions import Fraction

from optstudio.model import build
from optstudio.model.expressions import Call, Constant, Expr, Power, walk
from optstudio.model.polynomial import squares
from optstudio.model.problem import per_problem
from optstudio.model.program import Program
from optstudio.model.substitution import with_children


@per_problem
def with_norms(program: Program) -> Program | None:
    """The same problem with such roots written as norms, or None if it has none."""
    if program.is_linear or program.is_quadratic:
        return None
    curved = (row.body for row, t in zip(program.rows, program.row_terms, strict=True) if t is None)
    rows = walk(curved)
    if not any(map(_as_norm, program.minimand_nodes)) and not any(map(_as_norm, rows)):
        return None
    found: dict[Expr, Expr] = {}
    for node in walk([program.objective, *(c.body for c in program.constraints)]):
        rebuilt = with_children(node, [found[child] for child in node.children])
        found[node] = _as_norm(rebuilt) or rebuilt
    constraints = tuple(replace(c, body=found[c.body]) for c in program.constraints)
    return replace(program, objective=found[program.objective], constraints=constraints)


def _as_norm(node: Expr) -> Expr | None:
    match node:
        case Call("sqrt", (base,)):
            pass
        case Power(base, Constant(exponent)) if exponent == Fraction(1, 2):
            pass
        case _:
            return None
    found = squares(base)
    if found is None or found[1]:
        return None
    entries = [build.multiply(build.call("sqrt", [Constant(w)]), part) for w, part in found[0]]
    return build.call("norm" if len(entries) > 1 else "abs", entries)
