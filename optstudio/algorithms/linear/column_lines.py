"""Where a variable of the standard form is 0, as a line in the user's plane."""

from optstudio.algorithms.linear.standard_form import StandardForm
from optstudio.display.marks import Line, Mark, Role


def zero_line(form: StandardForm, column: int, role: Role) -> list[Mark]:
    """Nothing if there are not two variables, or the column is none of the form's."""
    if len(form.shift) != 2 or column >= len(form.columns):
        return []
    variable, place = form.columns[column].variable, form.columns[column].row
    if variable is not None:
        return [Line((1 - variable, variable), form.shift[variable], role=role, bold=True)]
    assert place is not None
    row = form.rows[place]
    weights = {c.variable: a * c.sign for c, a in zip(form.columns, row.coefficients, strict=True)}
    a, b = weights[0], weights[1]
    offset = row.rhs + a * form.shift[0] + b * form.shift[1]
    return [Line((a, b), offset, role=role, bold=True)] if a or b else []
