"""How well the data of a fit determine its parameters."""

import numpy as np

from optstudio.frozen import frozen
from optstudio.model.derivatives import Oracle
from optstudio.model.numbers import Array
from optstudio.model.program import Program


@frozen(eq=False)
class Uncertainty:
    """From the covariance s²(JᵀJ)⁻¹. What the data do not determine has an infinite error."""

    errors: Array
    correlations: Array
    deviation: float  # s, of the residuals
    freedom: int  # rows less determined parameters


def uncertainty(program: Program, x: Array) -> Uncertainty | None:
    """None if no row is left over to estimate the scatter from."""
    assert program.fit is not None
    # A row that no parameter affects has no residual function, but it counts as data.
    jacobian, residuals = Oracle(program).residual_jacobian(x), program.fit.residuals(x)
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
