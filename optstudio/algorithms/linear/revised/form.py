"""The bounded form min c·x with Ax = b and l ≤ x ≤ u, and the way back."""

from functools import cached_property
from typing import Any

import numpy as np

from optstudio.algorithms.linear.floating.scaling import Scaling, scale
from optstudio.algorithms.linear.standard_form import unused_name
from optstudio.frozen import frozen
from optstudio.model.matrices import LinearData, exact_data
from optstudio.model.numbers import ONE, ZERO, Array, Number, exact_array
from optstudio.model.program import Program


@frozen(eq=False)
class BoundedForm:
    """The user's variables come first, then one slack a row, whose column is ± a unit vector."""

    transposed: Any  # A': dense fractions, or CSR floats
    rhs: Array
    cost: Array
    lower: Array
    upper: Array
    offset: Number = ZERO
    scaling: Scaling | None = None  # None in fractions

    @cached_property
    def width(self) -> int:
        """How many variables are the user's."""
        return len(self.cost) - len(self.rhs)

    def point(self, x: Array) -> Array:
        """Or a direction."""
        own = x[: self.width]
        return own.copy() if self.scaling is None else self.scaling.point(own)

    def value(self, x: Array) -> Number:
        value: Any = self.cost @ x
        return value + self.offset if self.scaling is None else self.scaling.value(value)


def variable_names(program: Program) -> list[str]:
    """For the fractions' form. In a large model a slack is better known by its row's name."""
    taken = set(program.variables)
    return [
        *program.variables,
        *(unused_name(f"s{i + 1}", taken) for i in range(len(program.rows))),
    ]


def exact_form(program: Program) -> BoundedForm:
    """a·x + s = b for ≤ and a·x − s = b for ≥, with s ≥ 0; an equation's s is held at 0."""
    data = exact_data(program)
    has_upper, has_lower = data.row_upper < np.inf, data.row_lower > -np.inf
    slacks = np.full((len(has_upper),) * 2, ZERO, dtype=object)
    np.fill_diagonal(slacks, [ONE if has else -ONE for has in has_upper])
    rhs = np.where(has_upper, data.row_upper, np.where(has_lower, data.row_lower, 0))
    return BoundedForm(
        np.vstack([data.matrix.T, slacks]),
        rhs,
        np.concatenate([data.cost, exact_array([0] * len(rhs))]),
        np.concatenate([data.lower, exact_array(np.where(has_upper | has_lower, 0, -np.inf))]),
        np.concatenate([data.upper, data.row_upper - data.row_lower]),
        data.offset,
    )


def scaled_form(original: LinearData) -> BoundedForm:
    """a·x − s = 0, where s has the row's sides as bounds: so a huge side costs no accuracy."""
    from scipy.sparse import eye_array, vstack

    scaling = scale(original)
    data, zeros = scaling.data, np.zeros(len(original.row_lower))
    return BoundedForm(
        vstack([data.matrix.T.tocsr(), -eye_array(len(zeros), format="csr")], format="csr"),
        zeros,
        np.concatenate([data.cost, zeros]),
        np.concatenate([data.lower, data.row_lower]),
        np.concatenate([data.upper, data.row_upper]),
        scaling=scaling,
    )
