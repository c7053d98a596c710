"""The cutting-plane model: the maximum of the planes of some cuts."""

from collections.abc import Sequence

import numpy as np

from optstudio.algorithms.nonsmooth.region import Solution
from optstudio.algorithms.nonsmooth.setting import Cut, Setting
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array


class Model:
    """`cuts` is only ever appended to or replaced, so a step can keep it with a count."""

    def __init__(self, setting: Setting, cuts: Sequence[Cut] = ()) -> None:
        self._setting = setting
        self.cuts = [*cuts] or [setting.first]
        self._points = np.array([cut.y for cut in self.cuts])
        self.slopes = np.array([cut.s for cut in self.cuts])
        self._values = np.array([cut.value for cut in self.cuts])
        self._held = np.ones(len(self.cuts), dtype=int)

    def add(self, cut: Cut) -> None:
        self.cuts.append(cut)
        self._points = np.vstack([self._points, cut.y])
        self.slopes = np.vstack([self.slopes, cut.s])
        self._values = np.append(self._values, cut.value)
        self._held = np.append(self._held, 0)

    def keep(self, chosen: Array) -> None:
        self.cuts = [cut for cut, kept in zip(self.cuts, chosen, strict=True) if kept]
        self._points, self.slopes = self._points[chosen], self.slopes[chosen]
        self._values, self._held = self._values[chosen], self._held[chosen]

    def errors(self, centre: Cut, locality: float = 0.0) -> Array:
        """αⱼ: how far each plane passes below f at the centre.

        Without convexity a plane can pass above. It is then lowered, and more so from afar.
        """
        offsets = centre.y - self._points
        errors = centre.value - self._values - np.einsum("ij,ij->i", self.slopes, offsets)
        if self._setting.is_convex:
            return np.maximum(errors, 0.0)
        return np.maximum(np.abs(errors), locality * np.einsum("ij,ij->i", offsets, offsets))

    def minimise(
        self,
        centre: Cut,
        errors: Array,
        gamma: float | None,
        reach: tuple[Array, Array] | None = None,
    ) -> Solution | Claim:
        """The minimum over X, with the term ‖x − centre‖²/2γ. Its height is relative to f there."""
        region = self._setting.region
        found = region.minimise(centre.y, gamma, self.slopes, errors, self._held, reach)
        if isinstance(found, Solution):
            self._held = found.held
        return found
