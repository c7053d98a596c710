"""Choosing facilities among finitely many candidates, on the plane or in a network."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.numbers import Array
from optstudio.model.problem import Problem


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DiscreteLocation(Problem):
    """Open `count` candidates. Each client goes to the nearest open one, and pays its weight
    times the distance. The objective is the sum of those costs, or their maximum.
    """

    count: int  # at least 1, and at most the number of candidates
    is_centre: bool = False  # the maximum, not the sum
    weights: Array  # floats ≥ 0, one for each client

    @property
    @abstractmethod
    def client_names(self) -> Sequence[str]: ...

    @property
    @abstractmethod
    def candidate_names(self) -> Sequence[str]: ...

    @abstractmethod
    def distances(self) -> Array:
        """Floats ≥ 0 with a row for each client and a column for each candidate; ∞ for no way."""

    @abstractmethod
    def point_of(self, chosen: Sequence[int]) -> Array:
        """The values of `variables` when the candidates with these positions are open."""

    @abstractmethod
    def chosen_at(self, x: Array) -> Sequence[int] | None:
        """The inverse of `point_of`; None if x stands for no choice of candidates."""

    @abstractmethod
    def places(self) -> tuple[Array, Array]:
        """Where marks show the clients and the candidates: two arrays with two columns."""

    @cached_property
    def _distances(self) -> Array:
        return self.distances()

    @cached_property
    def costs(self) -> Array:
        """Weight times distance. A client without weight costs nothing, even out of reach."""
        weights = self.weights[:, None]
        return weights * np.where(weights > 0, self._distances, 0.0)

    def nearest(self, chosen: Sequence[int]) -> Array:
        """For each client, the position within `chosen` of the candidate that serves it."""
        return self._distances[:, list(chosen)].argmin(axis=1)


@frozen(slots=True, eq=False)
class ProofNode:
    """One node of a search that shows that no choice is cheaper, in depth-first order.

    The `prices` of the clients give a Lagrangian bound. It rules out the whole node, or else
    opening any of `closed` and closing any of `opened`. What remains is the next node, or is
    split on one candidate: first open, then closed.
    """

    prices: Array
    closed: Sequence[int] = ()
    opened: Sequence[int] = ()
    split: int | None = None

    @property
    def children(self) -> int:
        return 2 if self.split is not None else int(len(self.closed) + len(self.opened) > 0)
