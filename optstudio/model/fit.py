"""A model with the data that it is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from optstudio.model.errors import Span
from optstudio.model.evaluate import Tape
from optstudio.model.expressions import Expr, variable_names
from optstudio.model.numbers import Array


@dataclass(frozen=True, eq=False)
class Fit:
    """The program's objective is Σ (observed − model)² over the rows."""

    model: Expr  # in the parameters and the columns
    parameters: tuple[str, ...]  # the program's variables
    columns: Mapping[str, Array]
    observed: Array
    response: str  # the left side, as it was typed
    block: Span  # of the data, from the word `data` to the last number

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


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """From the covariance s²(JᵀJ)⁻¹. What the data do not determine has an infinite error."""

    errors: Array
    correlations: Array
    deviation: float  # s, of the residuals
    freedom: int  # rows less determined parameters


def uncertainty(jacobian: Array, residuals: Array) -> Uncertainty | None:
    """None if no row is left over to estimate the scatter from."""
    if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
        return None
    scales = np.linalg.norm(jacobian, axis=0)
    scales[scales == 0] = 1
    _, values, axes = np.linalg.svd(jacobian / scales, full_matrices=False)
    kept = values > 1e-12 * values[0]
    freedom = len(residuals) - int(kept.sum())
    if freedom < 1:
        return None
    deviation = float(np.sqrt(residuals @ residuals / freedom))
    spread = axes[kept].T / values[kept]
    sizes = np.linalg.norm(spread, axis=1)
    is_determined = (axes[kept] ** 2).sum(axis=0) > 1 - 1e-8
    directions = spread / np.where(is_determined, sizes, np.nan)[:, None]
    errors = np.where(is_determined, deviation * sizes / scales, np.inf)
    return Uncertainty(errors, directions @ directions.T, deviation, freedom)
