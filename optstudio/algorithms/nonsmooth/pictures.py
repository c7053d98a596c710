"""Marks and charts of subgradients and cutting-plane models."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from optstudio.algorithms.nonsmooth.setting import Cut, Setting
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import (
    Arrow,
    Curve,
    Direction,
    Graph,
    LevelSets,
    Mark,
    Point,
    Points,
    Polygon,
    Shade,
)
from optstudio.display.viewport import box_around
from optstudio.geometry.halfplanes import convex_hull
from optstudio.model.numbers import Array, show, show_point

_MOST_PLANES = 150


def vector(values: Array, digits: int = 4, most: int = 6) -> str:
    """Without entries such as 4e-16 that are only rounding; one variable needs no brackets."""
    cleaned = np.where(np.abs(values) < 1e-13 * np.abs(values).max(), 0.0, values)
    return show(values[0], digits) if len(values) == 1 else show_point(cleaned, digits, most)


def height_label(setting: Setting) -> str:
    return "f = −objective" if setting.program.maximize else "f"


def opening(setting: Setting) -> str:
    first = setting.first
    text = "The start is moved into X, to" if setting.was_moved else "Start at"
    text += f" {vector(first.y)}, where {height_label(setting)} is {show(first.value)}."
    if not setting.is_convex:
        text += " f is not proved convex, so its planes may cut into it and give no bound."
    return text


def explain_start(setting: Setting, remark: str = "") -> Detail:
    first = setting.first
    text = f"{opening(setting)} The subgradient s = {vector(first.s)} gives the first cut."
    marks = [*model_marks(setting, [first], first.value), *downhill(first.y, first.s, "−s")]
    charts = subdifferential_chart(setting, first)
    return Detail(f"{text} {remark}".strip(), marks, charts=charts)


def downhill(x: Array, s: Array, label: str) -> list[Mark]:
    return [Direction(x, -s, role="focus", label=label)] if s.any() else []


def compass(count: int, directions: int = 48) -> Array:
    """Unit vectors all around, for one or two variables."""
    if count == 1:
        return np.array([[1.0], [-1.0]])
    angles = (np.arange(directions) + 0.37) * 2 * np.pi / directions
    return np.column_stack([np.cos(angles), np.sin(angles)])


def subdifferential(setting: Setting, cut: Cut) -> Array:
    """The gradients right beside the point, whose convex hull is the subdifferential."""
    radius = 1e-9 * (1 + np.abs(cut.y).max())
    found = np.array([cut.s, *(setting.oracle(cut.y + radius * u)[1] for u in compass(len(cut.y)))])
    found = found[np.isfinite(found).all(axis=1)]
    return found if np.ptp(found, axis=0).max() > 1e-5 * np.abs(found).max() else found[:1]


def subdifferential_chart(setting: Setting, cut: Cut) -> list[Chart]:
    if len(cut.y) > 2:
        return []
    corners = subdifferential(setting, cut)
    title = "∂f(x) is the gradient alone" if len(corners) == 1 else "Subdifferential ∂f(x)"
    return [slope_chart(setting, title, corners, cut.s, "s")]


def slope_chart(setting: Setting, title: str, corners: Array, chosen: Array, label: str) -> Chart:
    """A convex set of slopes in one or two variables, the origin, and one element of the set."""
    names = setting.program.variables
    flat = np.zeros((len(corners) + 2, 2))
    flat[:-1, : len(names)] = [*corners, chosen]
    hull = np.array(convex_hull([tuple(corner) for corner in flat[:-2].tolist()]))
    marks: list[Mark] = [
        Polygon(hull, role="model") if len(hull) > 2 else Curve(hull, role="model", bold=True),
        *([Points(hull, 6, role="model")] if len(hull) < 12 else []),
        Point((0, 0), "cross", label="0"),
        Arrow((0, 0), flat[-2], role="focus"),
        Point(flat[-2], size=7, role="focus", label=label),
    ]
    labels = [f"slope in {name}" for name in names] + [""]
    return Chart(
        title,
        marks,
        labels[0],
        labels[1],
        box_around([*flat, *(np.abs(flat).max() * compass(2, 4) / 3)], 0.3),
    )


def _planes(cuts: Sequence[Cut]) -> tuple[Array, Array]:
    slopes = np.array([cut.s for cut in cuts])
    return slopes, np.array([cut.value - cut.s @ cut.y for cut in cuts])


def _envelope(slopes: Array, offsets: Array, sign: int, *coordinates: Array) -> Array:
    top = np.array(-np.inf)
    for slope, offset in zip(slopes, offsets, strict=True):
        top = np.maximum(top, offset + sum(a * u for a, u in zip(slope, coordinates, strict=True)))
    return sign * top


def model_marks(setting: Setting, cuts: Sequence[Cut], level: float) -> list[Mark]:
    """Where the cuts were taken, and the model's graph, or the set where it is below a level."""
    cuts = cuts[-_MOST_PLANES:]
    slopes, offsets = _planes(cuts)
    marks: list[Mark] = [Points(np.array([cut.y for cut in cuts]), 5, role="model")]
    if slopes.shape[1] == 1:
        graph = partial(_envelope, slopes, offsets, setting.program.sign)
        marks.append(Graph(graph, role="model", bold=True, label="model"))
    elif slopes.shape[1] == 2:
        field = partial(_envelope, slopes, offsets - level, 1)
        marks.append(Shade(field, cost=4 * len(cuts), role="model"))
        marks.append(LevelSets(field, [0.0], cost=4 * len(cuts), role="model"))
    return marks


def along(setting: Setting, x: Array, d: Array, ts: Array) -> Array:
    program = setting.program
    heights = program.sign * program.objective_tape(x[:, None] + d[:, None] * ts)[0]
    return np.broadcast_to(heights, ts.shape)


def section_chart(
    setting: Setting,
    origin: Cut,
    trial: Cut,
    cuts: Sequence[Cut] = (),
    gamma: float | None = None,
    goal: float | None = None,
) -> list[Chart]:
    """f on the line from the origin (0) through the trial point (1), above the model."""
    d = trial.y - origin.y
    if not d.any():
        return []
    ts = np.linspace(-0.4, 1.6, 201)
    heights = along(setting, origin.y, d, ts)
    marks: list[Mark] = [Curve(np.column_stack([ts, heights]), role="objective", bold=True)]
    shown = [origin.value, trial.value, np.nanmin(np.append(heights, origin.value))]
    if cuts:
        slopes, offsets = _planes(cuts)
        model = ((offsets + slopes @ origin.y)[:, None] + np.outer(slopes @ d, ts)).max(axis=0)
        marks.append(Curve(np.column_stack([ts, model]), role="model", label="model"))
        predicted = float((offsets + slopes @ trial.y).max())
        marks.append(Point((1, predicted), "ring", role="model"))
        shown.append(predicted)
        if gamma is not None:
            proximal = np.column_stack([ts, model + ts**2 * (d @ d) / (2 * gamma)])
            marks.append(Curve(proximal, role="model", dashed=True, label="+ proximal term"))
    if goal is not None:
        marks.append(Curve([(-0.4, goal), (1.6, goal)], role="good", dashed=True, label="serious"))
    marks += [Point((0, origin.value), role="path"), Point((1, trial.value), role="focus")]
    box = (-0.4, 1.6, *box_around(np.column_stack([shown, shown]), 0.35)[2:])
    title = "Along the step"
    return [Chart(title, marks, "share", height_label(setting), box)]
