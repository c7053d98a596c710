"""The way on from a KKT point that is no minimum. Symmetric starts often lead to one."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.sqp_model import split_space
from optstudio.algorithms.quadratic.solver import solve_qp
from optstudio.model.curvature import is_convex
from optstudio.model.numbers import Array

_STRIDE = 0.1
_MOST_AXES = 4


def point_off_saddle(here: Iterate, multipliers: Array) -> Iterate | None:
    """A point with a lower Lagrangian, in a direction that the linearised constraints allow.

    The directions tried are those in which the Lagrangian is flat or curves downwards.
    """
    hessian = here.hessian(multipliers) * here.scale * here.scale[:, None]
    normals, slope = here.normals * here.scale, float(np.abs(here.gradient) @ here.scale)
    lengths, size = np.abs(normals).sum(axis=1), float(np.abs(hessian).max())
    held = here.conditions.is_equation | (multipliers * lengths > 1e-8 * (slope + size))
    along, _ = split_space(normals[held])
    curvatures, axes = np.linalg.eigh(along.T @ hessian @ along)
    # Without any slope, the little curvature that x³ has left near 0 is all there is to compare.
    is_doubtful = curvatures <= 1e-8 * size + (np.abs(here.x).max() < 1e-6) * 1e-6
    doubtful = axes.T[is_doubtful]
    if not len(doubtful) or is_convex(here.program):
        return None
    touching = normals[~held & (here.values >= -1e-8 * lengths)] @ along
    inward = -touching.sum(axis=0) @ doubtful.T @ doubtful
    level = here.value + multipliers @ here.values
    for way in (*doubtful[:_MOST_AXES], *-doubtful[:_MOST_AXES], inward, doubtful.sum(axis=0)):
        direction = along @ solve_qp(np.eye(len(way)), -way, touching, row_upper=0.0).x
        if (longest := np.abs(direction).max()) < 1e-8:
            continue
        for stride in (_STRIDE, _STRIDE / 30):
            there = here.within_bounds(here.x + stride * here.scale * direction / longest)
            drop = level - there.value - multipliers @ there.values
            if there.is_usable and drop > 1e-10 * (abs(level) + slope + size):
                return there
    return None
