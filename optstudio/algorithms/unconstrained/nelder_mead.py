"""Nelder and Mead's simplex of n + 1 points, which crawls downhill."""

import math
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from optstudio.algorithms.method import method
from optstudio.algorithms.options import Real
from optstudio.algorithms.requirements import at_most
from optstudio.algorithms.step import Run, Step
from optstudio.algorithms.unconstrained.bracketing import defined
from optstudio.algorithms.unconstrained.objective import Progress, length
from optstudio.algorithms.unconstrained.reporting import ANY_FUNCTION, conclude, opening
from optstudio.display.detail import Cell, Detail, Table
from optstudio.display.marks import Arrow, Mark, Point, Polygon, Role, Segments
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array, show, show_point
from optstudio.model.program import Program
from optstudio.model.start import start_point

_TOLERANCE = 1e-9
_MOST_DRAWN = 12


@method(
    "nelder-mead",
    "Nelder-Mead",
    "Unconstrained",
    description=(
        "Keeps n + 1 points, and replaces the worst by a point on its line through the centre "
        "of the others. It needs no derivatives."
    ),
    formula="c + μ(c − worst): μ = 1 reflects, 2 expands, ±½ contracts; else shrink to the best",
    rate="No guarantee; usually linear for a few variables.",
    requires=(*ANY_FUNCTION, at_most(100)),
    options=(
        Real(
            "size",
            0.25,
            "The first simplex's edges, as a share of each start value (or of 1, at 0).",
        ),
    ),
    max_iterations=100_000,
    imports=("casadi",),
)
def nelder_mead(program: Program, *, size: float) -> Run:
    oracle, x, sign = Oracle(program), start_point(program), program.sign
    f = defined(oracle.value)
    if (value := f(x)) == math.inf:
        return conclude(program, "undefined", x, value)
    progress, edges = Progress(x, value, _TOLERANCE, patience=1 << 60), _edges(x, size)
    simplex = _Simplex(f, x, value, edges)
    story = partial(_explain_start, program, x, value, tuple(simplex.corners))
    yield Step(x, sign * value, story, {}, 0, oracle.evaluations)
    settled = math.inf
    while True:
        before = tuple(simplex.corners)
        move, new, width = simplex.advance()
        x, value = simplex.corners[0], simplex.values[0]
        story = partial(_explain, program, before, move, new)
        yield Step(x, sign * value, story, {"simplex size": width}, 1, oracle.evaluations)
        if x is not before[0] and progress.record(x, value):
            return conclude(program, "diverged", x, value)
        spread = simplex.values[-1] - value
        is_spent = move == "shrink" and (not spread or progress.is_negligible(1e3 * width, 0.0))
        if is_spent or (progress.is_negligible(width, spread) and simplex.is_small(progress)):
            # A simplex can collapse away from any minimum, so a fresh one must confirm the point.
            if progress.is_negligible(0.0, 1e-4 * (settled - value)) or not simplex.sees_lower(
                edges
            ):
                return conclude(program, "converged", x, value)
            settled, simplex = value, _Simplex(f, x, value, _edges(x, size))
            story = partial(_explain_restart, tuple(simplex.corners))
            yield Step(x, sign * value, story, {}, 0, oracle.evaluations)


def _edges(x: Array, size: float) -> Array:
    return size * np.where(np.abs(x) > 1e-6 * np.abs(x).max(), np.abs(x), 1.0)


