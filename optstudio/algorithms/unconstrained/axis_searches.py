"""Methods without derivatives that minimise along one direction after another."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.requirements import at_most
from optstudio.algorithms.step import Run, Step
from optstudio.algorithms.unconstrained.bracketing import defined, lowest_along
from optstudio.algorithms.unconstrained.model_marks import baseline, chart_box, is_drowned, profile
from optstudio.algorithms.unconstrained.objective import FARTHEST, Progress, length
from optstudio.algorithms.unconstrained.reporting import ANY_FUNCTION, conclude, opening
from optstudio.display.detail import Chart, Detail
from optstudio.display.marks import Arrow, Curve, Direction, Mark, Point
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

_REQUIRES = (*ANY_FUNCTION, at_most(200))
_PATTERN = -1


class Leg(NamedTuple):
    """One search. The last leg of a round ends the iteration."""

    origin: Array
    axis: int  # or _PATTERN
    t: float
    end: Array
    value: float
    base: Array  # where the round began
    axes: Array | None  # the turned axes, as rows


class _Walker:
    def __init__(self, program: Program) -> None:
        self.oracle = Oracle(program)
        self._f = defined(self.oracle.value)
        self.x = self.base = start_point(program)
        self.value = self._f(self.x)
        self._steps: dict[int, float] = {}
        self._reach = 2 * FARTHEST * (1 + length(self.x))

    def search(self, axis: int, way: Array, axes: Array | None = None) -> Leg:
        """Move to the lowest point along a unit vector."""
        origin = self.x
        size = float(np.abs(origin).dot(np.abs(way)))
        step = self._steps.get(axis, max(0.1, size / 10))
        resolution = 1e-15 * size + 1e-9 * step
        t, self.value = lowest_along(
            lambda t: self._f(origin + t * way), self.value, step, resolution, self._reach
        )
        self._steps[axis] = max(abs(t), step / 10, 1e-12 * size, 1e-300)
        self.x = origin + t * way
        return Leg(origin, axis, t, self.x, self.value, self.base, axes)


def _walk(program: Program, rounds: Callable[[_Walker], Iterator[list[Leg]]]) -> Run:
    walker, sign = _Walker(program), program.sign
    if walker.value == math.inf:
        return conclude(program, "undefined", walker.x, walker.value)
    progress, before = Progress(walker.x, walker.value, patience=3), walker.value
    story = partial(_explain_start, program, walker.x, walker.value)
    yield Step(walker.x, sign * walker.value, story, {}, 0, walker.oracle.evaluations)
    for legs in rounds(walker):
        moved, gain = length(walker.x - walker.base), before - walker.value
        if gain:
            # Every leg is a step, so that the path shows the staircase; a round is one iteration.
            for leg in legs[:-1]:
                yield Step(leg.end, sign * leg.value, partial(_explain, program, leg), {}, 0)
            story, count = partial(_explain, program, legs[-1]), walker.oracle.evaluations
            yield Step(walker.x, sign * walker.value, story, {"step length": moved}, 1, count)
        if reason := progress.record(walker.x, walker.value):
            return conclude(program, reason, walker.x, walker.value)
        if gain and progress.is_negligible(moved, gain):
            break
        walker.base, before = walker.x, walker.value
    return conclude(program, "converged", walker.x, walker.value)


@method(
    "cyclic-coordinates",
    "Cyclic coordinates",
    "Unconstrained",
    description="Minimises along each coordinate axis in turn. It needs no derivatives.",
    formula="x ← x + t eⱼ with the best t, for j = 1, …, n",
    rate="Linear; slow in a slanted valley, and it can stick at a kink.",
    requires=_REQUIRES,
    max_iterations=20_000,
    imports=("casadi",),
)
def cyclic_coordinates(program: Program) -> Run:
    def rounds(walker: _Walker) -> Iterator[list[Leg]]:
        units = np.eye(len(walker.x))
        while True:
            yield [walker.search(j, unit) for j, unit in enumerate(units)]

    return _walk(program, rounds)


@method(
    "hooke-jeeves",
    "Hooke and Jeeves",
    "Unconstrained",
    description="After each round along the axes, also searches along the way that it has come.",
    formula="x′ = the axis searches' result;  d = x′ − (the x′ before);  x ← x′ + t d",
    rate="Linear; the pattern move follows a valley that the axes only cross.",
    requires=_REQUIRES,
    imports=("casadi",),
)
def hooke_jeeves(program: Program) -> Run:
    def rounds(walker: _Walker) -> Iterator[list[Leg]]:
        units, earlier = np.eye(len(walker.x)), walker.x
        while True:
            legs = [walker.search(j, unit) for j, unit in enumerate(units)]
            pattern, base, earlier = walker.x - earlier, earlier, walker.x
            if size := length(pattern):
                legs.append(walker.search(_PATTERN, pattern / size)._replace(base=base))
            yield legs

    return _walk(program, rounds)


@method(
    "rosenbrock",
    "Rosenbrock's method",
    "Unconstrained",
    description="After each round, turns the axes so that the first points the way it has come.",
    formula="aⱼ = Σᵢ≥ⱼ tᵢ dᵢ;  the new axes dⱼ are the aⱼ, orthonormalised",
    rate="Linear; the axes line up with a curved valley.",
    requires=_REQUIRES,
    imports=("casadi",),
)
def rosenbrock(program: Program) -> Run:
    def rounds(walker: _Walker) -> Iterator[list[Leg]]:
        axes = np.eye(len(walker.x))
        while True:
            legs = [walker.search(j, axis, axes) for j, axis in enumerate(axes)]
            yield legs
            axes = _turned(axes, np.array([leg.t for leg in legs]))

    return _walk(program, rounds)


def _turned(axes: Array, ts: Array) -> Array:
    """An axis along which nothing moved stays as it is."""
    sums = np.cumsum((ts[:, None] * axes)[::-1], axis=0)[::-1]
    q, r = np.linalg.qr(np.where(ts[:, None] != 0, sums, axes).T)
    return (q * np.where(r.diagonal() < 0, -1, 1)).T


def _explain_start(program: Program, x: Array, value: float) -> Detail:
    return Detail(f"{opening(program, x, value)} The first round searches along each axis.")


def _explain(program: Program, leg: Leg) -> Detail:
    marks: list[Mark] = []
    if leg.axis == _PATTERN:
        way = leg.origin - leg.base
        along = "The pattern move continues the line through the last two rounds' results"
        marks.append(Curve([leg.base, leg.origin], role="model", dashed=True, label="pattern"))
    elif leg.axes is None:
        way = np.eye(1, len(leg.end), leg.axis)[0]
        along = f"The search changes {program.variables[leg.axis]} alone"
    else:
        way = leg.axes[leg.axis]
        along = f"The search follows the axis d{leg.axis + 1} = {show_point(way, 3)}"
        if not leg.axis and not (np.abs(way) == 1).any():
            along += ", which has been turned to point the way that the last round went"
        marks += [
            Direction(leg.origin, axis, 42, role="model", label=f"d{j + 1}")
            for j, axis in enumerate(leg.axes[:4])
        ]
    if not leg.t:
        return Detail(f"{along}, and finds nothing lower than f = {show(leg.value)}.", marks)
    arrival = f"at {show_point(leg.end)}, f is {show(leg.value)}"
    text = f"{along}. The best step is {show(leg.t, 4)}: {arrival}."
    marks.append(Arrow(leg.origin, leg.end, role="focus", bold=True))
    first = Oracle(program).value(leg.origin)
    if is_drowned(first, 10 * (first - leg.value)):
        return Detail(f"{text} The gain is down to rounding.", marks)
    return Detail(text, marks, charts=[_chart(program, leg, way / length(way))])


def _chart(program: Program, leg: Leg, way: Array) -> Chart:
    ts = np.sort(np.linspace(-0.25, 2.25, 81) * leg.t)
    value = Oracle(program).value
    first = value(leg.origin)
    base = baseline(first, first - leg.value)
    marks = [
        Curve(profile(value, leg.origin, way, ts) - (0, base), role="objective", bold=True),
        Point((0, first - base), role="path"),
        Point((leg.t, leg.value - base), size=11, role="good"),
    ]
    box = chart_box(ts[0], ts[-1], [leg.value - base, first - base + 0.3 * (first - leg.value)])
    return Chart("f along the search" + ", less f(x)" * bool(base), marks, "t", "", box)
