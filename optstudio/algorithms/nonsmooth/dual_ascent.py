"""Ascent on the dual function, along the constraints' values at the Lagrangian's minimiser."""

import itertools
import math
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from optstudio.algorithms.constrained.endings import contradiction, failure
from optstudio.algorithms.method import method
from optstudio.algorithms.nonsmooth.lagrangian import DualPoint, Lagrangian
from optstudio.algorithms.nonsmooth.pictures import vector
from optstudio.algorithms.nonsmooth.setting import nonlinear
from optstudio.algorithms.options import Choice, Real
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.algorithms.requirements import algebraic, at_most, continuous
from optstudio.algorithms.step import Run, Step
from optstudio.display.detail import Chart, Detail, Table
from optstudio.display.marks import Curve, Graph, LevelSets, Mark, Point, Points
from optstudio.language.writing import display_name
from optstudio.model.claim import Claim
from optstudio.model.curvature import is_convex
from optstudio.model.evaluate import Tape
from optstudio.model.numbers import Array, show
from optstudio.model.program import Program

_TOLERANCE = 1e-10


def _constrained(program: Program) -> str | None:
    has_some = any(not c.implicit for c in program.constraints)
    return None if has_some else "needs constraints to put a price on"


@method(
    "dual-ascent",
    "Dual ascent",
    "Nonsmooth",
    description="Prices the constraints instead of keeping them, and minimises the Lagrangian. "
    "A violated constraint's multiplier rises, and a slack one's falls. Every minimum is a bound "
    "on the optimum; without convexity a gap may remain.",
    formula="x = argmin f + λ·g + μ·h; λ ← max(0, λ + t g(x)), μ ← μ + t h(x)",
    rate="Linear if f is uniformly convex; like the subgradient method otherwise.",
    requires=(algebraic, continuous, nonlinear, _constrained, at_most(300, 600)),
    options=(
        Choice(
            "step",
            ("adaptive", "diminishing", "constant"),
            "t from the secant of the last step, halved until q rises; t = length/((k + 1)‖g‖); "
            "or t = length, which is Uzawa's method.",
        ),
        Real("length", 1.0, "The first t."),
    ),
    max_iterations=1000,
    imports=("casadi",),
)
def dual_ascent(program: Program, *, step: str, length: float) -> Run:
    if claim := contradiction(program):
        return claim
    dual = Lagrangian(program)
    now = first_finite(dual)
    if now is None:
        cause = (
            "The Lagrangian has no minimum for any multipliers tried, so there is no dual bound."
        )
        return Claim("failed", message=cause)
    path, recent = [now], deque([now], maxlen=60 + 2 * len(now.g))
    best, t, finest = now, length, 1e-12 if program.is_smooth else 1e-9
    yield _step(dual, path, None, True)
    for k in itertools.count():
        if _is_optimal(dual, now):
            return Claim("optimal", now.x, _duals(dual, now))
        if step != "adaptive":
            t = length / (k + 1) / (np.linalg.norm(now.g) or 1) if step == "diminishing" else length
        while True:
            multipliers = np.maximum(now.multipliers + t * now.g, dual.floor)
            move = multipliers - now.multipliers
            if not np.abs(move).max() > finest * np.abs(multipliers).max(initial=1e-100):
                return _ending(dual, best, [best, *recent])
            new = dual(multipliers)
            if new is not None:
                recent.append(new)
                if new.q > -math.inf and (step != "adaptive" or _rises(now, new, move)):
                    break
            t /= 2
            yield None
        path.append(new)
        best = new if new.q >= best.q else best
        yield _step(dual, path, t, best is new)
        if np.abs(multipliers).max() > 1e15:
            cause = (
                "The multipliers grow without end: no point is feasible, or no multipliers exist."
            )
            return failure(program, cause)
        bend = float(move @ (now.g - new.g))
        t = min(float(move @ move) / bend, 30 * t) if bend > 0 else 2 * t
        now = new
    raise AssertionError