class _Simplex:
    """Its corners are sorted from the best to the worst."""

    def __init__(self, f: Callable[[Array], float], x: Array, value: float, edges: Array) -> None:
        self._f = f
        others = list(x + np.diag(edges))
        self._arrange([x, *others], [value, *map(f, others)])

    def _arrange(self, corners: list[Array], values: list[float]) -> None:
        order = sorted(range(len(values)), key=values.__getitem__)
        self.corners, self.values = [corners[i] for i in order], [values[i] for i in order]

    def advance(self) -> tuple[str, Array, float]:
        """One move: its name, its new point, and the worst corner's distance from the others."""
        f, corners, values = self._f, self.corners, self.values
        centre = sum(corners[1:-1], corners[0]) / (len(corners) - 1)
        away = centre - corners[-1]
        move, new = "reflect", centre + away
        value = f(new)
        if value < values[0]:
            farther = new + away
            if (farther_value := f(farther)) < value:
                move, new, value = "expand", farther, farther_value
        elif value >= values[-2]:
            is_outside, reflected = value < values[-1], value
            move, new = (
                ("outside", centre + 0.5 * away) if is_outside else ("inside", centre - 0.5 * away)
            )
            value = f(new)
            if not (value <= reflected if is_outside else value < values[-1]):
                others = [(corner + corners[0]) / 2 for corner in corners[1:]]
                self._arrange([corners[0], *others], [values[0], *map(f, others)])
                return "shrink", new, length(away)
        del corners[-1], values[-1]
        place = bisect_right(values, value)
        corners.insert(place, new)
        values.insert(place, value)
        return move, new, length(away)

    def is_small(self, progress: Progress) -> bool:
        best = self.corners[0]
        return progress.is_negligible(max(length(c - best) for c in self.corners[1:]), 0.0)

    def sees_lower(self, edges: Array) -> bool:
        """Whether a short step along some axis beats the best corner."""
        best, value = self.corners[0], self.values[0]
        steps = (share * np.diag(edges) for share in (1e-3, -1e-3, 1e-6, -1e-6))
        return any(self._f(best + s) < value - 1e-13 * abs(value) for each in steps for s in each)


def _shape(corners: tuple[Array, ...], **style: Any) -> list[Mark]:
    if len(corners) == 3:
        return [Polygon(np.array(corners), **style)]
    if len(corners) > _MOST_DRAWN:
        return []
    tails, heads = np.array(corners)[np.array(np.triu_indices(len(corners), 1))]
    return [Segments(tails, heads, role=style["role"])]


def _explain_start(program: Program, x: Array, value: float, corners: tuple[Array, ...]) -> Detail:
    text = f"{opening(program, x, value)} A step along each axis gives the other corners."
    return Detail(text, _shape(corners, role="focus"), [_table(program, corners, None)])


def _explain_restart(corners: tuple[Array, ...]) -> Detail:
    text = "The simplex has collapsed, but there are lower points nearby, so a fresh one is built."
    return Detail(text, _shape(corners, role="focus"))


_MOVES = {
    "reflect": "Its mirror image {new} beats the second worst corner, and replaces it.",
    "expand": "Its mirror image is the best point yet, so the simplex expands further, to {new}.",
    "outside": "Its mirror image would be the worst again, so the simplex contracts to {new}.",
    "inside": "Its mirror image is no better, so the simplex contracts inwards, to {new}.",
    "shrink": "Neither mirroring nor contracting helps, so all shrink towards the best corner.",
}


def _explain(program: Program, before: tuple[Array, ...], move: str, new: Array) -> Detail:
    worst, centre = before[-1], np.mean(before[:-1], axis=0)
    shrinks = move == "shrink"
    after = tuple((c + before[0]) / 2 for c in before) if shrinks else (*before[:-1], new)
    marks = [
        *_shape(before, role="muted", filled=False, dashed=True),
        *_shape(after, role="focus"),
        Point(worst, role="bad", label="worst"),
    ]
    if move != "reflect":
        marks.append(Point(2 * centre - worst, "ring", role="model", label="mirror image"))
    if not shrinks:
        marks.append(Arrow(worst, new, role="focus"))
    value = show(Oracle(program).value(worst))
    text = f"The worst corner is {show_point(worst, 4)}, where f is {value}. "
    text += _MOVES[move].format(new=show_point(new, 4))
    return Detail(text, marks, [_table(program, after, None if shrinks else new)])


def _table(program: Program, corners: tuple[Array, ...], new: Array | None) -> Table:
    f = defined(Oracle(program).value)
    ranked = sorted(corners, key=f)
    names = program.variables[:_MOST_DRAWN]
    rows: list[list[Cell]] = [[f(corner), *corner[: len(names)]] for corner in ranked]
    lit: dict[tuple[int, int], Role] = {(i, 0): "good" for i, c in enumerate(ranked) if c is new}
    return Table("Corners, the best first", ["f", *names], rows, highlights=lit)
