"""Floats cannot tell a level valley of a quadratic from one that slopes a little; fractions can."""

from fractions import Fraction

import numpy as np

from optstudio.checks.kkt.cones import null_space
from optstudio.checks.kkt.neighbourhood import Neighbourhood
from optstudio.checks.nonsmooth.rays import tidy_rays
from optstudio.checks.stationary.quadratics import MOST_VARIABLES, excess
from optstudio.model.curvature import is_convex
from optstudio.model.matrices import dense_data
from optstudio.model.numbers import Array

_FARTHEST = 1e40


def has_sloping_valley(near: Neighbourhood, hessian: Array, active: Array) -> bool:
    """Whether a direction without curvature leads to a feasible point that is clearly better."""
    program = near.program
    if not (program.is_quadratic and program.is_exact and len(near.x) <= MOST_VARIABLES):
        return False
    if not (flat := null_space(hessian)).shape[1] or not is_convex(program):
        return False
    cost, x = dense_data(program).cost, [Fraction(entry) for entry in near.x]
    for held in (near.conditions.is_equation, active):
        free = flat @ null_space(near.normals[held] @ flat)
        way = -free @ (cost @ free)
        if not np.abs(way).max() > 1e-12 * np.abs(cost).max():
            continue
        for ray in tidy_rays(way):
            t = Fraction(_room(near, np.array(ray, dtype=float)))
            there = [entry + t * step for entry, step in zip(x, ray, strict=True)]
            if excess(program, x, there) > 1e-6 * (1 + abs(near.value)):
                return True
    return False


def _room(near: Neighbourhood, ray: Array) -> float:
    """How far the linear constraints let the point move."""
    rates = near.normals @ ray
    if rates[near.conditions.is_equation].any():
        return 0.0
    lengths = np.maximum(-near.values[rates > 0], 0.0) / rates[rates > 0]
    return float(lengths.min(initial=_FARTHEST))