def first_finite(dual: Lagrangian) -> DualPoint | None:
    """From zero: while the Lagrangian has no minimum, price what its escape violates."""
    multipliers = np.zeros(len(dual.floor))
    for k in range(40):
        found = dual(multipliers)
        if found is not None and found.q > -math.inf:
            return found
        g = np.ones(len(multipliers)) if found is None else found.g
        if not (size := np.abs(g).max()):
            break
        needed = (
            0.0
            if found is None
            else -(found.f + multipliers @ g) / size / ((g / size) @ (g / size))
        )
        stride = max(needed, 0.0) + max(0.5, 0.5 * needed) * 0.8**k
        multipliers = np.maximum(multipliers + stride * g / size, dual.floor)
    return None


def _rises(now: DualPoint, new: DualPoint, move: Array) -> bool:
    """Where the rise drowns in rounding, the slopes at both ends vouch for it."""
    if abs(new.q - now.q) <= 1e-13 * (abs(now.f) + abs(now.q)):
        return bool(new.g @ move > -0.5 * (now.g @ move))
    return new.q >= now.q + 1e-4 * float(now.g @ move)


def _is_optimal(dual: Lagrangian, at: DualPoint) -> bool:
    """Feasible and complementary, to within the constraints' own scale."""
    excess = np.where((at.multipliers == 0) & (dual.floor == 0), np.maximum(at.g, 0), at.g)
    levels = np.array([abs(float(p.level)) for p in dual.priced])
    varied = np.nan_to_num(np.abs(dual.values(at.x + 0.01 * (1 + np.abs(at.x)))[1] - at.g))
    return bool((np.abs(excess) <= _TOLERANCE * (levels + np.minimum(100 * varied, 1.0))).all())


def _duals(dual: Lagrangian, at: DualPoint) -> Array:
    rows = dual.program.rows
    duals = dict.fromkeys(rows, 0.0)
    for side, multiplier in zip(dual.priced, at.multipliers, strict=True):
        if side.constraint in duals:
            duals[side.constraint] -= side.sign * multiplier
    return np.array(list(duals.values()))


def _violation(dual: Lagrangian, g: Array) -> float:
    return float(np.where(dual.floor == 0, g, np.abs(g)).max(initial=0.0))


def _ending(dual: Lagrangian, best: DualPoint, recent: Sequence[DualPoint]) -> Claim:
    """At a kink or an edge of q no single minimiser need be feasible, but a point between may."""
    for x in _between(dual, best, recent):
        f, g = dual.values(x)
        if _violation(dual, g) <= 1e-8 and f - best.q <= 1e-7 * (1 + abs(f)):
            remark = "The point is a weighted mean of the last minimisers of the Lagrangian."
            return Claim("feasible", x, _duals(dual, best), message=remark)
    cause = "the ascent has stalled at a kink or an edge of q"
    if not is_convex(dual.program):
        cause = f"there is a duality gap, or {cause}"
    text = (
        f"The dual value stops at {show(dual.program.sign * best.q, 8)}, with the multipliers "
        f"{vector(best.multipliers)}, and no minimiser of the Lagrangian is feasible and "
        f"complementary: {cause}."
    )
    doubt = " Those minima are only local, so the value is no sure bound."
    return failure(dual.program, text if best.is_global else text + doubt)


def _between(dual: Lagrangian, best: DualPoint, recent: Sequence[DualPoint]) -> Iterator[Array]:
    """Where the constraint turns on the way to another minimiser, then the best mix of them all."""
    across = [other for other in recent if len(best.g) == 1 and other.g[0] * best.g[0] < 0]
    for other in across[::-1][:3]:
        near, far = best.x, other.x
        for _ in range(120):
            middle = (near + far) / 2
            near, far = (middle, far) if dual.values(middle)[1] * best.g > 0 else (near, middle)
        yield near
    fs, gs = np.array([p.f for p in recent]), np.array([p.g for p in recent]).T
    low = np.append(np.where(dual.floor == 0, -np.inf, 0.0), 1.0)
    matrix, high = np.vstack([gs, np.ones(len(fs))]), np.append(np.zeros(len(gs)), 1.0)
    units = 1 + np.abs(gs).max(axis=0)
    mix = solve_qp(None, fs / units, matrix / units, low, high, 0.0)
    if mix.status == "optimal":
        yield mix.x / units @ np.array([p.x for p in recent])


