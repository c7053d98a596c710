"""The dual function of a problem with one or two constraints, and the duality gap."""

import math
from collections.abc import Callable

import numpy as np

from optstudio.algorithms.nonsmooth.dual_ascent import first_finite
from optstudio.algorithms.nonsmooth.lagrangian import DualPoint, Lagrangian, priced
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Curve, LevelSets, Mark, Point, Polygon, Text
from optstudio.display.viewport import box_around
from optstudio.language.writing import display_name
from optstudio.model.numbers import Array, show, show_list, show_point
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.running.result import Result

_FARTHEST = 1e9


def _applies(problem: Problem) -> bool:
    if not isinstance(problem, Program) or len(problem.variables) > 60 or len(problem.rows) > 2:
        return False
    return (problem.is_linear or not problem.integers) and len(priced(problem)) in (1, 2)


@analysis(
    "dual-function",
    "Dual function",
    help="The least value of the Lagrangian for each choice of multipliers, and the duality gap.",
    applies=_applies,
    order=70,
)
def dual_function(program: Program, inquiry: Inquiry) -> Detail:
    dual = Lagrangian(program)
    result = inquiry.result
    if result is not None and result.status not in ("optimal", "local", "stationary", "feasible"):
        result = None
    with np.errstate(all="ignore"):
        best = _maximise(dual, _multipliers(dual, result))
        if best is None:
            return Detail(
                f"{_definition(dual)} For every multiplier tried, the Lagrangian has no "
                f"{'maximum' if program.maximize else 'minimum'}. So the dual gives no bound"
                + (", and the duality gap is infinite." if result else ".")
            )
        if np.abs(best.multipliers).max() > _FARTHEST / 100 and result is None:
            return Detail(
                f"{_definition(dual)} It is still improving for multipliers as large as 10⁹, "
                "as it does when no point is feasible."
            )
        draw = _curve if len(dual.floor) == 1 else _map
        chart, samples = draw(dual, best, result)
    marks = [Point(best.x, "diamond", 11, role="model", label="x(λ*)")]
    text = f"{_comparison(dual, best, result)}\n\n{_definition(dual)}"
    if not all(sample.is_global for sample in samples):
        where = "Where the curve is dashed" if len(dual.floor) == 1 else "In part of the map"
        text += (
            f" {where}, the Lagrangian is not proved convex: the value is the best local optimum "
            "from a few starts, and the true q may be worse."
        )
    return Detail(text, marks, [_table(dual, best, result)], [chart])


def _definition(dual: Lagrangian) -> str:
    names = show_list(display_name(p.constraint) for p in dual.priced)
    text = (
        "q is the greatest value of f − λ·g"
        if dual.program.maximize
        else "q is the least value of f + λ·g"
    )
    is_boxed = np.isfinite([dual.lower, dual.upper]).any()
    where = " at whole points" * bool(dual.program.integers) + " within the bounds" * bool(is_boxed)
    return f"{text}{where}, where g is the excess of {names}."


def _multipliers(dual: Lagrangian, result: Result | None) -> Array:
    """The answer's multipliers: where there is no gap, they are the dual optimum."""
    prices = {} if result is None else result.verdict.duals
    signed = [
        -dual.program.sign * p.sign * float(prices.get(p.constraint.name, 0)) for p in dual.priced
    ]
    return np.maximum(signed, dual.floor)


def _maximise(dual: Lagrangian, multipliers: Array) -> DualPoint | None:
    """Cutting planes: the Lagrangian of any x, as a function of λ, lies above q."""
    best = dual(multipliers)
    if best is None or best.q == -math.inf:
        best = first_finite(dual)
    if best is None:
        return None
    seen, planes = [best], np.array([[best.f, *best.g]])
    reach = 4 * (1 + float(np.abs(best.multipliers).max()))
    for _ in range(80):
        top = _summit(dual, planes, reach)
        if top is None:
            break
        multipliers, height = top
        is_repeat = np.array_equal(multipliers, seen[-1].multipliers)
        if is_repeat or height - best.q <= 1e-10 * (1 + abs(best.q)):
            if np.abs(best.multipliers).max() < reach / 2 or reach > _FARTHEST:
                break
            reach *= 10
            continue
        if (found := dual(multipliers)) is None:
            break
        seen.append(found)
        planes = np.vstack([planes, _plane(dual, found, best)])
        # A later x may show that an earlier minimum was only local.
        lowest = [(planes @ np.append(1, p.multipliers)).min() for p in seen]
        pairs = zip(seen, lowest, strict=True)
        sound = [p for p, low in pairs if -math.inf < p.q <= low + 1e-7 * (1 + abs(low))]
        if not sound:
            return None
        best = max(sound, key=lambda p: p.q)
    return best


