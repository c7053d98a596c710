"""Watch an interior-point run: keep its best answer, and notice when it gets nowhere."""

import numpy as np

from optstudio.algorithms.linear.floating.accuracy import Accuracy
from optstudio.algorithms.linear.interior.form import InteriorForm, Iterate
from optstudio.algorithms.linear.interior.newton import Newton
from optstudio.model.claim import Claim
from optstudio.model.numbers import Array

ACCEPTABLE = 5e-8
_CLOSE = 1e-5  # from here on, the iterate is judged in the user's units
_RUNAWAY = 1e9


class Watch:
    """`primal`, `dual` and `gap` are the last iterate's relative residuals, in the scaled form."""

    def __init__(self, form: InteriorForm, goal: float = 1e-10, patient: bool = False) -> None:
        self._form, self._goal = form, goal
        self._accuracy = Accuracy(form.scaling.original)
        self._seen = self._progress_at = 0
        self._records = np.full(4, np.inf)
        self._first_size = self._size = 1.0
        self._patient = patient
        self.primal = self.dual = self.gap = self.error = np.inf
        self.best: Claim | None = None
        self.is_on_face = False

    @property
    def is_done(self) -> bool:
        return self.error <= self._goal

    @property
    def is_stuck(self) -> bool:
        idle = self._seen - self._progress_at
        if self.error <= ACCEPTABLE:
            return idle >= 2
        if self._patient:
            return idle >= 20
        return idle >= 6 or self._size > _RUNAWAY * self._first_size

    def be_patient(self) -> None:
        self._patient, self._progress_at = True, self._seen

    def observe(self, newton: Newton, point: Iterate) -> None:
        form = self._form
        of_rows, of_bounds, of_duals = form.residuals(point)
        self.primal = max(
            _largest(of_rows) / (1 + max(_largest(form.rhs), 1e-3 * _largest(point.x))),
            _largest(of_bounds / (1 + np.abs(form.side) + 1e-3 * point.s)),
        )
        self.dual = _largest(of_duals) / (1 + _largest(form.cost))
        self.gap = float(point.s @ point.z / (1 + abs(form.cost @ point.x)))
        self._size = 1 + max(_largest(point.x), _largest(point.y))
        if not self._seen:
            self._first_size = self._size
        elif self.gap < _CLOSE and max(self.primal, self.dual) < 100 * _CLOSE:
            self._consider(*newton.on_optimal_face(point), on_face=True)
            if not self.is_done:
                self._consider(point.x, point.y, on_face=False)
        self._seen += 1
        # Below 1e-13 a residual is rounding, and once there is an answer only that one counts.
        now = np.maximum([self.primal, self.dual, self.gap, self.error], [1e-13, 1e-13, 1e-13, 0])
        better = now < 0.8 * self._records
        self._records[better] = now[better]
        if better[3] or (better.any() and (self.error > ACCEPTABLE or better[2])):
            self._progress_at = self._seen

    def _consider(self, scaled_x: Array, scaled_y: Array, on_face: bool) -> None:
        x, duals = self._form.point(scaled_x), self._form.scaling.duals(scaled_y)
        error = self._accuracy.error(x, duals)
        if error < self.error:
            self.best, self.error, self.is_on_face = Claim("optimal", x, duals), error, on_face


def _largest(values: Array) -> float:
    return float(np.abs(values).max(initial=0.0))
