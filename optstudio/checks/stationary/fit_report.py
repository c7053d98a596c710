"""A fit's verdict also says how well the data determine each parameter."""

from dataclasses import replace

import numpy as np

from optstudio.checks.verdict import Verdict
from optstudio.display.detail import Cell, Table
from optstudio.model.numbers import plural, show, show_list
from optstudio.model.program import Program
from optstudio.model.uncertainty import uncertainty


def with_errors(verdict: Verdict, program: Program) -> Verdict:
    assert verdict.x is not None
    found = uncertainty(program, verdict.x)
    if found is None:
        remark = "There are too few rows to estimate standard errors."
        return replace(verdict, proof=f"{verdict.proof} {remark}")
    remark = (
        f"The residuals' standard deviation is {show(found.deviation, 4)}, "
        f"with {plural(found.freedom, 'degree')} of freedom."
    )
    errors = dict(zip(program.variables, found.errors, strict=True))
    if loose := [name for name, error in errors.items() if np.isinf(error)]:
        remark += f" The data do not determine {show_list(loose)}."
    rows: list[list[Cell]] = [
        [value, float(f"{error:.3g}")] for value, error in zip(verdict.x, found.errors, strict=True)
    ]
    return replace(
        verdict,
        proof=f"{verdict.proof} {remark}",
        tables=[Table("", ["value", "standard error"], rows, program.variables)],
        certificate={
            **verdict.certificate,
            "standard_errors": errors,
            "residual_deviation": found.deviation,
            "degrees_of_freedom": found.freedom,
        },
    )
