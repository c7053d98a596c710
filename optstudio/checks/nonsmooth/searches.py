"""The searches for a proof: a lower bound on a convex problem, and stationarity on any other."""

from collections.abc import Callable

import numpy as np

from optstudio.checks.nonsmooth.gauges import TOLERANCE, Gauges
from optstudio.checks.nonsmooth.relaxation import Leaf, Relaxation
from optstudio.checks.nonsmooth.weights import Bound, LinearModel, Proposal
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

_ROUNDS = 80
# Relative distances: at which gradients count as belonging to the point, and up to which the
# first-order model must promise no descent.
NEARBY = 1e-6
MODEL_RADIUS = 1e-3


def lower_bound(
    relaxation: Relaxation,
    size: float,
    most: float,
    refutes: Callable[[Array], bool],
    farthest: float = 1e10,
) -> Bound | Array | None:
    """A bound with a gap of at most `most`, or a point that `refutes` the claim, or neither.

    Tangents from all around the point usually suffice. If not, cutting planes refine the model.
    """
    x, radius = relaxation.x, 1e-3
    for count in range(_ROUNDS):
        checkpoint()
        for distance in {0: (1e-4,), 2: (1e-3, 1e-6)}.get(count, ()):
            for leaf in relaxation.leaves:
                for y in relaxation.neighbours(leaf, distance):
                    relaxation.add_tangent(leaf, y)
        model = LinearModel(relaxation, size)
        if (proposal := model.minimise()) and proposal.decrease <= most:
            bound = model.bound(proposal.weights)
            if bound is not None and bound.gap <= most:
                return bound
        if near := model.minimise(radius):
            y = np.clip(x + near.change[: len(x)], relaxation.lower, relaxation.upper)
            if refutes(y):
                return y
            refined = [_refine(relaxation, leaf, y, near) for leaf in relaxation.leaves]
            if near.decrease > most and any(refined):
                continue
            if near.decrease > most and count >= 2:
                return None
        radius *= 10
        if radius > farthest:
            break
    return None


def _refine(relaxation: Relaxation, leaf: Leaf, y: Array, near: Proposal) -> bool:
    """Cut the proposal off, if the leaf lies above it. Outside its domain, retreat towards x."""
    modelled = leaf.value + near.change[leaf.column]
    if leaf.oracle.local(y)[0] <= modelled + 1e-15 * abs(modelled):
        return False
    shares = (1.0, 0.9, 0.5, 0.1, 1e-2, 1e-4)
    return any(relaxation.add_tangent(leaf, relaxation.x + s * (y - relaxation.x)) for s in shares)


def stationarity(relaxation: Relaxation, gauges: Gauges) -> Proposal | None:
    """Weights with which the gradients at and right beside the point cancel, if there are any."""
    x = relaxation.x
    extent = 1 + np.abs(x)
    most = min(gauges.tolerance, TOLERANCE * gauges.variation * extent.max())
    sampled = [leaf for leaf in relaxation.leaves if leaf.in_objective or not leaf.is_smooth]
    for count in range(_ROUNDS):
        checkpoint()
        near = LinearModel(relaxation, most / TOLERANCE).minimise(MODEL_RADIUS)
        if near is not None and near.decrease <= most:
            return near
        samples: list[tuple[Leaf, Array]] = []
        if count == 0:
            samples = [(leaf, y) for leaf in sampled for y in relaxation.neighbours(leaf, NEARBY)]
        if near is not None:
            y = x + near.change[: len(x)] * (NEARBY / MODEL_RADIUS)
            samples += [(leaf, y) for leaf in sampled]
        if not sum(_add_gradient(relaxation, leaf, y) for leaf, y in samples):
            break
    return None


def _add_gradient(relaxation: Relaxation, leaf: Leaf, y: Array) -> bool:
    """In a constraint it is taken closer still, and with some play.

    Otherwise the two sides of a curved equation would meet at a slight angle, and block all moves.
    """
    x = relaxation.x
    slopes = leaf.oracle.local(y if leaf.in_objective else x + (y - x) / 100)[1]
    size = np.abs(slopes).max(initial=0.0)
    alike, play = (1e-12, 0.0) if leaf.in_objective else (1e-2, 1e-9 * (1 + np.abs(x).max()))
    known = (relaxation.rows[row][1][:-1] for row in leaf.cuts)
    is_new = all(np.abs(slopes - other).max() > alike * size for other in known)
    return is_new and relaxation.add_cut(leaf, slopes, play * size)


def better_neighbour(relaxation: Relaxation, gauges: Gauges) -> Array | None:
    """A feasible point close by with a better value, as beside a ridge or a saddle."""
    program, x = relaxation.program, relaxation.x
    count = len(x)
    ways = np.random.default_rng(0).normal(size=(count, 24))
    if count <= 200:
        ways = np.concatenate([np.eye(count), np.ones((count, 1)), ways], axis=1)
    ways = np.concatenate([ways, -ways], axis=1)
    ways /= np.abs(ways).max(axis=0)
    for distance in (1e-5, 1e-3):
        points = x[:, None] + distance * (1 + np.abs(x))[:, None] * ways
        points = np.clip(points, relaxation.lower[:, None], relaxation.upper[:, None])
        values = program.sign * program.objective_tape(points)[0] + np.zeros(ways.shape[1])
        usable = values < gauges.value - gauges.tolerance
        for row, heights in zip(program.rows, program.rows_tape(points), strict=True):
            usable &= (heights >= float(row.lower)) & (heights <= float(row.upper))
        if usable.any():
            return points[:, np.argmin(np.where(usable, values, np.inf))]
    return None
