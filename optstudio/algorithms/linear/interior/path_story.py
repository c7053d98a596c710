"""The sentences, marks and tables of the path-following method."""

from typing import Literal, TypeAlias

import numpy as np

from optstudio.algorithms.linear.interior.central_path import neighbourhood_marks, path_marks
from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.story import (
    describe,
    products_chart,
    products_table,
    side_names,
)
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow, Mark, Point
from optstudio.frozen import frozen
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

Stage: TypeAlias = Literal["start", "centring", "following"]

# By whether it is the primal problem that has none.
NO_INTERIOR = {
    True: "No strictly feasible point exists: no point meets every inequality with room to "
    "spare, so there is no central path.",
    False: "No strictly feasible point exists for the dual: some feasible ray never makes the "
    "objective worse, so there is no central path.",
}
ADVICE = " Mehrotra's method needs none."
_MOST_BARS = 40


@frozen(eq=False)
class Setting:
    program: Program
    form: InteriorForm
    gamma: float
    sigma: float
    is_fixed: bool

    def marks(self) -> list[Mark]:
        return [*neighbourhood_marks(self.program, self.gamma), *path_marks(self.program)]


def explain(
    setting: Setting, stage: Stage, before: Iterate, point: Iterate, t: float, aim: Array | None
) -> Detail:
    program, form = setting.program, setting.form
    if not len(form.at):
        return Detail("There are no inequalities, so every feasible point is optimal.")
    marks = setting.marks()
    if stage == "start":
        text = _start(setting, point)
    elif stage == "centring":
        text = (
            f"A centring step (σ = 1) of length {show(t, 3)} evens out the products s·z, and "
            f"keeps μ. {_membership(setting, point)}"
        )
    else:
        text = _following(setting, before, point, t)
    if aim is not None and t < 1:
        target = form.point(aim)
        marks += [
            Arrow(form.point(before.x), target, role="focus", dashed=True),
            Point(target, "ring", 9, role="focus", label="full step"),
        ]
    charts = [products_chart(point, setting.gamma)] if len(form.at) <= _MOST_BARS else []
    return Detail(text, marks, [products_table(program, form, point, "bad")], charts)


def _start(setting: Setting, point: Iterate) -> str:
    program, form = setting.program, setting.form
    x = form.point(point.x)
    origin = (
        f"Two auxiliary LPs give the strictly feasible start {show_point(x, 4)} and its prices."
    )
    if program.start and np.allclose(x, start_point(program)):
        origin = "Your start is strictly feasible, and an auxiliary LP gives its prices."
    elif program.start:
        origin = f"Your start is not strictly feasible. {origin}"
    mu = show(point.mu * form.scaling.unit, 3)
    membership = _membership(setting, point)
    return f"{describe(program, form)}{origin} The mean of s·z is μ = {mu}. {membership}"


def _membership(setting: Setting, point: Iterate) -> str:
    least, gamma = float((point.s * point.z).min() / point.mu), show(setting.gamma)
    if least >= setting.gamma:
        return f"The least is {show(least, 3)} μ ≥ {gamma} μ, so the point is in the neighbourhood."
    return f"The least is {show(least, 3)} μ < {gamma} μ, so centring must come first."


def _following(setting: Setting, before: Iterate, point: Iterate, t: float) -> str:
    program, form = setting.program, setting.form
    old, new = (p.mu * form.scaling.unit for p in (before, point))
    if setting.is_fixed:
        length = f"The fixed step t = 2√2 γσ(1 − γ) / (n(1 + γ)) = {show(t, 3)} is always safe."
    elif t < 1:
        name = side_names(program, form)[int(np.argmin(point.s * point.z))]
        length = f"At t = {show(t, 3)} the product of {name} is down to γμ: the neighbourhood ends."
    else:
        length = "The full step stays in the neighbourhood."
    return (
        f"Newton's direction aims at the central path's point for σμ = {show(setting.sigma)} · "
        f"{show(old, 3)} = {show(setting.sigma * old, 3)}. {length} Now μ = {show(new, 3)}, so the "
        f"objective is within nμ = {show(len(point.s) * new, 3)} of the optimum."
    )