def _step(dual: Lagrangian, path: list[DualPoint], t: float | None, is_best: bool) -> Step:
    at, sign = path[-1], dual.program.sign
    story = partial(_explain, dual, path, len(path), t)
    measures = {"dual bound": sign * at.q, "violation": _violation(dual, at.g)}
    return Step(at.x, sign * at.f, story, measures, int(t is not None), is_best=is_best)


def _explain(dual: Lagrangian, path: list[DualPoint], count: int, t: float | None) -> Detail:
    at, program = path[count - 1], dual.program
    if t is not None:
        text = f"A step of t = {show(t, 4)} along the constraints' values gives the multipliers "
    elif at.multipliers.any():
        text = "Without prices the Lagrangian has no minimum, so the multipliers start at "
    else:
        text = "The multipliers start at "
    bound = show(program.sign * at.q)
    text += f"{vector(at.multipliers)}. The Lagrangian is least at {vector(at.x)}"
    if at.is_global:
        text += f", so no feasible point does better than {bound}."
    else:
        text += f" among the starts tried. That may be only local, so {bound} is no sure bound."
    table = Table(
        "Multipliers",
        ["λ", "excess"],
        [[float(y), float(g)] for y, g in zip(at.multipliers, at.g, strict=True)],
        [display_name(p.constraint) for p in dual.priced],
        {(i, 1): "bad" for i, g in enumerate(at.g) if (g if dual.floor[i] == 0 else abs(g)) > 1e-8},
        row_keys=[p.constraint.name for p in dual.priced],
    )
    return Detail(text, _level_sets(dual, at), [table], _charts(dual, path[:count]))


def _level_sets(dual: Lagrangian, at: DualPoint) -> list[Mark]:
    """Level sets of the Lagrangian around its minimiser, or its graph."""
    program = dual.program
    tape = Tape([dual.as_program(at.multipliers).objective], program.variables)

    def height(*coordinates: Array) -> Array:
        return tape(coordinates)[0] + 0 * sum(coordinates)

    if len(at.x) == 1:
        return [Graph(lambda xs: program.sign * height(xs), role="model", label="Lagrangian")]
    if len(at.x) > 2 or at.q == -math.inf:
        return []
    around = at.x[:, None] + 0.3 * (1 + np.abs(at.x).max()) * np.array(
        [[1, -1, 0, 0], [0, 0, 1, -1]]
    )
    rise = float(np.median(np.nan_to_num(np.abs(height(*around) - at.q))))
    levels = [at.q + rise * share for share in (0.1, 0.4, 1.0)]
    return [LevelSets(height, levels, cost=tape.cost, role="model")] if rise > 0 else []


def _charts(dual: Lagrangian, path: list[DualPoint]) -> list[Chart]:
    at, sign, shown = path[-1], dual.program.sign, path[-200:]
    if len(at.g) == 1:
        points = np.array(sorted((p.multipliers[0], sign * p.q) for p in shown))
        here = np.array([at.multipliers[0], sign * at.q])
        run = np.array([1.0, sign * at.g[0]]) * 0.25 * (np.ptp(points[:, 0]) or 1.0)
        marks: list[Mark] = [
            Curve([here - run, here + run], role="focus", dashed=True, label="slope g(x)")
        ]
        labels = ("q so far", "λ", "q")
    elif len(at.g) == 2:
        points, here, marks = np.array([p.multipliers for p in shown]), at.multipliers, []
        labels = ("The multipliers' path", *(display_name(p.constraint) for p in dual.priced))  # type: ignore[assignment]
    else:
        first = len(path) - len(shown)
        points = np.array([(first + k, sign * p.q) for k, p in enumerate(shown)])
        here, marks, labels = points[-1], [], ("The dual bound", "step", "q")
    marks += [Curve(points, role="path"), Points(points, role="path"), Point(here, role="focus")]
    return [Chart(labels[0], marks, *labels[1:])]
