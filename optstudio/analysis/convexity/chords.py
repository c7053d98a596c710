"""The search for a chord that refutes convexity."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optstudio.model.curvature import natural_box
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Expr
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array
from optstudio.model.program import Constraint, Program
from optstudio.model.start import start_point
from optstudio.model.subgradients import Subgradients

_NOISE = 1e-9


class Chord(NamedTuple):
    a: Array
    b: Array

    @property
    def middle(self) -> Array:
        return (self.a + self.b) / 2


class Chords:
    """Tries chords of a size that the picture shows first, and then larger and smaller ones.

    Points are columns here.
    """

    def __init__(self, program: Program, answer: Array | None) -> None:
        self._program = program
        self._lower, self._upper = np.array(list(natural_box(program).values()), dtype=float).T
        start = np.clip(start_point(program), self._lower, self._upper)
        other = start if answer is None else np.clip(answer, self._lower, self._upper)
        self._centre = (start + other) / 2
        self._size = float(np.abs(start - other).max()) * 0.8 or 1 + float(np.abs(start).max()) / 2
        self._random = np.random.default_rng(0)
        self._count = int(np.clip(100_000 / len(start), 100, 2000))
        self._pools: dict[float, tuple[Array, Array]] = {}

    def _points(self, reach: float, count: int) -> Array:
        low = np.maximum(self._centre - reach, self._lower)
        high = np.minimum(self._centre + reach, self._upper)
        points = low + (high - low) * self._random.random((count, len(low)))
        rounded = np.round(points, 1 - int(np.floor(np.log10(reach))))
        return np.clip(rounded, low, high).T

    def _is_feasible(self, points: Array) -> Array:
        program = self._program
        inside = ((self._lower <= points.T) & (self._upper >= points.T)).all(axis=1)
        for row, values in zip(program.rows, program.rows_tape(points), strict=True):
            inside &= _excess(row, values) <= 1e-12 * row.is_equation
        return inside

    def _onto_equations(self, points: Array) -> Array:
        equations = [row for row in self._program.rows if row.is_equation]
        if not equations:
            return points
        oracles = [Subgradients(self._program, row.body) for row in equations]
        levels = np.array([float(row.upper) for row in equations])
        points = points[:, : max(4, min(60, 600 // len(equations)))].copy()
        for x in points.T:
            for _ in range(30):
                checkpoint()
                values, slopes = (np.array(c) for c in zip(*(o(x) for o in oracles), strict=True))
                if not np.isfinite(slopes).all() or not np.abs(values - levels).max() > 1e-13:
                    break
                x -= np.linalg.lstsq(slopes, values - levels)[0]
        return points

    def _pairs(self, feasible: bool) -> Iterator[tuple[Array, Array]]:
        for factor in (1, 3, 0.3, 10, 0.03, 100, 1e-3, 1e4):
            checkpoint()
            reach = factor * self._size
            if feasible and reach not in self._pools:
                points = self._onto_equations(self._points(reach, self._count))
                pool = points[:, self._is_feasible(points)]
                picks = self._random.integers(max(pool.shape[1], 1), size=(2, self._count))
                self._pools[reach] = (
                    (pool[:, picks[0]], pool[:, picks[1]]) if pool.size else (pool, pool)
                )
            if feasible:
                yield self._pools[reach]
            else:
                yield self._points(reach, self._count), self._points(reach, self._count)

    def _steepest_bends(self, expression: Expr) -> Iterator[tuple[Array, Array]]:
        """Along the Hessian's lowest eigenvector, which random chords miss in many variables."""
        count = len(self._centre)
        if count > 200:
            return
        oracle, h = Subgradients(self._program, expression), 1e-5 * self._size
        for x in [self._centre, *self._points(self._size, 3).T]:
            checkpoint()
            slopes = np.array([oracle(x + h * unit)[1] for unit in np.eye(count)]) - oracle(x)[1]
            if np.isfinite(slopes).all():
                way = np.linalg.eigh(slopes + slopes.T)[1][:, :1]
                steps = way * self._size * np.array([1, 0.3, 0.1, 1e-2, 1e-3])
                ends = (np.clip(x + sign * steps.T, self._lower, self._upper).T for sign in (1, -1))
                yield next(ends), next(ends)

    def above(self, expression: Expr, *, feasible: bool) -> Chord | None:
        """A chord that the function rises above, between feasible points or within the box."""
        tape = Tape([expression], self._program.variables)
        for source in (self._pairs(feasible), self._steepest_bends(expression)):
            for a, b in source:
                fa, fb, middle = (tape(points)[0] + 0 * a[0] for points in (a, b, (a + b) / 2))
                rise = middle - (fa + fb) / 2
                size = np.abs(fa) + np.abs(fb) + np.abs(middle)
                usable = rise > _NOISE * (size + np.median(size[np.isfinite(size)].tolist() or 0))
                if feasible and usable.any():
                    usable &= self._is_feasible(a) & self._is_feasible(b)
                if usable.any():
                    # The clearest chord is nearly level, and not tiny.
                    clarity = rise**2 / (np.abs(fa - fb) + rise)
                    best = int(np.argmax(np.where(usable, clarity, -np.inf)))
                    return Chord(a[:, best], b[:, best])
        return None

    def leaving(self, row: Constraint) -> Chord | None:
        """Two feasible points whose midpoint violates the row."""
        tape = Tape([row.body], self._program.variables)
        for a, b in self._pairs(feasible=True):
            excess = _excess(row, tape((a + b) / 2)[0] + 0 * a[0])
            if (excess > 1e-7).any():
                best = int(np.nanargmax(excess))
                return Chord(a[:, best], b[:, best])
        return None


def _excess(row: Constraint, values: Array) -> Array:
    nearest = np.clip(values, float(row.lower), float(row.upper))
    return np.abs(values - nearest) / (1 + np.abs(nearest))