def _summit(dual: Lagrangian, planes: Array, reach: float) -> tuple[Array, float] | None:
    count = len(dual.floor)
    matrix = np.column_stack([-planes[:, 1:], np.ones(len(planes))])
    low = np.append(np.maximum(dual.floor, -reach), -np.inf)
    high = np.append([reach] * count, np.inf)
    top = solve_qp(None, -np.eye(count + 1)[-1], matrix, -np.inf, planes[:, 0], low, high)
    return (top.x[:-1], float(top.x[-1])) if top.status == "optimal" else None


def _plane(dual: Lagrangian, found: DualPoint, best: DualPoint) -> Array:
    """Where q is −∞, the nearest point on the way down that rules those multipliers out."""
    if found.q == -math.inf:
        way = found.x - best.x
        for distance in 10.0 ** np.arange(10):
            f, g = dual.values(best.x + way * min(1, distance / np.abs(way).max()))
            if f + found.multipliers @ g < best.q - 1 - abs(best.q):
                return np.append(f, g)
    return np.append(found.f, found.g)


def _comparison(dual: Lagrangian, best: DualPoint, result: Result | None) -> str:
    sign = dual.program.sign
    place = show_point(map(_tidy, best.multipliers), 4).strip(
        "()" if len(best.multipliers) == 1 else ""
    )
    text = f"The best dual value is {show(_tidy(sign * best.q))}, at λ = {place}."
    if np.abs(best.multipliers).max() > _FARTHEST / 100:
        text += " It is approached as λ grows, so the optimum may have no multipliers."
    if not best.is_global:
        text += " It rests on a local search, so it is no sure bound."
    if result is None or result.objective is None:
        return f"{text} No feasible point is known to compare it with."
    gap = _gap(dual, best, result)
    if gap < 0:
        return f"{text} It passes the answer's value, so a better minimiser was missed."
    if gap == 0:
        proved = ", which proves the answer globally optimal" * best.is_global
        return f"{text} That is the answer's value: there is no duality gap{proved}."
    if result.status == "optimal":
        return f"{text} The optimum is {show(result.objective)}: the duality gap is {show(gap, 4)}."
    return (
        f"{text} The answer, {show(result.objective)}, is {show(gap, 4)} away. That is the duality "
        "gap if the answer is globally optimal, and more than the gap if not."
    )


def _tidy(value: float) -> float:
    return round(float(value), 10) + 0.0


def _gap(dual: Lagrangian, best: DualPoint, result: Result) -> float:
    value = dual.program.sign * (result.objective or 0.0)
    is_closed = abs(value - best.q) <= 1e-6 * abs(value) + 1e-9
    return 0.0 if is_closed else value - best.q


def _table(dual: Lagrangian, best: DualPoint, result: Result | None) -> Table:
    entries = [
        (f"λ {display_name(p.constraint)}", _tidy(y))
        for p, y in zip(dual.priced, best.multipliers, strict=True)
    ]
    entries.append(("dual", _tidy(dual.program.sign * best.q)))
    if result is not None and result.objective is not None:
        entries += [("primal", _tidy(result.objective)), ("gap", _gap(dual, best, result))]
    return Table(
        "Duality", ["value"], [[value] for _, value in entries], [name for name, _ in entries]
    )


