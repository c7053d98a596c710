"""The quadratic subproblem of SQP, and the matrices that make it convex."""

import numpy as np

from optstudio.algorithms.constrained.iterate import Iterate
from optstudio.algorithms.quadratic.solver import QPSolution, solve_qp
from optstudio.frozen import frozen
from optstudio.model.numbers import Array


@frozen(eq=False)
class Proposal:
    """The subproblem's answer. `prices` is set if the constraints had to be relaxed."""

    step: Array
    multipliers: Array
    prices: Array | None = None


def solve_subproblem(here: Iterate, model: Array, guess: Array) -> Proposal | None:
    """min ∇f·d + d'Bd/2 under the linearised constraints; None if they leave no point.

    The multipliers `guess` say which constraints are likely to bind.
    """
    working = -np.sign(here.conditions.duals(guess))
    found = _solve(here, model, here.gradient, here.jacobian, working)
    if found.status in ("unbounded", "failed"):
        # Curvature at the level of rounding was taken for none.
        squares = here.scale**2
        model = model + np.diag(1e-11 * np.max(np.diagonal(model) * squares) / squares)
        found = _solve(here, model, here.gradient, here.jacobian, working)
    if found.status != "optimal":
        return None
    return Proposal(found.x, _multipliers(here, found))


def solve_elastic(here: Iterate, model: Array, weight: float) -> Proposal | None:
    """The same, but a curved row may be violated at a price, so there is always a step."""
    program, width = here.program, len(here.x)
    curved = np.flatnonzero([terms is None for terms in program.row_terms])
    excess = np.abs(here.rows - np.clip(here.rows, program.row_lower, program.row_upper))
    sizes = np.abs(here.jacobian) @ here.scale + excess
    sizes = np.where(sizes > 0, sizes, 1.0)
    prices = (
        weight * (max(float(np.abs(here.gradient) @ here.scale), abs(here.value)) or 1.0) / sizes
    )
    slacks = np.eye(len(program.rows))[:, curved]
    matrix = np.column_stack([here.jacobian, slacks, -slacks])
    hessian = np.zeros((matrix.shape[1],) * 2)
    hessian[:width, :width] = model
    cost = np.concatenate([here.gradient, prices[curved], prices[curved]])
    found = _solve(here, hessian, cost, matrix, None)
    if found.status != "optimal":
        return None
    all_prices = np.concatenate([prices, np.zeros(width)])[here.conditions.source]
    return Proposal(found.x[:width], _multipliers(here, found), all_prices)


def _solve(
    here: Iterate, hessian: Array, cost: Array, matrix: Array, working: Array | None
) -> QPSolution:
    """In units of the variables' scale. Variables after the program's own are slacks."""
    program, extra = here.program, len(cost) - len(here.x)
    units = np.concatenate([here.scale, np.ones(extra)])
    found = solve_qp(
        hessian * units * units[:, None],
        cost * units,
        matrix * units,
        program.row_lower - here.rows,
        program.row_upper - here.rows,
        np.concatenate([program.lower - here.x, np.zeros(extra)]) / units,
        np.concatenate([program.upper - here.x, np.full(extra, np.inf)]) / units,
        working=working,
        blur=1e-12,  # the sides carry the rounding of the rows' values
    )
    unscaled = (found.x * units, found.duals, found.bound_duals / units)
    return QPSolution(found.status, *unscaled, found.working)


def _multipliers(here: Iterate, found: QPSolution) -> Array:
    duals = np.concatenate([found.duals, found.bound_duals[: len(here.x)]])
    return here.conditions.multipliers(duals)


def convexified(here: Iterate, hessian: Array, binding: Array, radius: float) -> Array:
    """A positive definite matrix that acts like the Hessian along the binding constraints.

    Near a regular minimum only the curvature across those constraints changes, so the step is
    still Newton's. Where curvature is lacking, enough is lent to keep the step near `radius`.
    """
    square = here.scale * here.scale[:, None]
    scaled, gradient = hessian * square, here.gradient * here.scale
    curvatures = np.linalg.eigvalsh(scaled)
    if curvatures[0] > 1e-13 * curvatures[-1]:
        return hessian
    largest = float(np.abs(curvatures).max())
    along, across = split_space(here.normals[binding] * here.scale)
    slope = float(np.linalg.norm(gradient))
    inner = _positive(along.T @ scaled @ along, gradient @ along / radius, largest, slope / radius)
    coupling = across.T @ scaled @ along
    carried = coupling @ np.linalg.solve(inner, coupling.T)
    if np.abs(carried).max(initial=0.0) > 1e6 * largest:
        # Keeping the coupling would need a matrix too ill conditioned to solve with.
        coupling, carried = 0 * coupling, 0 * carried
    rest = across.T @ scaled @ across - carried
    floor = max(1e-8 * largest, 1e-8 * np.abs(carried).max(initial=0.0))
    outer = carried + _positive(rest, gradient @ across / radius, 1e12 * floor, slope / radius)
    mixed = across @ coupling @ along.T
    return (along @ inner @ along.T + mixed + mixed.T + across @ outer @ across.T) / square


def split_space(normals: Array) -> tuple[Array, Array]:
    """Orthonormal bases of the normals' null space and of their span."""
    if not len(normals):
        return np.eye(normals.shape[1]), normals.T
    lengths = np.sqrt((normals * normals).sum(axis=1, keepdims=True))
    _, values, turn = np.linalg.svd(normals / np.maximum(lengths, 1e-300))
    rank = np.count_nonzero(values > 1e-10)
    return turn[rank:].T, turn[:rank].T


def _positive(matrix: Array, pull: Array, largest: float, steepest: float) -> Array:
    """Negative eigenvalues are mirrored, and raised with the tiny ones to what `pull` asks for."""
    values, axes = np.linalg.eigh(matrix)
    floor = max(1e-12 * largest, 1e-6 * steepest) or 1.0
    lent = np.maximum(np.maximum(np.abs(values), np.abs(pull @ axes)), floor)
    return (axes * np.where(values > 1e-14 * largest + 1e-6 * steepest, values, lent)) @ axes.T


def damped_bfgs(model: Array, step: Array, change: Array) -> Array:
    """Powell's update: the change of ∇L is bent towards Bs as far as B must stay definite."""
    stretched = model @ step
    expected, found = float(step @ stretched), float(step @ change)
    if not expected > 0:
        return model
    if found < 0.2 * expected:
        share = 0.8 * expected / (expected - found)
        change = share * change + (1 - share) * stretched
    kept = model - np.outer(stretched, stretched) / expected
    return kept + np.outer(change, change) / float(step @ change)
