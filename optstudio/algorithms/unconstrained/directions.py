"""Which way to go. A rule proposes a direction at each iterate, and learns from each step."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optstudio.algorithms.unconstrained import matrices
from optstudio.algorithms.unconstrained.objective import Iterate, length
from optstudio.model.numbers import Array, plural, show

MOST_DRAWN = 6  # variables, up to which a step keeps its model's matrix


class Proposal(NamedTuple):
    direction: Array
    reason: Callable[[], str]  # a sentence on where it comes from
    first: float = 1.0  # the step length to try first
    hessian: Callable[[], Array] | None = None  # of the quadratic model that it minimises


class Directions:
    patience = 5  # steps in a row that may bring neither a lower f nor a smaller gradient

    def propose(self, at: Iterate) -> Proposal | None:
        """None where a singular matrix leaves no direction."""
        raise NotImplementedError

    def learn(self, origin: Iterate, end: Iterate) -> None:
        """A step was taken."""

    def forget(self) -> bool:
        """The direction was useless. Drop what was learnt, and say whether to try again."""
        return False


def natural_step(at: Iterate) -> float:
    """A t for the first step along −∇f that does not depend on the scale of f."""
    return max(1.0, 1e-3 * length(at.x)) / length(at.gradient)


class Steepest(Directions):
    """d = −∇f; with `diagonal`, each entry is divided by the curvature along its axis."""

    patience = 50

    def __init__(self, diagonal: Callable[[Array], Array] | None = None) -> None:
        self._diagonal = diagonal

    def propose(self, at: Iterate) -> Proposal:
        if self._diagonal is not None:
            curvatures = np.abs(self._diagonal(at.x))
            if 0 < (largest := curvatures.max()) < np.inf:
                usable = np.where(curvatures > 1e-30 * largest, curvatures, largest)
                return Proposal(-at.gradient / usable, _scaled)
        return Proposal(-at.gradient, _steepest)


def _steepest() -> str:
    return "The direction is d = −∇f, the steepest way down."


def _scaled() -> str:
    return "The direction is −∇f, with each entry divided by the curvature along its axis."


class Conjugate(Directions):
    """d = −∇f + γ·(the previous d), begun afresh when it stops leading downhill."""

    patience = 20

    def __init__(self, polak_ribiere: bool) -> None:
        self._polak_ribiere = polak_ribiere
        self._previous: tuple[Array, Array] | None = None  # gradient and direction
        self._age = 0
        self._gain = 0.0

    def propose(self, at: Iterate) -> Proposal:
        gradient, gamma = at.gradient, 0.0
        direction, reason = -gradient, _steepest
        if self._previous is not None:
            old, old_direction = self._previous
            unit = length(old)
            change = gradient - old if self._polak_ribiere else gradient
            gamma = float((gradient / unit).dot(change / unit))
            bent = gamma * old_direction - gradient
            # Fletcher-Reeves never recovers by itself from a poor direction.
            is_due = not self._polak_ribiere and self._age % len(gradient) == 0
            if gamma > 0 and not is_due and gradient.dot(bent) < 0:
                direction, reason = bent, partial(_conjugate, gamma)
            else:
                reason, self._age = _after_a_cycle if is_due else _not_downhill, 0
        self._previous, self._age = (gradient, direction), self._age + 1
        slope = float(gradient.dot(direction))
        first = self._gain / slope if self._gain < 0 and slope < 0 else natural_step(at)
        return Proposal(direction, reason, first)

    def learn(self, origin: Iterate, end: Iterate) -> None:
        self._gain = float(origin.gradient.dot(end.x - origin.x))

    def forget(self) -> bool:
        had_memory, self._previous, self._age = self._age > 1, None, 0
        return had_memory


def _conjugate(gamma: float) -> str:
    return (
        f"The direction is d = −∇f + γ·(previous d) with γ = {show(gamma, 3)}, "
        "which on a quadratic is conjugate to all earlier ones."
    )


def _after_a_cycle() -> str:
    return "A full set of conjugate directions is used up, so the method restarts with d = −∇f."


def _not_downhill() -> str:
    return "The previous direction is of no help here, so the method restarts with d = −∇f."


class Newton(Directions):
    """Solves ∇²f d = −∇f. Unless it is `pure`, an indefinite Hessian is made definite first."""

    patience = 3

    def __init__(self, hessian: Callable[[Array], Any], pure: bool = False) -> None:
        self._hessian, self._pure = hessian, pure
        self._shift = 0.0

    def propose(self, at: Iterate) -> Proposal | None:
        hessian = self._hessian(at.x)
        if not matrices.is_finite(hessian):
            return None if self._pure else Proposal(-at.gradient, _no_hessian, natural_step(at))
        if solver := matrices.definite_solver(hessian):
            return Proposal(-solver(at.gradient), _definite, 1.0, _kept(hessian))
        if self._pure:
            step = matrices.solve(hessian, at.gradient)
            return None if step is None else Proposal(-step, _indefinite, 1.0, _kept(hessian))
        if not abs(hessian).max():
            return Proposal(-at.gradient, _no_hessian, natural_step(at))
        if isinstance(hessian, np.ndarray):
            return _with_mirrored_eigenvalues(at, hessian)
        self._shift, solver = matrices.least_shift(hessian, self._shift / 16)
        return Proposal(-solver(at.gradient), partial(_shifted, self._shift))


def _with_mirrored_eigenvalues(at: Iterate, hessian: Array) -> Proposal:
    eigenvalues, slopes, axes = matrices.spectrum(hessian, at.gradient, at.x)
    sizes = np.abs(eigenvalues)
    mirrored = np.where(sizes > 1e-30 * sizes.max(), sizes, 1e-8 * sizes.max())
    reason = partial(_mirrored, float(eigenvalues[0])) if eigenvalues[0] < 0 else _singular
    return Proposal(-axes @ (slopes / mirrored), reason, 1.0, _kept((axes * mirrored) @ axes.T))


def _kept(matrix: Any) -> Callable[[], Array] | None:
    return matrix.view if isinstance(matrix, np.ndarray) and len(matrix) <= MOST_DRAWN else None


def _definite() -> str:
    return "The Hessian is positive definite, so d leads to the minimum of the quadratic model."


def _indefinite() -> str:
    return (
        "The Hessian is not positive definite, and without a search nothing is done about it: "
        "d leads to the model's saddle or maximum."
    )


def _no_hessian() -> str:
    return "The Hessian is zero or undefined here, so the direction is d = −∇f."


def _singular() -> str:
    return "The Hessian is singular, so the model gets a slight curvature where it has none."


def _mirrored(eigenvalue: float) -> str:
    return (
        f"The Hessian has the eigenvalue {show(eigenvalue, 3)}, so its model has no minimum. "
        "Negative eigenvalues get their sign changed, which makes d lead downhill."
    )


def _shifted(shift: float) -> str:
    return f"The Hessian is not positive definite, so {show(shift, 3)} is added to its diagonal."


class Bfgs(Directions):
    """d = −H∇f, where H is updated after each step s to meet H·(change of gradient) = s."""

    def __init__(self) -> None:
        self._inverse: Array | None = None
        self._reason: Callable[[], str] = _no_model

    def propose(self, at: Iterate) -> Proposal:
        if self._inverse is None:
            self._inverse = natural_step(at) * np.eye(len(at.x))
        inverse = self._inverse
        hessian = partial(np.linalg.pinv, inverse) if len(inverse) <= MOST_DRAWN else None
        return Proposal(-inverse.dot(at.gradient), self._reason, 1.0, hessian)

    def learn(self, origin: Iterate, end: Iterate) -> None:
        assert self._inverse is not None
        s, y = end.x - origin.x, end.gradient - origin.gradient
        curvature = float(s.dot(y))
        if not curvature > 0:
            self._reason = _skipped
            return
        # The update soon corrects an H that is too large, but one that is too small only slowly.
        inverse = 10 * self._inverse if self._reason is _no_model else self._inverse
        image = inverse.dot(y)
        weight = (1 + float(y.dot(image)) / curvature) / 2
        pair = np.array((s, (weight * s - image) / curvature))
        self._inverse, self._reason = inverse + pair.T.dot(pair[::-1]), _updated

    def forget(self) -> bool:
        had_memory, self._inverse, self._reason = self._reason is not _no_model, None, _no_model
        return had_memory


def _no_model() -> str:
    return "Nothing is known of the curvature yet: the model is round, and d points along −∇f."


def _updated() -> str:
    return "The model has learnt the curvature along the last step, and d leads to its minimum."


def _skipped() -> str:
    return "f did not curve upwards along the last step (sᵀy ≤ 0), so the model stays as it was."


Pairs = tuple[tuple[Array, Array, float], ...]  # step s, change of gradient y, and sᵀy


class LimitedBfgs(Directions):
    """BFGS from the last few steps alone, applied without ever forming the matrix."""

    patience = 10

    def __init__(self, memory: int = 10) -> None:
        self._pairs: deque[tuple[Array, Array, float]] = deque(maxlen=memory)

    def propose(self, at: Iterate) -> Proposal:
        pairs = tuple(self._pairs)
        if not pairs:
            return Proposal(-natural_step(at) * at.gradient, _no_model)
        hessian = partial(_limited_hessian, pairs) if len(at.x) <= MOST_DRAWN else None
        return Proposal(
            -_two_loops(pairs, at.gradient), partial(_recalled, len(pairs)), 1.0, hessian
        )

    def learn(self, origin: Iterate, end: Iterate) -> None:
        s, y = end.x - origin.x, end.gradient - origin.gradient
        if (curvature := float(s.dot(y))) > 0:
            self._pairs.append((s, y, curvature))

    def forget(self) -> bool:
        had_memory = bool(self._pairs)
        self._pairs.clear()
        return had_memory


def _two_loops(pairs: Pairs, vector: Array) -> Array:
    weights = []
    for s, y, curvature in reversed(pairs):
        weights.append(s.dot(vector) / curvature)
        vector = vector - weights[-1] * y
    _, y, curvature = pairs[-1]
    vector = vector * (curvature / length(y) / length(y))
    for s, y, curvature in pairs:
        vector += (weights.pop() - y.dot(vector) / curvature) * s
    return vector


def _limited_hessian(pairs: Pairs) -> Array:
    return np.linalg.pinv([_two_loops(pairs, unit) for unit in np.eye(len(pairs[0][0]))])


def _recalled(count: int) -> str:
    return f"The model is built from the last {plural(count, 'step')}, and d leads to its minimum."
