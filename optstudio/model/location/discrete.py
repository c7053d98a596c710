"""Choosing facilities among finitely many candidates, on the plane or in a network."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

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
    def costs(self) -> Array:
        """Weight times distance. A client without weight costs nothing, even out of reach."""
        weights = self.weights[:, None]
        costs: Array = weights * np.where(weights > 0, self.distances(), 0.0)
        return costs
