"""One step of the ellipsoid method: choose the cut, and enclose the half that is kept."""

import math

import numpy as np

from optstudio.algorithms.linear.polynomial.ellipsoid_space import Space
from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(eq=False, slots=True)
class Ellipsoid:
    """centre + axes·v for ‖v‖ ≤ 1. Unlike the matrix axes·axesᵀ, this stays definite."""

    centre: Array
    axes: Array
    best: Array | None = None  # the best feasible centre before this one

    def width(self, normal: Array) -> float:
        """How far normal·u varies from its value at the centre."""
        stretched = normal @ self.axes
        return math.sqrt(stretched @ stretched)


@frozen(eq=False, slots=True)
class Cut:
    """Keeps normal·u ≤ normal·centre − excess. No side: the centre is feasible."""

    normal: Array
    excess: float
    side: int | None
    best: Array | None


@frozen(eq=False)
class Search:
    """Constraints are relaxed by `tolerance`, so that even a flat region has a volume."""

    space: Space
    radius: float
    tolerance: float
    is_deep: bool

    def first(self) -> Ellipsoid:
        size = len(self.space.cost)
        return Ellipsoid(np.zeros(size), self.radius * np.eye(size))

    def cut(self, now: Ellipsoid) -> Cut:
        """By the most violated constraint, or else by the objective."""
        space = self.space
        excess = space.normals @ now.centre - space.offsets - self.tolerance
        if len(excess) and excess[side := int(excess.argmax())] > 0:
            return Cut(space.normals[side], float(excess[side]), side, now.best)
        lag = 0.0 if now.best is None else float(space.cost @ (now.centre - now.best))
        return Cut(space.cost, max(lag, 0.0), None, now.best if lag > 0 else now.centre)

    def after(self, now: Ellipsoid, cut: Cut) -> Ellipsoid:
        """The smallest ellipsoid around the part that the cut keeps."""
        n, width = len(now.centre), now.width(cut.normal)
        depth = cut.excess / width if self.is_deep else 0.0
        unit = cut.normal @ now.axes / width
        towards = now.axes @ unit
        along = n * (1 - depth) / (n + 1)
        across = n * math.sqrt((1 - depth**2) / (n * n - 1)) if n > 1 else along
        return Ellipsoid(
            now.centre - (1 + n * depth) / (n + 1) * towards,
            across * now.axes + (along - across) * np.outer(towards, unit),
            cut.best,
        )

    def replay(self, anchor: Ellipsoid, cuts: int) -> Ellipsoid:
        for _ in range(cuts):
            anchor = self.after(anchor, self.cut(anchor))
        return anchor
