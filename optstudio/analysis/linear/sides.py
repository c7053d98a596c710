"""A linear program as a list of single relations, each of which has one dual variable."""

import math
from collections.abc import Mapping
from typing import Literal, TypeAlias

from optstudio.frozen import frozen
from optstudio.language.writing import write_linear
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import ZERO, Array, Number, show
from optstudio.model.polynomial import Polynomial
from optstudio.model.problem import Problem, per_problem
from optstudio.model.program import Constraint, Program

Relation: TypeAlias = Literal["<=", ">=", "="]
SYMBOLS = {"<=": "≤", ">=": "≥", "=": "="}


@frozen(eq=False)
class Side:
    """terms·x relation rhs. A row with a range has two sides."""

    constraint: Constraint
    row: int | None  # its place in Program.rows; None for a bound
    terms: Mapping[int, Number]
    relation: Relation
    rhs: Number
    label: str
    key: str
    is_sign: bool  # its variable's sign condition, x ≥ 0 or x ≤ 0

    def activity(self, x: Array) -> Number:
        return sum((weight * x[j] for j, weight in self.terms.items()), ZERO)

    def slack(self, x: Array) -> Number:
        room = self.rhs - self.activity(x)
        if isinstance(room, float) and abs(room) <= 1e-9 * max(1.0, math.fabs(self.rhs)):
            return 0.0
        return -room if self.relation == ">=" else room


def is_lp(problem: Problem) -> bool:
    return isinstance(problem, Program) and problem.is_linear and not problem.integers


def is_small_lp(problem: Problem) -> bool:
    return is_lp(problem) and not problem.is_large


def costs(program: Program) -> list[Number]:
    """In the problem's own sense."""
    terms = program.objective_terms or {}
    return [terms.get((name,), ZERO) for name in program.variables]


@per_problem
def sides_of(program: Program) -> list[Side]:
    sides = []
    signed: set[int] = set()
    polynomial: Polynomial
    rows = enumerate(program.row_terms)
    for constraint in program.constraints:
        checkpoint()
        if constraint.is_bound:
            name, weight, *_ = constraint.as_bound()
            row, polynomial = None, {(name,): weight}
        else:
            row, polynomial = next((i, dict(found or {})) for i, found in rows)
        terms = {program.index[names[0]]: w for names, w in polynomial.items() if names and w}
        ends = _ends(constraint)
        for relation, end in ends:
            rhs = end - polynomial.get((), 0)
            is_sign = row is None and relation != "=" and not rhs and signed.isdisjoint(terms)
            signed.update(terms if is_sign else ())
            suffix = "" if len(ends) == 1 else " (lower)" if relation == ">=" else " (upper)"
            key = label = constraint.name + suffix
            source = constraint.source
            if row is None and (source is None or source.body == source.statement):
                label = f"{write_linear([(weight, name)])} {SYMBOLS[relation]} {show(rhs)}"
            sides.append(Side(constraint, row, terms, relation, rhs, label, key, is_sign))
    return sides


def _ends(constraint: Constraint) -> list[tuple[Relation, Number]]:
    if constraint.is_equation:
        return [("=", constraint.upper)]
    ends: list[tuple[Relation, Number]] = [(">=", constraint.lower), ("<=", constraint.upper)]
    return [(relation, end) for relation, end in ends if math.isfinite(end)]


def signs_of(program: Program) -> list[int]:
    """For each variable: 1 for ≥ 0, -1 for ≤ 0, and 0 without a sign condition."""
    signs = [0] * len(program.variables)
    for side in sides_of(program):
        if side.is_sign:
            ((j, weight),) = side.terms.items()
            signs[j] = 1 if (side.relation == ">=") == (weight > 0) else -1
    return signs