def _axes(dual: Lagrangian, best: DualPoint, count: int) -> list[Array]:
    largest = float(np.abs(best.multipliers).max())
    spans = [
        1.5 * abs(y) if abs(y) > 1e-3 * largest + 1e-9 else largest + (largest < 1e-9)
        for y in best.multipliers
    ]
    return [
        np.linspace(max(floor, y - span), y + span, count)
        for y, span, floor in zip(best.multipliers, spans, dual.floor, strict=True)
    ]


def _curve(
    dual: Lagrangian, best: DualPoint, result: Result | None
) -> tuple[Chart, list[DualPoint]]:
    sign, (axis,) = dual.program.sign, _axes(dual, best, 61 if dual.program.is_smooth else 25)
    found = [best, *filter(None, (dual(np.array([y])) for y in axis))]
    found.sort(key=lambda p: p.multipliers[0])
    ys, qs = np.array([p.multipliers[0] for p in found]), np.array([p.q for p in found])
    finite, sure = np.isfinite(qs), np.array([p.is_global for p in found])
    level = [] if result is None or result.objective is None else [result.objective]
    heights = np.array([sign * best.q, *level, sign * np.quantile(qs[finite], 0.1)])
    _, _, bottom, top = box_around(np.column_stack([heights, heights]), 0.25)
    near_unsure = np.convolve(~sure, [1, 1, 1])[1:-1] > 0
    marks: list[Mark] = []
    for side in (ys < best.multipliers[0], ys > best.multipliers[0]):
        if (lost := ~finite & side).any():
            edge = ys[finite][np.abs(ys[finite] - ys[lost][0]).argmin()]
            left, right = min(edge, *ys[lost]), max(edge, *ys[lost])
            corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
            marks.append(Polygon(corners, outlined=False, role="bad"))
            marks.append(
                Text(
                    ((left + right) / 2, (bottom + top) / 2),
                    role="bad",
                    label=f"q = {show(-sign * math.inf)}",
                )
            )
    for shown, dashed in ((sure, False), (near_unsure, True)):
        points = np.column_stack([ys, np.where(finite & shown, sign * qs, np.nan)])
        marks.append(Curve(points, role="model", bold=True, dashed=dashed))
    marks += [
        Curve([(ys[0], v), (ys[-1], v)], role="good", dashed=True, label="primal") for v in level
    ]
    summit = (best.multipliers[0], sign * best.q)
    if result is not None and _gap(dual, best, result) > 0:
        marks.append(Curve([summit, (summit[0], level[0])], role="bad", bold=True, label="gap"))
    marks.append(Point(summit, "star", 14, role="focus", label="λ*"))
    margin = 0.04 * np.ptp(ys)
    return Chart(
        "Dual function", marks, "λ", "q", (ys[0] - margin, ys[-1] + margin, bottom, top)
    ), found


def _map(dual: Lagrangian, best: DualPoint, result: Result | None) -> tuple[Chart, list[DualPoint]]:
    program = dual.program
    across, up = _axes(dual, best, 41 if program.is_linear else 17 if program.is_smooth else 7)
    grid = [[dual(np.array([a, b])) for b in up] for a in across]
    qs = np.array([[math.nan if p is None else p.q for p in column] for column in grid])
    heights = _interpolated(across, up, np.where(np.isfinite(qs), program.sign * qs, np.nan))
    marks: list[Mark] = [
        LevelSets(heights, shaded=True, high_is_good=not program.maximize, role="objective"),
        Point(best.multipliers, "star", 14, role="focus", label="λ*"),
    ]
    names = [f"λ {display_name(p.constraint)}" for p in dual.priced]
    title = "Dual function" + " (hatched: no bound)" * bool(np.isinf(qs).any())
    box = (across[0], across[-1], up[0], up[-1])
    return Chart(title, marks, names[0], names[1], box), [p for column in grid for p in column if p]


def _interpolated(across: Array, up: Array, values: Array) -> Callable[[Array, Array], Array]:
    from scipy.interpolate import RegularGridInterpolator

    kind = "cubic" if np.isfinite(values).all() and len(across) < 20 else "linear"
    surface = RegularGridInterpolator((across, up), values, kind, bounds_error=False)
    return lambda xs, ys: surface(np.stack(np.broadcast_arrays(xs, ys), axis=-1))
