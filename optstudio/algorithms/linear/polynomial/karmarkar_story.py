"""The sentences, marks and tables of Karmarkar's method."""

import math

import numpy as np

from optstudio.algorithms.linear.polynomial.karmarkar_form import KarmarkarForm
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Ellipse, Mark
from optstudio.model.numbers import Array, show, show_point


def potential(problem: KarmarkarForm, y: Array) -> float:
    return float(len(y) * np.log(problem.cost @ y) - np.log(y).sum())


def explain_start(problem: KarmarkarForm, y: Array, attempt: int) -> Detail:
    pair, bound = problem.pair, show(problem.bound)
    if attempt:
        text = f"All begins again with the wider bound Q = {bound}."
    else:
        text = (
            f"{pair.form.describe(signs=False)} Karmarkar's form joins these variables to their "
            "reduced costs d, and minimises the duality gap, whose least value is 0. Everything "
            f"is scaled; h makes the rows homogeneous, q is the slack of the bound Q = {bound} on "
            "the sum, and the costly artificial λ makes the simplex's centre feasible."
        )
    text += f" The centre is {show_point(pair.point(problem.pair_at(y)), 4)} in your variables."
    rows: list[list[Cell]] = [
        [*(float(f"{a:.3g}") for a in row), rhs] for row, rhs in _equations(problem)
    ]
    labels = ["min", *[""] * (len(rows) - 3), "Q", "Σ"]
    table = Table(
        "Karmarkar's form",
        [*_names(problem), "rhs"],
        rows,
        labels,
        rules_below=(0,),
        rules_before=(len(y),),
    )
    return Detail(text.strip(), _ball(problem, y), [table])


def explain(problem: KarmarkarForm, before: Array, after: Array, alpha: float) -> Detail:
    n, v = len(after), problem.pair_at(after)
    text = (
        "The projective map took the last iterate to the centre of the simplex. A step of "
        f"α r = {show(alpha / math.sqrt(n * (n - 1)), 3)} down the projected gradient, mapped "
        f"back, leads to {show_point(problem.pair.point(v), 4)}. "
    )
    if problem.cost @ after > 0:
        level = potential(problem, after)
        drop = potential(problem, before) - level
        text += f"The potential n ln(c·y) − Σ ln yⱼ falls by {show(drop, 3)} to {show(level, 4)}. "
    text += f"The artificial λ is {show(after[-1] / after[-3], 2)}"
    if after[-1] < 1e-4 * after[-3]:
        text += f", and the duality gap {show(problem.pair.gap @ v * problem.pair.gap_unit, 3)}"
    mapped = after / before / (after / before).sum()
    rows = [[float(f"{value:.3g}") for value in y] for y in (before, mapped, after)]
    table = Table("On the simplex", _names(problem), rows, ["before", "mapped step", "after"])
    return Detail(text + ".", _ball(problem, after), [table])


def _equations(problem: KarmarkarForm) -> list[tuple[Array, int | None]]:
    ones = np.ones(len(problem.cost))
    return [(problem.cost, None), *((row, 0) for row in problem.matrix), (ones, 1)]


def _names(problem: KarmarkarForm) -> list[str]:
    names = [column.name for column in problem.pair.form.columns]
    return [*names, *(f"d({name})" for name in names), "h", "q", "λ"]


def _ball(problem: KarmarkarForm, y: Array) -> list[Mark]:
    """The outline of the inscribed ball in the user's plane: the next step stays within it."""
    pair, n = problem.pair, len(y)
    if len(pair.form.shift) != 2:
        return []
    rows = np.vstack([problem.matrix * y, np.ones(n)])
    tangents = np.linalg.svd(rows / np.abs(rows).max(axis=1, keepdims=True))[2][len(rows) :]
    # A point of the ball maps to shift + top / bottom, both linear in it.
    size = len(pair.units)
    top, bottom = pair.way_back * pair.units * y[:size], y[-3]
    slopes = np.vstack([top @ tangents[:, :size].T, bottom * tangents[:, -3]])
    axes = slopes @ slopes.T / (n * (n - 1))
    middle = np.append(top.sum(axis=1), bottom) / n
    # That map shows an ellipsoid as the conic whose dual matrix is middle middleᵀ − axes.
    conic = np.outer(middle, middle) - axes
    if not conic[2, 2] > 0:
        return []
    centre = conic[:2, 2] / conic[2, 2]
    spreads, ways = np.linalg.eigh(np.outer(centre, centre) - conic[:2, :2] / conic[2, 2])
    centre += np.array(pair.form.shift, dtype=float)
    return [Ellipse(centre, ways * np.sqrt(np.maximum(spreads, 0)), role="model")]
