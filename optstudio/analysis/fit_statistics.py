"""How good a fit is, and how well it determines its parameters."""

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.display.detail import Cell, Detail, Table
from optstudio.model.numbers import plural, show
from optstudio.model.problem import Problem
from optstudio.model.program import Program
from optstudio.model.uncertainty import uncertainty


def _is_fit(problem: Problem) -> bool:
    return isinstance(problem, Program) and problem.fit is not None


@analysis(
    "fit",
    "Fit statistics",
    help="Standard errors, confidence intervals and correlations of the parameters.",
    applies=_is_fit,
    order=5,
)
def fit_statistics(program: Program, inquiry: Inquiry) -> Detail:
    from scipy.special import stdtrit

    result, fit, names = inquiry.result, program.fit, program.variables
    is_solved = result is not None and result.status in ("optimal", "local", "stationary")
    if fit is None or result is None or result.verdict.x is None or not is_solved:
        return Detail("The statistics follow once a run has found a minimum.")
    x = np.asarray(result.verdict.x, dtype=float)
    if (found := uncertainty(program, x)) is None:
        return Detail("There are too few rows to estimate standard errors.")
    text = (
        f"The residuals have the standard deviation s = {show(found.deviation, 4)}, with "
        f"{plural(found.freedom, 'degree')} of freedom."
    )
    if spread := float(np.var(fit.observed)):
        text += f" R² is {show(1 - np.mean(fit.residuals(x) ** 2) / spread)}."
    text += (
        " The errors come from s²(JᵀJ)⁻¹, which assumes independent errors of equal size and a "
        "model that is nearly linear in its parameters."
    )
    if program.constraints:
        text += " They take no account of the constraints."
    reach = stdtrit(found.freedom, 0.975) * found.errors
    rows = np.column_stack([x, found.errors, x - reach, x + reach]).tolist()
    correlations: list[list[Cell]] = found.correlations.round(3).tolist()
    columns = ["value", "standard error", "95% from", "to"]
    tables = [
        Table("Parameters", columns, rows, names),
        Table("Correlations", names, correlations, names),
    ]
    return Detail(text, tables=tables)
