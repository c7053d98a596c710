"""Kelley's cutting-plane method, and its variant with a proximal term."""

from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth import pictures
from optstudio.algorithms.nonsmooth.model import Model
from optstudio.algorithms.nonsmooth.pictures import vector
from optstudio.algorithms.nonsmooth.setting import ON_A_CONVEX_SET, Cut, Setting
from optstudio.algorithms.options import Real
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow, Mark, Point, Polygon
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array, plural, show
from optstudio.model.program import Program

_EPSILON = Real(
    "epsilon", 1e-12, "It stops when f is this close to the model, relatively.", below=1
)


@method(
    "kelley",
    "Kelley's cutting planes",
    "Nonsmooth",
    description="Every subgradient gives a plane below f. The next point minimises the maximum "
    "of all planes so far, which is an LP, and its value bounds the optimum from below.",
    formula="x ← argmin over X of maxⱼ f(xʲ) + sʲ·(x − xʲ), until f(x) − ξ ≤ ε",
    rate="Finite on a piecewise linear f. Otherwise erratic, and slow in many variables.",
    requires=ON_A_CONVEX_SET,
    options=(
        _EPSILON,
        Real(
            "radius",
            4.0,
            "The LP needs a bounded set: a box this far around the start, widened if it binds.",
        ),
    ),
    max_iterations=1000,
)
def kelley(program: Program, *, epsilon: float, radius: float) -> Run:
    setting = Setting(program)
    if claim := setting.begin():
        return claim
    first = now = best = setting.first
    model, region, sign = Model(setting), setting.region, program.sign
    yield Step(now.y, sign * now.value, partial(pictures.explain_start, setting), iterations=0)
    anchor = first
    while True:
        reach = (
            np.where(np.isfinite(region.lower), region.lower, first.y - radius),
            np.where(np.isfinite(region.upper), region.upper, first.y + radius),
        )
        found = model.minimise(best, model.errors(best), None, reach)
        if isinstance(found, Claim):
            return found
        xi = best.value + found.height
        is_repeat = np.array_equal(found.y, now.y)
        if best.value - xi <= epsilon * setting.scale(best.value) or is_repeat:
            if not found.at_reach or (best is anchor and best is not first):
                return _ending(setting, best, epsilon)
            if claim := setting.escape(anchor, best):
                return claim
            radius, anchor = 10 * radius, best
            text = f"The box holds the minimum back, so its radius grows to {show(radius)}."
            yield Step(best.y, sign * best.value, partial(Detail, text), iterations=0)
            if radius > 1e30:
                return _ending(setting, best, epsilon)
            continue
        new = setting.cut_towards(best.y, found.y, len(model.cuts))
        if new is None:
            return Claim("failed", message=f"f has no subgradient beyond {vector(best.y)}.")
        best = new if new.value < best.value else best
        box = radius if found.at_reach else None
        yield Step(
            new.y,
            sign * new.value,
            partial(_explain_kelley, setting, model.cuts, now, new, best, xi, box),
            {"bound": sign * xi, "gap": best.value - xi},
            evaluations=setting.evaluations,
            is_best=best is new,
        )
        model.add(now := new)


@method(
    "proximal-cutting-plane",
    "Proximal cutting planes",
    "Nonsmooth",
    description="Kelley's model plus a penalty on the distance from the last point. Each "
    "subproblem is a QP with exactly one solution, and the points no longer jump about.",
    formula="x ← argmin over X of maxⱼ {f(xʲ) + sʲ·(x − xʲ)} + ‖x − xᵏ‖²/2γ",
    rate="Finite on a piecewise linear f, and far steadier than Kelley's method.",
    requires=ON_A_CONVEX_SET,
    options=(Real("gamma", 10.0, "A larger γ allows longer steps."), _EPSILON),
    max_iterations=1000,
)
def proximal_cutting_plane(program: Program, *, gamma: float, epsilon: float) -> Run:
    setting = Setting(program)
    if claim := setting.begin():
        return claim
    now = best = setting.first
    model, sign = Model(setting), program.sign
    yield Step(now.y, sign * now.value, partial(pictures.explain_start, setting), iterations=0)
    while True:
        found = model.minimise(now, model.errors(now), gamma)
        if isinstance(found, Claim):
            return found
        if -found.height <= epsilon * setting.scale(now.value) or np.array_equal(found.y, now.y):
            return _ending(setting, best, epsilon)
        new = setting.cut_towards(now.y, found.y, len(model.cuts))
        if new is None:
            return Claim("failed", message=f"f has no subgradient beyond {vector(now.y)}.")
        if claim := setting.escape(now, new):
            return claim
        best = new if new.value < best.value else best
        xi = now.value + found.height
        yield Step(
            new.y,
            sign * new.value,
            partial(_explain_proximal, setting, model.cuts, now, new, best, xi, gamma),
            {"predicted decrease": -found.height},
            evaluations=setting.evaluations,
            is_best=best is new,
        )
        model.add(now := new)


def _ending(setting: Setting, best: Cut, epsilon: float) -> Claim:
    if not setting.is_convex:
        remark = "Without convexity, the planes may have cut off better points."
        return Claim("feasible", best.y, message=remark)
    return Claim("optimal" if epsilon <= 1e-8 else "feasible", setting.answer(best))


def _marks(setting: Setting, cuts: list[Cut], old: Cut, new: Cut, best: Cut) -> list[Mark]:
    return [
        *pictures.model_marks(setting, cuts, min(cut.value for cut in cuts)),
        Arrow(old.y, new.y, role="focus"),
        *([] if best is new else [Point(best.y, "diamond", role="good", label="best")]),
    ]


def _outcome(new: Cut, xi: float) -> str:
    text = (
        f"f is {show(new.value)} there, {show(max(new.value - xi, 0), 3)} above the model, and its "
        f"subgradient {vector(new.s)} gives the next cut."
    )
    if len(new.y) == 2:
        text += " Only in the tinted area does the model allow a better value than the best so far."
    return text


def _explain_kelley(
    setting: Setting, cuts: list[Cut], old: Cut, new: Cut, best: Cut, xi: float, box: float | None
) -> Detail:
    cuts = cuts[: new.number]
    marks = _marks(setting, cuts, old, new, best)
    if len(new.y) == 1:
        marks.append(Point((new.y[0], setting.program.sign * xi), "ring", role="model", label="ξ"))
    text = f"The model of {plural(len(cuts), 'cut')} is least at {vector(new.y)}"
    if box is not None:
        text += f", on the edge of the artificial box, with ξ = {show(xi)}."
        if len(new.y) == 2:
            corners: Array = setting.first.y + box * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
            marks.append(Polygon(corners, filled=False, role="muted", dashed=True))
    elif setting.is_convex:
        text += f". So the minimum of f lies between ξ = {show(xi)} and {show(best.value)}."
    else:
        text += f", with ξ = {show(xi)}."
    charts = pictures.section_chart(setting, old, new, cuts)
    return Detail(f"{text} {_outcome(new, xi)}", marks, charts=charts)


def _explain_proximal(
    setting: Setting, cuts: list[Cut], old: Cut, new: Cut, best: Cut, xi: float, gamma: float
) -> Detail:
    cuts = cuts[: new.number]
    text = (
        f"The model of {plural(len(cuts), 'cut')} plus the proximal term is least at "
        f"{vector(new.y)}, a step of {show(np.linalg.norm(new.y - old.y), 3)}, where the "
        f"model predicts {show(xi)}. {_outcome(new, xi)}"
    )
    charts = pictures.section_chart(setting, old, new, cuts, gamma)
    return Detail(text, _marks(setting, cuts, old, new, best), charts=charts)
