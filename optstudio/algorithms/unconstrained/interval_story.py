"""What there is to see of an interval of uncertainty."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from optstudio.algorithms.unconstrained.bracketing import Sample
from optstudio.algorithms.unconstrained.model_marks import baseline, chart_box, is_drowned, profile
from optstudio.algorithms.unconstrained.reporting import sense
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Curve, Line, Mark, Point, Points, Polygon, Shade
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

Interval: TypeAlias = tuple[float, float]
Story: TypeAlias = Callable[[], Detail]


class Cut(NamedTuple):
    before: Interval
    samples: tuple[Sample, ...]
    kept: Interval
    slope: float | None = None  # at the one sample, for bisection


def explain_start(program: Program, a: float, b: float, is_given: bool) -> Detail:
    source = (
        "The bounds give the first interval of uncertainty,"
        if is_given
        else "Doubling steps downhill from the start, until f stops falling, bracket a minimum in"
    )
    text = f"{source} {_show((a, b), b - a)}. If f has several dips there, one is found."
    return Detail(sense(program) + text, _band((a, b)))


def explain_cut(program: Program, cut: Cut) -> Detail:
    (a, b), width = cut.before, cut.kept[1] - cut.kept[0]
    marks: list[Mark] = [*_band(cut.kept)]
    marks += [Line((1, 0), end, role="muted", dashed=True) for end in {a, b} - set(cut.kept)]
    marks += _dots(cut, lambda sample: (sample.t, program.sign * sample.value))
    left = f"The interval becomes {_show(cut.kept, width or b - a)}, of length {show(width, 3)}."
    if (chart := _close_up(program, cut)) is None:
        return Detail(f"{_reason(cut)} {left} On it, f is constant but for rounding.", marks)
    return Detail(f"{_reason(cut)} {left}", marks, charts=[chart])


def _reason(cut: Cut) -> str:
    digits = _digits(cut.before, cut.before[1] - cut.before[0])
    keeps_left = cut.kept[0] == cut.before[0]
    if cut.slope is not None:
        at = f"In the middle, λ = {show(cut.samples[0].t, digits)},"
        if math.isnan(cut.slope):
            return f"{at} f has no slope, so the half with the best point so far stays."
        if cut.slope == 0:
            ends = cut.kept[0] == cut.kept[1]
            return f"{at} the slope is zero{'' if ends else ', but a lower point is known'}."
        side = "left" if keeps_left else "right"
        return f"{at} the slope is {show(cut.slope, 3)}, so f falls to the {side}."
    if len(cut.samples) > 2:
        best = min(cut.samples, key=lambda sample: sample.value)
        return (
            f"Of {len(cut.samples)} evenly spaced points, f is lowest at {show(best.t, digits)}, "
            "so the pieces beside that point stay."
        )
    left, right = cut.samples
    shown = _digits((left.value, right.value), abs(left.value - right.value))
    values = [show(s.value, shown) if s.value < math.inf else "undefined" for s in cut.samples]
    first = f"at λ = {show(left.t, digits)} it is {values[0]}"
    second = f"at μ = {show(right.t, digits)} it is {values[1]}"
    dropped = "right of μ" if keeps_left else "left of λ"
    return f"Compare f: {first}, and {second}. So the part {dropped} is dropped."


def _digits(ends: Interval, width: float) -> int:
    """Enough to tell the ends apart."""
    size = max(map(abs, ends))
    return min(16, max(4, 3 + int(math.log10(size / width)))) if 0 < width < size < math.inf else 4


def _show(ends: Interval, width: float) -> str:
    return f"[{', '.join(show(end, _digits(ends, width)) for end in ends)}]"


def _outside(ends: Interval, xs: Array, ys: Array) -> Array:
    return np.maximum(ends[0] - xs, xs - ends[1]) + 0 * ys


def _band(ends: Interval) -> list[Mark]:
    shade = Shade(partial(_outside, ends), role="focus", cost=3, identity=("interval", ends))
    return [shade, *(Line((1, 0), end, role="focus") for end in ends)]


def _dots(cut: Cut, place: Callable[[Sample], tuple[float, float]]) -> list[Mark]:
    if len(cut.samples) > 2:
        return [Points(np.array([place(s) for s in cut.samples]), 7, role="model")]
    named = zip("λμ", cut.samples, strict=False)
    return [Point(place(s), role="model", label=name) for name, s in named if s.value < math.inf]


def _close_up(program: Program, cut: Cut) -> Chart | None:
    """The interval fills this chart, long after it has become a line in the main picture."""
    a, b = cut.before
    curve = profile(Oracle(program).value, np.array([a]), np.array([b - a]), np.linspace(0, 1, 80))
    heights = curve[np.isfinite(curve[:, 1]), 1]
    if len(heights) and is_drowned(heights.min(), 10 * np.ptp(heights)):
        return None
    base = baseline(heights.min(), np.ptp(heights)) if len(heights) else 0.0
    box = chart_box(0, 1, list(heights - base))
    low, high = ((end - a) / (b - a) for end in cut.kept)
    band = [(low, box[2]), (high, box[2]), (high, box[3]), (low, box[3])]
    marks = [
        Polygon(band, outlined=False, role="focus"),
        Curve(curve - (0, base), role="objective", bold=True),
        *_dots(cut, lambda sample: ((sample.t - a) / (b - a), sample.value - base)),
    ]
    title = "f on the last interval" + ", less its lowest value" * bool(base)
    return Chart(title, marks, "share of the interval", "", box)
