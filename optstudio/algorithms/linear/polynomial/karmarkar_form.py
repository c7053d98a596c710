"""Karmarkar's form min c·y, Ay = 0, Σy = 1, y ≥ 0 of a linear program, and the way back.

The program and its dual are solved together, so that the least duality gap is known to be 0.
"""

import numpy as np

from optstudio.algorithms.linear.bases import SlackBasis
from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(eq=False)
class Pair:
    """The program and its dual as min gap·v, matrix v = rhs, v ≥ 0, in units that balance them.

    v holds the standard form's variables, and then the reduced cost of each.
    """

    form: StandardForm
    matrix: Array
    rhs: Array
    gap: Array
    units: Array  # of the standard form's variables
    gap_unit: float
    way_back: Array  # x = shift + way_back z

    def point(self, v: Array) -> Array:
        z = v[: len(self.units)] * self.units
        return np.array(self.form.shift, dtype=float) + self.way_back @ z


@frozen(eq=False)
class KarmarkarForm:
    """y is (v, 1, the slack of Σv ≤ Q, an artificial variable), divided by its sum."""

    pair: Pair
    matrix: Array
    cost: Array
    bound: float  # Q

    def pair_at(self, y: Array) -> Array:
        return y[:-3] / y[-3]


def primal_dual_pair(form: StandardForm, start: SlackBasis) -> Pair:
    """In terms of a basis, the prices are the reduced costs of its variables: none is free."""
    tableau, size = start.tableau, len(form.columns)
    basic, others = list(tableau.basis), [j for j in range(size) if j not in tableau.basis]
    table = np.array([row.values() for row in (tableau.costs, *tableau.rows)], dtype=float)
    units = np.ones(size)
    row_units, units[others] = _balance(table[1:, others], table[1:, -1], table[0, others])
    units[basic] = row_units
    body = table[1:, others] * units[others] / row_units[:, None]
    rhs, cost = table[1:, -1] / row_units, table[0, others] * units[others]
    reach, dearest = np.abs(rhs).max(initial=0.0) or 1.0, np.abs(cost).max(initial=0.0) or 1.0
    # The start, where every variable is 1, then lies within the region's scale.
    reach /= 4
    rhs, cost, units = rhs / reach, cost / dearest, units * reach

    count = len(basic)
    matrix, gap = np.zeros((size, 2 * size)), np.zeros(2 * size)
    matrix[:count, basic], matrix[:count, others] = np.eye(count), body
    dual_rows, dual_gap = matrix[count:, size:], gap[size:]
    dual_rows[:, others], dual_rows[:, basic] = np.eye(len(others)), -body.T
    gap[others], dual_gap[basic] = cost, rhs
    way_back = np.zeros((len(form.shift), size))
    for j, column in enumerate(form.columns):
        if column.variable is not None:
            way_back[column.variable, j] = column.sign
    sides = np.concatenate([rhs, cost])
    return Pair(form, matrix, sides, gap, units, float(reach * dearest), way_back)


def karmarkar_form(pair: Pair, bound: float) -> KarmarkarForm:
    rows, size = pair.matrix.shape
    # The artificial column makes every row sum to 0, so that the simplex's centre is feasible.
    residual = pair.rhs - pair.matrix.sum(axis=1)
    matrix = np.block(
        [
            [pair.matrix, np.column_stack([-pair.rhs, np.zeros(rows), residual])],
            [np.ones((1, size)), np.array([[-bound, 1.0, bound - size - 1]])],
        ]
    )
    # With an artificial value λ the gap is at least -λ Q max|residual|, so this keeps c·y ≥ 0.
    penalty = 2 * bound * max(np.abs(residual).max(), 1.0)
    return KarmarkarForm(pair, matrix, np.concatenate([pair.gap, [0.0, 0.0, penalty]]), bound)


def _balance(body: Array, rhs: Array, cost: Array) -> tuple[Array, Array]:
    """Units for rows and columns that bring the nonzero data as close to 1 as may be."""
    data = np.block([[body, rhs[:, None]], [cost[None, :], np.zeros((1, 1))]])
    present = data != 0
    logs = np.log(np.where(present, np.abs(data), 1.0))
    rows, columns = np.zeros(len(data)), np.zeros(data.shape[1])
    for _ in range(12):
        rows = ((logs + columns) * present).sum(axis=1) / np.maximum(present.sum(axis=1), 1)
        columns = ((rows[:, None] - logs) * present).sum(axis=0) / np.maximum(
            present.sum(axis=0), 1
        )
    return np.exp(rows[:-1] - columns[-1]), np.exp(columns[:-1] - columns[-1])
