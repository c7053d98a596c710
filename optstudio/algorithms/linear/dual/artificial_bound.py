"""The artificial constraint Σz ≤ M, by which the dual methods get a dual feasible start."""

import math
from collections.abc import Sequence
from fractions import Fraction

from optstudio.algorithms.linear.standard_form import StandardForm, unused_name
from optstudio.display.marks import Line, Mark
from optstudio.model.numbers import ZERO, show


def first_bound(form: StandardForm) -> int:
    """A round number of the size of the region, so that the iterates stay in the picture."""
    own = [j for j, column in enumerate(form.columns) if column.variable is not None]
    largest = [(row.rhs, max(abs(row.coefficients[j]) for j in own)) for row in form.rows]
    reach = max(math.ceil(2 * max((b / a for b, a in largest if a), default=ZERO)), 1)
    unit: int = 10 ** (len(str(reach)) - 1)
    return -(-reach // unit) * unit


def raised(bound: int, needed: Fraction) -> int:
    """The bound times a power of ten, so that it grows by more than `needed`."""
    higher = 10 * bound
    while higher - bound <= needed:
        higher *= 10
    return higher


def slack_name(form: StandardForm) -> str:
    return unused_name("s0", {*form.program.variables, *(column.name for column in form.columns)})


def bound_text(form: StandardForm, summed: Sequence[int], bound: int) -> str:
    names = [form.columns[j].name for j in summed]
    shown = names if len(names) <= 5 else [*names[:2], "…", names[-1]]
    return f"{' + '.join(shown)} ≤ M = {show(bound)}"


def bound_marks(form: StandardForm, summed: Sequence[int], bound: int) -> list[Mark]:
    """Its line, where it is one: the two parts of a free variable make it bend."""
    owners = [column.variable for column in form.columns if column.variable is not None]
    if owners != [0, 1] or not summed:
        return []
    normal = [form.columns[j].sign * (j in summed) for j in owners]
    offset = bound + sum(a * shift for a, shift in zip(normal, form.shift, strict=True))
    return [Line(normal, offset, role="model", dashed=True, label=f"M = {show(bound)}")]
