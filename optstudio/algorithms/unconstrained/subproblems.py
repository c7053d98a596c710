"""Minimise the model gᵀs + ½ sᵀBs over ‖s‖ ≤ Δ, roughly or exactly."""

import math
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from optstudio.algorithms.unconstrained import matrices
from optstudio.algorithms.unconstrained.objective import length
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

Kind: TypeAlias = Literal["inside", "boundary", "downward", "cauchy", "dogleg", "cg", "probe"]


class Candidate(NamedTuple):
    step: Array
    size: float  # in the norm of the region
    predicted: float  # the model's decrease
    kind: Kind
    shift: float = 0.0  # λ in (B + λI)s = −g


class Quadratic:
    """One model, which is solved again with a smaller radius after a null step."""

    def __init__(self, gradient: Array, hessian: Any, x: Array | None = None) -> None:
        self.gradient, self.hessian, self._x = gradient, hessian, x
        self._solver = matrices.definite_solver(hessian)
        self._newton = None if self._solver is None else -self._solver(gradient)

    def candidate(self, step: Array, kind: Kind, shift: float = 0.0) -> Candidate:
        predicted = -float(step.dot(self.gradient + self.hessian.dot(step) / 2))
        return Candidate(step, length(step), predicted, kind, shift)

    def cauchy(self, radius: float) -> Candidate:
        """The model's lowest point along −g."""
        slope = length(self.gradient)
        way = -self.gradient / (slope or 1.0)
        bend = float(way.dot(self.hessian.dot(way)))
        return self.candidate(way * (min(radius, slope / bend) if bend > 0 else radius), "cauchy")

    def dogleg(self, radius: float) -> Candidate:
        """From the Cauchy point towards Newton's point, as far as the region allows."""
        newton = self._newton
        if newton is not None and length(newton) <= radius:
            return self.candidate(newton, "inside")
        cauchy = self.cauchy(radius)
        if newton is None or cauchy.size >= radius * (1 - 1e-12):
            return cauchy
        return self.candidate(_to_boundary(cauchy.step, newton - cauchy.step, radius), "dogleg")

    def steihaug(self, radius: float) -> Candidate:
        """Conjugate gradients on the model, until they leave the region or it curves down."""
        unit = length(self.gradient) or 1.0
        step, residual = np.zeros(len(self.gradient)), self.gradient / unit
        way, square = -residual, float(residual.dot(residual))
        for _ in range(2 * len(step) + 2):
            if square <= 1e-16:
                break
            checkpoint()
            image = self.hessian.dot(way) / unit
            if (bend := float(way.dot(image))) <= 0:
                return self.candidate(_to_boundary(step, way, radius), "downward")
            further = step + square / bend * way
            if length(further) >= radius:
                return self.candidate(_to_boundary(step, way, radius), "cg")
            step, residual = further, residual + square / bend * image
            before, square = square, float(residual.dot(residual))
            way = square / before * way - residual
        return self.candidate(step, "inside")

    def exact(self, radius: float) -> Candidate:
        if self._newton is not None and length(self._newton) <= radius:
            return self.candidate(self._newton, "inside")
        if not isinstance(self.hessian, np.ndarray):
            return self._by_factorisations(radius)
        eigenvalues, slopes, axes = self._spectrum
        if self._solver and eigenvalues[0] < 1e-12 * eigenvalues[-1]:
            # Eigenvalues are accurate only next to the largest; a factorisation ignores scaling.
            return self._by_factorisations(radius)
        step, predicted, kind, shift = along_axes(eigenvalues, slopes, radius)
        return Candidate(axes.dot(step), math.hypot(*step), predicted, kind, shift)

    @cached_property
    def _spectrum(self) -> tuple[list[float], list[float], Array]:
        eigenvalues, slopes, axes = matrices.spectrum(self.hessian, self.gradient, self._x)
        return eigenvalues.tolist(), slopes.tolist(), axes

    @cached_property
    def _least_shift(self) -> tuple[float, matrices.Solver]:
        return (0.0, self._solver) if self._solver else matrices.least_shift(self.hessian)

    @cached_property
    def _flattest(self) -> Array:
        """Inverse iteration, for a sparse matrix."""
        way = np.random.default_rng(0).normal(size=len(self.gradient))
        for _ in range(30):
            way = self._least_shift[1](way)
            way /= length(way)
        return way

    def _by_factorisations(self, radius: float) -> Candidate:
        """Moré and Sorensen's method: Newton's on 1/‖s(λ)‖ = 1/Δ."""
        shift, solver = self._least_shift
        step = -solver(self.gradient)
        if (size := length(step)) < radius and shift:
            way = self._flattest * (-1 if self._flattest.dot(self.gradient) > 0 else 1)
            short = self.candidate(step, "inside", shift)
            if not way.dot(self.hessian.dot(way)) < -1e-3 * shift:
                return short
            long = self.candidate(_to_boundary(step, way, radius), "downward", shift)
            return long if long.predicted > short.predicted else short
        for _ in range(30):
            checkpoint()
            if size <= 1.02 * radius:
                break
            way = step / size
            shift += (size / radius - 1) / float(way.dot(solver(way)))
            solver = matrices.definite_solver(self.hessian, shift) or solver
            size = length(step := -solver(self.gradient))
        return self.candidate(step * min(1.0, radius / size), "boundary", shift)

    def flat_directions(self) -> list[Array]:
        """Unit vectors along which the model says least about f."""
        if not isinstance(self.hessian, np.ndarray):
            return [self._flattest]
        eigenvalues, _, axes = self._spectrum
        count = sum(e <= max(eigenvalues[0], 1e-8 * eigenvalues[-1]) for e in eigenvalues)
        mixed = axes[:, :count] @ np.sqrt(np.arange(1, count + 1))
        return [*axes.T[: min(count, 4)], *([mixed / length(mixed)] if count > 1 else [])]


def along_axes(
    eigenvalues: list[float], slopes: list[float], radius: float
) -> tuple[list[float], float, Kind, float]:
    """The exact solution for a diagonal B: the step, its predicted decrease, its kind and λ."""
    lowest = min(0.0, *eigenvalues)
    terms = [(c, e - lowest) for c, e in zip(slopes, eigenvalues, strict=True) if c / radius]
    # Newton's method on 1/‖s‖ = 1/Δ rises monotonically from this lower bound on λ + lowest.
    extra = max([0.0, *(abs(c) / radius - gap for c, gap in terms)])
    size = 0.0
    for _ in range(50):
        square = rate = 0.0
        for c, gap in terms:
            part = c / radius / (gap + extra)
            square += part * part
            rate += part * part / (gap + extra)
        size = math.sqrt(square)
        if size <= 1 + 1e-6 or not rate:
            break
        extra += (size - 1) * square / rate
    step = [
        -c / (e - lowest + extra) / max(size, 1.0) if c / radius else 0.0
        for c, e in zip(slopes, eigenvalues, strict=True)
    ]
    kind: Kind = "downward" if lowest < 0 else "boundary" if extra else "inside"
    if lowest < 0 and not extra and size < 1:  # the hard case: g has no part along the worst axis
        step[eigenvalues.index(lowest)] = radius * math.sqrt(1 - size * size)
    predicted = -sum(s * (c + e * s / 2) for s, c, e in zip(step, slopes, eigenvalues, strict=True))
    return step, predicted, kind, extra - lowest


def _to_boundary(point: Array, way: Array, radius: float) -> Array:
    way, inside = way / length(way), point / radius
    along, room = float(inside.dot(way)), max(0.0, 1 - float(inside.dot(inside)))
    return point + radius * (math.sqrt(along * along + room) - along) * way
