"""The sufficient test for a strict local minimum, on the smooth pieces that meet at the point.

The pieces and constraints that carry weight make any move off their common ridge costly to first
order. Along the ridge, the weighted sum of the pieces must curve upwards.
"""

import numpy as np

from optstudio.checks.nonsmooth.relaxation import Leaf, Relaxation
from optstudio.checks.nonsmooth.searches import MODEL_RADIUS
from optstudio.checks.nonsmooth.weights import Proposal
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import NONSMOOTH_FUNCTIONS, Call, walk
from optstudio.model.limits import checkpoint
from optstudio.model.numbers import Array

_MOST_VARIABLES = 300


def is_strict_minimum(relaxation: Relaxation, found: Proposal, noise: float) -> bool:
    """`noise` is the least change of value that counts, within the first-order model's radius."""
    x = relaxation.x
    masses = [(leaf, float(found.weights[leaf.cuts].sum())) for leaf in relaxation.leaves]
    masses = [(leaf, mass) for leaf, mass in masses if mass > 0]
    if relaxation.width > _MOST_VARIABLES:
        return False
    if not all(_is_smooth_here(relaxation, leaf) for leaf, _ in masses):
        return False
    steps = MODEL_RADIUS * (1 + np.abs(x))
    least = noise + 10 * max(found.decrease, 0.0)
    ridge = _ridge(relaxation, found, steps, least) * steps[:, None]

    def slope(y: Array) -> Array:
        checkpoint()
        return sum((mass * leaf.oracle(y)[1] for leaf, mass in masses), np.zeros(len(x))) @ ridge

    # Differences to both sides must agree, or an inflection would pass for a minimum.
    for side in (1, -1) if ridge.size else ():
        bends = side * (np.array([slope(x + side * way) for way in ridge.T]) - slope(x))
        if not (np.isfinite(bends).all() and np.linalg.eigvalsh(bends + bends.T)[0] > 2 * least):
            return False
    return True


def _is_smooth_here(relaxation: Relaxation, leaf: Leaf) -> bool:
    """Whether the leaf has a gradient, and none of its own kinks passes close by."""
    x = relaxation.x
    if not np.isfinite(leaf.oracle.local(x)[1]).all():
        return False
    for node in walk([leaf.expression]):
        if isinstance(node, Call) and node.function in NONSMOOTH_FUNCTIONS:
            values = np.sort(Tape(node.arguments, relaxation.program.variables)(x))
            margin = float(np.abs(values).max())
            if node.function in ("max", "min"):
                margin = float(np.diff(values)[-1 if node.function == "max" else 0])
            if not margin > 1e-4 * (1 + np.abs(values).max() + np.abs(x).max()):
                return False
    return True


def _ridge(relaxation: Relaxation, found: Proposal, steps: Array, least: float) -> Array:
    """An orthonormal basis, in units of `steps`, of the moves that cost nothing to first order."""
    count, x = len(steps), relaxation.x
    cuts = {row for leaf in relaxation.leaves for row in leaf.cuts}
    tangents = {
        leaf.cuts[0] for leaf in relaxation.leaves if leaf.cuts and found.weights[leaf.cuts].any()
    }
    units = np.append(steps, np.full(relaxation.width - count, steps.max()))
    held: list[Array] = [np.zeros(relaxation.width)]
    for row, (columns, entries) in enumerate(relaxation.rows):
        size = np.abs(entries * units[columns]).max(initial=0.0)
        is_tight = relaxation.slacks[row] <= 1e-4 * size and found.weights[row] * size > least
        if row in tangents or (row not in cuts and is_tight):
            held.append(np.bincount(columns, entries * units[columns] / size, relaxation.width))
    at_bound = np.minimum(x - relaxation.lower, relaxation.upper - x) <= 1e-4 * steps
    pressed = at_bound & (np.abs(found.reduced[:count]) * steps > least)
    pressed |= relaxation.lower == relaxation.upper
    held += list(np.eye(count, relaxation.width)[pressed])
    _, sizes, axes = np.linalg.svd(np.array(held))
    free = axes[int((sizes > 1e-4).sum()) :, :count]
    if not free.size:
        return np.zeros((count, 0))
    _, sizes, axes = np.linalg.svd(free)
    return axes[: int((sizes > 1e-9).sum())].T
