"""What counts as feasible, and as equal in value, near a point."""

import numpy as np

from optstudio.model.build import summands
from optstudio.model.numbers import Array
from optstudio.model.program import Program

TOLERANCE = 1e-7


class Gauges:
    """Tolerances follow how much each function varies, so rescaling one changes nothing."""

    def __init__(self, program: Program, x: Array) -> None:
        self._program = program
        steps = np.random.default_rng(0).uniform(-1, 1, (len(x), 6))
        around = x[:, None] + np.concatenate([steps, -steps, steps / 100, -steps / 100], axis=1)
        rounding = 1e-14 * (1 + np.abs(x).max()) / TOLERANCE
        self.value = program.sign * program.objective_at(x)
        self.variation = _variation(program.objective_tape(around)[0], program.sign * self.value)
        offset = float(summands(program.minimand)[1])
        self.size = min(abs(self.value), abs(self.value - offset)) + min(self.variation, 1.0)
        self.size += min(rounding * self.variation, 100 * self.size) + 1e-8 * abs(self.value)
        self.tolerance = TOLERANCE * self.size

        pairs = zip(program.rows_tape(around), program.rows_at(x), strict=True)
        variations = np.array([_variation(*pair) for pair in pairs])
        floors = np.minimum(variations, 1.0)
        floors += np.minimum(rounding * variations, 100 * floors)
        self._floors = np.concatenate([floors, np.ones(len(x))])
        self._lower = np.concatenate([program.row_lower, program.lower])
        self._upper = np.concatenate([program.row_upper, program.upper])

    def violation(self, y: Array) -> tuple[float, str]:
        """The worst relative violation at y, and the name of what is violated."""
        program = self._program
        values = np.concatenate([program.rows_at(y), y])
        nearest = np.clip(values, self._lower, self._upper)
        excess = np.abs(values - nearest) / (np.abs(nearest) + self._floors)
        excess[np.isnan(excess)] = np.inf
        worst, rows = int(np.argmax(excess)), program.rows
        if worst < len(rows):
            return float(excess[worst]), rows[worst].name
        return float(excess[worst]), f"the bounds of {program.variables[worst - len(rows)]}"

    def is_better(self, y: Array) -> bool:
        """Whether y is feasible, and better than the point beyond doubt."""
        value = self._program.sign * self._program.objective_at(y)
        return value < self.value - self.tolerance and self.violation(y)[0] <= 1e-13


def _variation(around: Array, value: float) -> float:
    changes = np.abs(np.atleast_1d(around) - value)
    return float(changes[np.isfinite(changes)].max(initial=0.0)) or 1.0
