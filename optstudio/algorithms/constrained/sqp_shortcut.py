"""The SQP subproblem solved by guessing its active set, which most iterations allow."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.constrained.sqp_model import Proposal
from optstudio.model.numbers import Array

_GUESSES = 8
_WORST_CONDITION = 1e7


def guess_subproblem(here: Iterate, hessian: Array, binding: Array) -> Proposal | None:
    """One linear system gives the QP's minimum on a face. None unless that solves the QP.

    The Hessian needs to be positive definite only along the face, which the inertia shows.
    """
    scale, width, equations = here.scale, len(here.x), here.conditions.is_equation
    normals, gradient = here.normals * scale, here.gradient * scale
    lengths = np.sqrt((normals * normals).sum(axis=1)) + 1e-300
    normals, values = normals / lengths[:, None], here.values / lengths
    curved = hessian * scale * scale[:, None]
    size = max(np.abs(curved).max(), 1e-3 * np.abs(gradient).max()) + 1e-300
    held = binding | (values > 0)
    if np.count_nonzero(held) > width:
        held = binding.copy()
    for _ in range(_GUESSES):
        rows = normals[held]
        count = len(rows)
        if count > width:
            return None
        matrix = np.zeros((width + count, width + count))
        matrix[:width, :width], matrix[width:, :width] = curved / size, rows
        eigenvalues, axes = np.linalg.eigh(matrix)
        least = eigenvalues[-1] / _WORST_CONDITION
        if not eigenvalues[count] > least or (count and not eigenvalues[count - 1] < -least):
            return None
        solution = axes @ (np.concatenate([gradient / size, values[held]]) @ axes / -eigenvalues)
        step, multipliers = solution[:width], np.zeros(len(held))
        multipliers[held] = solution[width:] * size
        excess = np.where(held, 0.0, values + normals @ step)
        signed = np.where(equations, 0.0, multipliers)
        if signed.min(initial=0.0) < 0:
            held[signed.argmin()] = False
        elif excess.max(initial=0.0) > 1e-14:
            held[excess.argmax()] = True
        elif step @ curved @ step < -0.25 * np.abs(multipliers) @ np.abs(values):
            return None  # the merit function might not fall along it
        else:
            return Proposal(_kept_exactly(here, step * scale, held), multipliers / lengths)
    return None


def _kept_exactly(here: Iterate, step: Array, held: Array) -> Array:
    """A held bound is met without the rounding of the linear system."""
    found = here.conditions
    bounds = held & found.is_bound
    if bounds.any():
        variables = found.source[bounds] - len(here.rows)
        step[variables] = found.level[bounds] - here.x[variables]
    return step
