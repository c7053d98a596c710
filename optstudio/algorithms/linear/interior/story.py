"""Words, tables and charts that the interior-point methods share."""

from collections.abc import Callable

import numpy as np

from optstudio.algorithms.linear.floating.remarks import remark
from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.normal_equations import dense_columns
from optstudio.algorithms.step import Step
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Line, Mark, Polygon, Role
from optstudio.model.claim import Claim
from optstudio.model.matrices import sparse_data
from optstudio.model.numbers import plural, show, show_list, show_point
from optstudio.model.program import Program


def closing_step(
    program: Program, claim: Claim, on_face: bool = False, marks: Callable[[], list[Mark]] = list
) -> Step:
    if claim.x is None:
        return remark(
            "The least total violation of the rows is above 0, so no point is feasible. The "
            "prices of that auxiliary problem are the weights that prove it."
        )
    data = sparse_data(program)
    value = program.sign * float(data.cost @ claim.x + data.offset)
    text = f"The residuals and the gap have vanished: the optimal value is {show(value)}."
    if claim.ray is not None:
        text = (
            f"The point {show_point(claim.x, 4)} is feasible, and from it the direction "
            f"{show_point(claim.ray, 4)} improves the objective without meeting a constraint."
        )
    elif on_face:
        where = "" if program.is_large else f" {show_point(claim.x.round(12) + 0.0)}"
        text = (
            "Of each slack and its price, one is now clearly going to 0. Setting it to 0 and "
            f"solving for the rest gives the optimum{where}, of value {show(value, 10)}."
        )
    return Step(claim.x, value, lambda: Detail(text, marks()), iterations=0)


def describe(program: Program, form: InteriorForm) -> str:
    """What was done to the problem."""
    changes = ["the objective is negated, to be minimised"] * program.maximize
    if len(form.at):
        changes.append(
            f"each of the {plural(len(form.at), 'side')} of the inequalities and bounds gets a "
            "slack s > 0 and a price z > 0"
        )
    if fixed := len(program.variables) - len(form.kept):
        changes.append(f"{plural(fixed, 'fixed variable is', 'fixed variables are')} taken out")
    if free := [program.variables[j] for j in form.kept[form.is_free[: len(form.kept)]]]:
        changes.append(f"{show_list(free, 4)} can stay free")
    if dense := int(dense_columns(form).sum()):
        kept_out = plural(dense, "dense column is", "dense columns are")
        changes.append(f"{kept_out} kept out of the normal equations")
    text = "; ".join(changes)
    text = f"{text[:1].upper()}{text[1:]}. " if text else ""
    return text + (form.scaling.describe() + " ") * program.is_large


def side_names(program: Program, form: InteriorForm) -> list[str]:
    """One for each slack."""
    data, names = form.scaling.original, []
    for at, sign in zip(form.at, form.sign, strict=True):
        if at < len(form.kept):
            j = form.kept[at]
            side = f"≥ {show(data.lower[j])}" if sign > 0 else f"≤ {show(data.upper[j])}"
            names.append(f"{program.variables[j]} {side}")
        else:
            is_range = np.isfinite(form.upper[at] - form.lower[at])
            end = (" (lower)" if sign > 0 else " (upper)") * bool(is_range)
            names.append(program.rows[form.inequalities[at - len(form.kept)]].name + end)
    return names


def products_table(
    program: Program, form: InteriorForm, point: Iterate, least: Role | None = None
) -> Table:
    """In the user's units. `least` is the role in which the smallest product is lit."""
    s, z = point.s * form.slack_units, point.z * form.scaling.unit / form.slack_units
    rows = [[float(f"{value:.3g}") for value in row] for row in zip(s, z, s * z, strict=True)]
    lit = {(int(np.argmin(s * z)), 2): least} if least and rows else {}
    columns = ["s", "z", "s·z"]
    return Table("Slacks s and prices z", columns, rows, side_names(program, form), lit)


def products_chart(point: Iterate, gamma: float | None = None) -> Chart:
    """On the central path all bars are 1."""
    shares = point.s * point.z / point.mu
    marks: list[Mark] = [
        Polygon([(k - 0.3, 0), (k + 0.3, 0), (k + 0.3, share), (k - 0.3, share)], role="path")
        for k, share in enumerate(shares, 1)
    ]
    marks.append(Line((0, 1), 1, role="model", dashed=True))
    if gamma is not None:
        marks.append(Line((0, 1), gamma, role="bad", label="γ"))
    box = (
        0.3,
        len(shares) + (0.7 if gamma is None else 1.7),
        0.0,
        max(2.0, 1.1 * float(shares.max())),
    )
    return Chart("Each row's s·z / μ", marks, box=box)
