"""A model with the data that it is fitted to."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Expr, variable_names
from optstudio.model.numbers import Array

_ROWS_FOR_A_GUESS = 100
_POWERS = np.array([10.0**power for power in sorted(range(-6, 7), key=abs)])


@frozen(eq=False)
class Fit:
    """The program's objective is Σ (observed − model)² over the rows."""

    model: Expr  # in the parameters and the columns
    parameters: tuple[str, ...]  # the program's variables
    columns: Mapping[str, Array]
    observed: Array
    response: str  # the left side, as it was typed

    @cached_property
    def inputs(self) -> list[str]:
        """The columns that the model depends on."""
        used = variable_names([self.model])
        return [name for name in self.columns if name in used]

    @cached_property
    def tape(self) -> Tape:
        return Tape([self.model], [*self.parameters, *self.inputs])

    def predict(self, x: Any, inputs: list[Array] | None = None) -> Array:
        """The model at each row, or at other values of the inputs."""
        values = [self.columns[name] for name in self.inputs] if inputs is None else inputs
        return self.tape([*x, *values])[0] + np.zeros(len(values[0] if values else self.observed))

    def residuals(self, x: Array) -> Array:
        return self.observed - self.predict(x)

    def guess(self, x: Array, free: list[int]) -> Array:
        """Start values for the free parameters: each in turn takes its best power of ten.

        At 0 most models are flat or undefined, and at 1 an exponential is often saturated.
        """
        rows = slice(None, None, len(self.observed) // _ROWS_FOR_A_GUESS + 1)
        inputs, observed = [self.columns[name][rows] for name in self.inputs], self.observed[rows]
        # A parameter may also be a place among the inputs, such as a peak's, or a level.
        typical = [np.quantile(values, [0.25, 0.5, 0.75, 1]) for values in (*inputs, observed)]
        tried = np.concatenate([_POWERS, -_POWERS, *typical])
        tried, x = tried[tried != 0], x.copy()
        x[free] = 1
        for j in free * 3:
            point: list[Any] = [*x[:j], np.append(x[j], tried)[:, None], *x[j + 1 :]]
            with np.errstate(all="ignore"):
                errors = (self.tape([*point, *inputs])[0] - observed) ** 2
                sums = np.nan_to_num(np.atleast_2d(errors).sum(axis=1), nan=np.inf)
            # A value that gains little is likely to saturate the model.
            x[j] = point[j][np.argmax(sums <= 1.05 * sums.min()), 0]
        return x
