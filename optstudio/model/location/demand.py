"""The objective of one facility: a convex function on the plane."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.limits import checkpoint
from optstudio.model.location.distances import Distance
from optstudio.model.location.polygons import Corner
from optstudio.model.location.rational import rationals
from optstudio.model.numbers import Array

# Sites are measured in blocks that fit the processor's cache, which keeps the time linear.
_BLOCK = 16_384


@frozen(eq=False)
class Demand:
    """The sum or the maximum of w·d(x − A) over sites A with positive weights w."""

    xs: Array
    ys: Array
    weights: Array
    distance: Distance
    is_centre: bool

    def __len__(self) -> int:
        return len(self.weights)

    def site(self, index: int) -> Array:
        return np.array([self.xs[index], self.ys[index]])

    @property
    def sites(self) -> Array:
        return np.column_stack([self.xs, self.ys])

    @cached_property
    def total(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def centroid(self) -> Array:
        """Taken from the heaviest site, so that sites in one place give exactly that place."""
        x, y = origin = self.site(int(self.weights.argmax()))
        moments = sum(
            np.array([part.weights @ (part.xs - x), part.weights @ (part.ys - y)])
            for part in self.blocks()
        )
        return origin + moments / self.total

    def part(self, chosen: Any) -> "Demand":
        xs, ys, weights = self.xs[chosen], self.ys[chosen], self.weights[chosen]
        return Demand(xs, ys, weights, self.distance, self.is_centre)

    def blocks(self, size: int = _BLOCK) -> Iterator["Demand"]:
        if len(self) <= size:
            yield self
            return
        for start in range(0, len(self), size):
            checkpoint()
            yield self.part(slice(start, start + size))

    def seen_from(self, origin: Any) -> "Demand":
        """With the origin moved to a point, near which floats then resolve much finer."""
        return replace(self, xs=self.xs - origin[0], ys=self.ys - origin[1])

    def in_fractions(self) -> "Demand":
        xs, ys, weights = map(rationals, (self.xs, self.ys, self.weights))
        return replace(self, xs=xs, ys=ys, weights=weights)

    def distances(self, x: Any) -> Array:
        return np.concatenate([self.distance(x[0] - p.xs, x[1] - p.ys) for p in self.blocks()])

    def costs(self, x: Any) -> Array:
        return self.weights * self.distances(x)

    def combine(self, costs: Array) -> Any:
        return costs.max(axis=-1) if self.is_centre else costs.sum(axis=-1)

    def value(self, x: Any) -> Any:
        if len(self) > _BLOCK:
            return self.combine(np.array([part.value(x) for part in self.blocks()]))
        return self.combine(self.weights * self.distance(x[0] - self.xs, x[1] - self.ys))

    def nearest_site(self, x: Any) -> Array:
        return self.site(int(self.distances(x).argmin()))

    def cut(self, x: Any) -> tuple[Any, Any, Any]:
        """The value at x, and the two components of a subgradient there."""
        if len(self) > _BLOCK:
            cuts = [part.cut(x) for part in self.blocks()]
            return max(cuts) if self.is_centre else tuple(np.sum(cuts, axis=0).tolist())
        lengths, across, up = self.distance.with_slopes(x[0] - self.xs, x[1] - self.ys)
        weights = self.weights
        if not self.is_centre:
            return weights.dot(lengths), weights.dot(across), weights.dot(up)
        k = (weights * lengths).argmax()
        return weights[k] * lengths[k], weights[k] * across[k], weights[k] * up[k]

    def field(self, across: Array, up: Array) -> Array:
        """The values on a grid."""
        values = np.zeros(np.broadcast_shapes(across.shape, up.shape))
        for part in self.blocks(max(8, 4 * _BLOCK // values.size)):
            lengths = self.distance(across[..., None] - part.xs, up[..., None] - part.ys)
            if self.is_centre:
                values = np.maximum(values, (lengths * part.weights).max(axis=-1))
            else:
                values += lengths @ part.weights
        return values

    def square_around(self, level: float) -> list[Corner]:
        """The corners of a square that holds every point with a value of at most `level`.

        A sum is at least the total weight times the distance from the centroid, by Jensen's
        inequality. A maximum is at least the heaviest site's cost.
        """
        heaviest = int(self.weights.argmax())
        x, y = map(float, self.site(heaviest) if self.is_centre else self.centroid)
        weight = float(self.weights[heaviest]) if self.is_centre else self.total
        half = 1.01 * self.distance.reach * float(level / weight) ** (1 / self.distance.degree)
        half += 1e-15 * max(abs(x), abs(y))
        return [(x + i * half, y + j * half) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
