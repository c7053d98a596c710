"""The projected subgradient method."""

import itertools
import math
from functools import partial

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth import pictures
from optstudio.algorithms.nonsmooth.pictures import vector
from optstudio.algorithms.nonsmooth.setting import ON_A_CONVEX_SET, Cut, Setting
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Detail
from optstudio.display.marks import Arrow, Curve, Mark, Point
from optstudio.model.claim import Claim
from optstudio.model.numbers import show
from optstudio.model.program import Program

_POLYAK = {"step": ("polyak",)}


@method(
    "subgradient",
    "Subgradient method",
    "Nonsmooth",
    description="Steps against any one subgradient and projects onto the feasible set. A step "
    "may go uphill, so it remembers the best value. It has no test of its own for being close.",
    formula="x ← P(x − t s/‖s‖) with s ∈ ∂f(x)",
    rate="Sublinear. With Polyak's step and a known optimum, linear at a sharp minimum.",
    requires=ON_A_CONVEX_SET,
    options=(
        Choice(
            "step",
            ("diminishing", "constant", "polyak"),
            "t = length/(k + 1), t = length, or Polyak's t = (f(x) − f*)/‖s‖.",
        ),
        Real("length", 1.0, "The length of the first step."),
        Choice(
            "target",
            ("estimated", "known"),
            "Whether f* is a level below the best value, raised when it is out of reach, or given.",
            needs=_POLYAK,
        ),
        Real(
            "optimum",
            0.0,
            "The optimal value f*, in the problem's own sense.",
            above=-math.inf,
            needs={**_POLYAK, "target": ("known",)},
        ),
    ),
    max_iterations=2000,
)
def subgradient(program: Program, *, step: str, length: float, target: str, optimum: float) -> Run:
    setting = Setting(program)
    if claim := setting.begin():
        return claim
    now = best = setting.first
    level = _Level(now, length, program.sign * optimum if target == "known" else None)
    story = partial(_explain_start, setting)
    yield Step(now.y, program.sign * now.value, story, {"best value": program.sign * now.value}, 0)
    for k in itertools.count():
        slope = math.sqrt(now.s @ now.s)
        if slope == 0:
            return Claim("optimal", now.y)
        if step == "polyak":
            if best.value - level.value <= 1e-13 * setting.scale(best.value):
                remark = "The best value has reached the target."
                return Claim("feasible", setting.answer(best), message=remark)
            t = (now.value - level.value) / slope
        else:
            t = length / (k + 1) if step == "diminishing" else length
        y = setting.region.project(now.y - t / slope * now.s)
        if isinstance(y, Claim):
            return y
        if np.abs(y - now.y).max() <= 1e-11 * t:  # −s is normal to X
            return Claim("optimal", now.y)
        new = setting.cut_towards(now.y, y, k + 1)
        if new is None:
            return Claim("failed", message=f"f has no subgradient beyond {vector(now.y)}.")
        if claim := setting.escape(now, new):
            return claim
        best = new if new.value < best.value else best
        aim = level.value if step == "polyak" else None
        yield Step(
            new.y,
            program.sign * new.value,
            partial(_explain, setting, now, new, best, t, aim),
            {"best value": program.sign * best.value, "step length": t},
            evaluations=setting.evaluations,
            is_best=best is new,
        )
        level.update(best.value)
        now = new
    raise AssertionError


class _Level:
    """Polyak's f*. Unless it is known, it lies δ below a record; δ halves if out of reach."""

    def __init__(self, first: Cut, length: float, known: float | None) -> None:
        self._known, self._record = known, first.value
        self._delta = length * math.sqrt(first.s @ first.s)
        self._steps = 0
        self._patience = 20 + 10 * len(first.y)

    @property
    def value(self) -> float:
        return self._record - self._delta if self._known is None else self._known

    def update(self, best: float) -> None:
        self._steps += 1
        if best <= self._record - self._delta / 2:
            self._delta *= 1.5 if self._steps == 1 else 1.0
            self._record, self._steps = best, 0
        elif self._steps >= self._patience:
            self._record, self._delta, self._steps = best, self._delta / 2, 0


def _explain_start(setting: Setting) -> Detail:
    first = setting.first
    text = f"{pictures.opening(setting)} A subgradient there is s = {vector(first.s)}."
    charts = pictures.subdifferential_chart(setting, first)
    return Detail(text, pictures.downhill(first.y, first.s, "−s"), charts=charts)


def _explain(
    setting: Setting, old: Cut, new: Cut, best: Cut, t: float, aim: float | None
) -> Detail:
    free = old.y - t * old.s / np.linalg.norm(old.s)
    why = "" if aim is None else f", which would take the plane of s down to {show(aim)},"
    text = f"A step of length {show(t, 4)} against s = {vector(old.s)}{why} leads "
    marks: list[Mark] = [Arrow(old.y, free, role="focus", label="−s")]
    if np.linalg.norm(free - new.y) > 1e-9 * t:
        text += f"to {vector(free)}, outside X. It is projected back "
        marks += [Curve([free, new.y], role="model", dashed=True), Point(free, "ring", role="bad")]
    text += f"to {vector(new.y)}. "
    if best is new:
        text += f"f falls to {show(new.value)}, the best value so far."
    else:
        way = "rises" if new.value > old.value else "falls" if new.value < old.value else "stays"
        text += f"f {way} {'at' if way == 'stays' else 'to'} {show(new.value)}"
        close = setting.oracle(old.y + 1e-6 * (new.y - old.y))[0]
        if way == "rises":
            is_ascent = close > old.value
            text += ": −s points uphill from the outset" if is_ascent else ": the step was too long"
        text += f". The best value stays {show(best.value)}, from step {best.number}."
        marks.append(Point(best.y, "diamond", role="good", label="best"))
    charts = pictures.section_chart(setting, old, new)
    return Detail(text, marks, charts=[*pictures.subdifferential_chart(setting, old), *charts])
